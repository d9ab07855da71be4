namespace MarkovSolver.Formats;

/// <summary>An expression as it is written.</summary>
internal abstract record Expression(Place Place)
{
    /// <summary>The deepest nesting, counted after formulas are expanded. A run of &amp;, |, + or × counts once.</summary>
    public const int MaxDepth = 500;

    public virtual int Depth => 1;

    public virtual IEnumerable<Expression?> Parts => [];

    public bool Mentions(string name) => (this is Identifier identifier && identifier.Name == name) || Parts.Any(part => part?.Mentions(name) == true);

    public static ChainFormatException TooDeep(Place place) => place.Error(Invariant($"The expression is nested more than {MaxDepth} deep, which is the limit. Simplify it."));
}

internal enum DataType
{
    Bool,
    Int,
    Real,
}

/// <summary>A number, or a truth value as 0 or 1.</summary>
internal sealed record Literal(Place Place, DataType Type, Rational Value) : Expression(Place);

/// <summary>A variable, a constant or a formula.</summary>
internal sealed record Identifier(Place Place, string Name) : Expression(Place);

/// <summary>A label or a named property, in quotes.</summary>
internal sealed record Reference(Place Place, string Name) : Expression(Place);

/// <summary>An operator or a function with its arguments. The conditional is "?", and a minus with one argument negates.</summary>
internal sealed record Operation(Place Place, string Operator, IReadOnlyList<Expression> Arguments) : Expression(Place)
{
    public override IEnumerable<Expression?> Parts => Arguments;

    public override int Depth { get; } = Arguments.Max(argument => argument.Depth) is < MaxDepth and int depth ? depth + 1 : throw TooDeep(Place);
}

/// <summary>The times that a temporal operator looks at. A missing end is zero, or infinity.</summary>
internal sealed record TimeBound(Expression? Low, Expression? High, bool IsLowStrict = false, bool IsHighStrict = false);

/// <summary>What stands in the brackets of P, S, R or T: X, F, G, U, W, R, or for rewards S, C and I. A plain state formula has no operator.</summary>
internal sealed record PathFormula(Place Place, string Operator, Expression? Left, Expression? Right, TimeBound? Bound);

/// <summary>P, S, R or T, with a threshold or with =?.</summary>
/// <param name="Place">Where its letter stands.</param>
/// <param name="Letter">Which it is.</param>
/// <param name="Structure">For R: the name or the number of the rewards, if given.</param>
/// <param name="Relation">Null for =?.</param>
/// <param name="Threshold">What the value is compared with.</param>
/// <param name="Path">What is measured.</param>
internal sealed record Query(Place Place, char Letter, Expression? Structure, string? Relation, Expression? Threshold, PathFormula Path) : Expression(Place)
{
    public override IEnumerable<Expression?> Parts => [Structure, Threshold, Path.Left, Path.Right, Path.Bound?.Low, Path.Bound?.High];
}

/// <summary>filter(kind, property, states).</summary>
internal sealed record Filter(Place Place, string Kind, Expression Property, Expression? States) : Expression(Place)
{
    public override IEnumerable<Expression?> Parts => [Property, States];
}
