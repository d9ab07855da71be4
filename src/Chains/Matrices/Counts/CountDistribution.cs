namespace MarkovSolver.Chains;

/// <summary>
/// The law of a count 0, 1, 2, …, such as the arrivals during one service. Its tails are accurate however small they
/// are.
/// </summary>
public abstract class CountDistribution
{
    private protected CountDistribution() { }

    /// <summary>E[X].</summary>
    public abstract Rational Mean { get; }

    /// <summary>E[X(X − 1)].</summary>
    internal abstract Rational SecondFactorialMoment { get; }

    /// <summary>The Poisson law.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The mean is negative.</exception>
    public static CountDistribution Poisson(Rational mean)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(mean, Rational.Zero);
        return new PoissonCount(mean);
    }

    /// <summary>The law with P(X = k) = probabilities[k].</summary>
    /// <exception cref="ArgumentException">A probability is negative, or they do not sum to exactly 1.</exception>
    public static CountDistribution Finite(params IEnumerable<Rational> probabilities)
    {
        Rational[] given = [.. probabilities];
        if (given.Any(p => p.Sign < 0) || Summation<Rational>.Of(given) != 1)
            throw new ArgumentException("The probabilities must be non-negative and sum to exactly 1.", nameof(probabilities));
        return new FiniteCount(given);
    }

    /// <summary>The law of this count plus a constant.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The constant is negative.</exception>
    public CountDistribution Shift(int by)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(by);
        return by == 0 ? this : new ShiftedCount(this, by);
    }

    /// <summary>Bounds P(X ≥ j + 1) / P(X ≥ j) for every j from <paramref name="k"/> on.</summary>
    internal virtual WideDouble TailRatio(int k) => 1;

    /// <summary>The entries for k below <paramref name="count"/>.</summary>
    internal abstract CountTable<T> Table<T>(int count, Work work) where T : struct, IScalar<T>;
}

/// <summary>The start of a law.</summary>
/// <param name="Probabilities">P(X = k).</param>
/// <param name="Tails">P(X ≥ k).</param>
/// <param name="Roundings">Bounds the error of all entries up to an index.</param>
internal sealed record CountTable<T>(T[] Probabilities, T[] Tails, Func<int, double> Roundings)
    where T : struct, IScalar<T>;
