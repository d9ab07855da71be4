namespace MarkovSolver.Formats;

internal enum DataType
{
    Bool,
    Int,
    Real,
}

/// <summary>An expression as it is written.</summary>
internal abstract record Expression(Place Place)
{
    /// <summary>The deepest nesting, counted after formulas are expanded. A run of &amp;, |, + or × counts once.</summary>
    public const int MaxDepth = 500;

    public virtual int Depth => 1;

    /// <summary>The expressions directly inside it.</summary>
    public virtual IEnumerable<Expression> Parts => [];

    /// <summary>Whether it speaks only of variables and constants.</summary>
    public virtual bool IsPlain => false;

    public static ChainFormatException TooDeep(Place place) =>
        place.Error(Invariant($"The expression is nested more than {MaxDepth} deep, which is the limit. Simplify it."));

    public bool Mentions(string name) =>
        (this is Identifier identifier && identifier.Name == name) || Parts.Any(part => part.Mentions(name));

    protected static int DepthAbove(Place place, params IEnumerable<Expression?> parts)
    {
        int deepest = 0;
        foreach (Expression? part in parts)
            deepest = Math.Max(deepest, part?.Depth ?? 0);
        return deepest < MaxDepth ? deepest + 1 : throw TooDeep(place);
    }
}

/// <summary>A number, or a truth value as 0 or 1.</summary>
internal sealed record Literal(Place Place, DataType Type, Rational Value) : Expression(Place)
{
    public override bool IsPlain => true;
}

/// <summary>A variable, a constant or a formula.</summary>
internal sealed record Identifier(Place Place, string Name) : Expression(Place)
{
    public override bool IsPlain => true;
}

/// <summary>
/// An operator or a function with its arguments. The conditional is "?", and a minus with one argument negates.
/// </summary>
internal sealed record Operation(Place Place, string Operator, Expression[] Arguments) : Expression(Place)
{
    public override int Depth { get; } = DepthAbove(Place, Arguments);

    public override IEnumerable<Expression> Parts => Arguments;

    public override bool IsPlain { get; } = Array.TrueForAll(Arguments, argument => argument.IsPlain);
}
