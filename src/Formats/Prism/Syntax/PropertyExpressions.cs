namespace MarkovSolver.Formats;

/// <summary>A label or a named property, in quotes.</summary>
internal sealed record Reference(Place Place, string Name) : Expression(Place);

/// <summary>The times that a temporal operator looks at. A missing end is zero, or infinity.</summary>
internal sealed record TimeBound(
    Expression? Low, Expression? High, bool IsLowStrict = false, bool IsHighStrict = false);

/// <summary>
/// What stands in the brackets of a query: X, F, G, U, W or R, or for rewards S, C or I. A plain state formula has no operator.
/// </summary>
internal sealed record PathFormula(Place Place, string Operator, Expression? Left, Expression? Right, TimeBound? Bound)
    : Expression(Place)
{
    /// <summary>Whether the runs that count are those that do not satisfy it.</summary>
    public bool IsNegated { get; init; }

    public override int Depth { get; } = DepthAbove(Place, Left, Right, Bound?.Low, Bound?.High);

    public override IEnumerable<Expression> Parts =>
        new[] { Left, Right, Bound?.Low, Bound?.High }.OfType<Expression>();
}

/// <summary>P, S, R or T, with a threshold or with =?; or one of the quantifiers E and A.</summary>
/// <param name="Place">Where its letter stands.</param>
/// <param name="Letter">Which it is.</param>
/// <param name="Structure">For R: the name or the number of the rewards, if given.</param>
/// <param name="Relation">Null for =?, and for a quantifier.</param>
/// <param name="Threshold">What the value is compared with.</param>
/// <param name="Path">What is measured.</param>
internal sealed record Query(
    Place Place, char Letter, Expression? Structure, string? Relation, Expression? Threshold, PathFormula Path)
    : Expression(Place)
{
    public bool IsNumeric => Relation is null && Letter is not ('E' or 'A');

    public override int Depth { get; } = DepthAbove(Place, Structure, Threshold, Path);

    public override IEnumerable<Expression> Parts => new[] { Structure, Threshold, Path }.OfType<Expression>();
}

/// <summary>filter(kind, property, states).</summary>
internal sealed record Filter(Place Place, string Kind, Expression Property, Expression? States) : Expression(Place)
{
    public override int Depth { get; } = DepthAbove(Place, Property, States);

    public override IEnumerable<Expression> Parts => States is null ? [Property] : [Property, States];
}
