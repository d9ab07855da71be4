namespace MarkovSolver.Models;

/// <summary>
/// A number as comparisons want it: a fraction, plus a rest with its bound. A probability of 1 − 1e-300 is held as 1 and
/// −1e-300, so it can be told from 1 and from its neighbours in 53 bits.
/// </summary>
/// <param name="Exact">The part that is known exactly.</param>
/// <param name="Rest">The other.</param>
internal readonly record struct Reading<T>(Rational Exact, Bounded<T> Rest) where T : struct, IScalar<T>
{
    public static Reading<T> Unknown => new(0, Bounded<T>.Unknown);

    /// <summary>A number that this one is known to exceed, strictly.</summary>
    public Rational? Floor { get; init; }

    /// <summary>A number that this one is known to stay below, strictly.</summary>
    public Rational? Ceiling { get; init; }

    public Bounded<T> Value => Exact.IsZero ? Rest : Rest + Exact;

    private bool IsExact => Rest.IsExact && Rest.Value.IsZero;

    public static Reading<T> operator +(Reading<T> left, Reading<T> right)
    {
        if (left.IsExact && right.IsExact)
            return new(left.Exact + right.Exact, default);
        return new(left.Exact + right.Exact, left.Rest + right.Rest)
        {
            Floor = Sum(left.IsExact ? left.Exact : left.Floor, right.IsExact ? right.Exact : right.Floor),
            Ceiling = Sum(left.IsExact ? left.Exact : left.Ceiling, right.IsExact ? right.Exact : right.Ceiling),
        };
    }

    public Reading<T> Times(Rational weight)
    {
        if (weight.IsZero)
            return new(0, default);
        if (weight == 1)
            return this;
        return new(Exact * weight, IsExact ? default : Rest * weight)
        {
            Floor = Product(weight.Sign > 0 ? Floor : Ceiling, weight),
            Ceiling = Product(weight.Sign > 0 ? Ceiling : Floor, weight),
        };
    }

    /// <summary>−1, 0 or 1 if this is provably less than, equal to or greater than the other; null if that is open.</summary>
    public int? Compare(Reading<T> other)
    {
        if (IsExact && other.IsExact)
            return Math.Sign(Exact.CompareTo(other.Exact));
        if (other.IsExact && Floor is { } floor && floor >= other.Exact)
            return 1;
        if (other.IsExact && Ceiling is { } ceiling && ceiling <= other.Exact)
            return -1;
        return (Exact == other.Exact ? Rest : Rest + (Exact - other.Exact)).Compare(other.Rest);
    }

    private static Rational? Sum(Rational? left, Rational? right) =>
        left is { } first && right is { } second ? first + second : (Rational?)null;

    private static Rational? Product(Rational? limit, Rational weight) =>
        limit is { } known ? known * weight : (Rational?)null;
}
