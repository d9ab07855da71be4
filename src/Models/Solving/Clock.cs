using System.Numerics;

namespace MarkovSolver.Models;

/// <summary>
/// A unit of time for a chain's rates. A stationary distribution does not depend on it, so it can be chosen to make the rates
/// whole numbers, which floating point holds exactly: the rounding of 0.99 is otherwise raised to the power of the capacity.
/// </summary>
internal readonly record struct Clock(Rational Factor, bool IsExact)
{
    /// <summary>The model's own time.</summary>
    public static Clock Real => new(1, false);

    /// <summary>The error of a rate, or of a sum of two multiples of rates.</summary>
    public double Roundings => IsExact ? 0 : 3;

    /// <summary>The error of a single rate.</summary>
    public double RateRoundings => IsExact ? 0 : 1;

    /// <param name="largestMultiple">The most that a rate will be multiplied by.</param>
    /// <param name="rates">All the rates of the chain.</param>
    public static Clock Whole(long largestMultiple, params ReadOnlySpan<Rational> rates)
    {
        BigInteger common = 1;
        Rational total = 0;
        foreach (Rational rate in rates)
        {
            common = common / BigInteger.GreatestCommonDivisor(common, rate.Denominator) * rate.Denominator;
            total += rate;
        }

        return total * common * largestMultiple <= 1L << 53 ? new(common, true) : Real;
    }

    public T Rate<T>(Rational rate) where T : struct, IScalar<T> => T.FromRational(rate * Factor);

    /// <summary>A birth–death chain from stretches of links that have the same two rates.</summary>
    public MarkovChain<int, T> Line<T>(params (int Links, Rational Up, Rational Down)[] stretches)
        where T : struct, IScalar<T>
    {
        List<BirthDeathMatrix<T>.Run> runs = [];
        foreach ((int links, Rational up, Rational down) in stretches)
            runs.Add(new(links, Rate<T>(up), Rate<T>(down)));
        var rates = BirthDeathMatrix<T>.FromRuns(runs, RateRoundings);
        rates.Origin = new Origin(this, stretches);
        return BirthDeath.Of(rates);
    }

    private sealed class Origin(Clock clock, (int Links, Rational Up, Rational Down)[] stretches) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => clock.Line<T>(stretches).Matrix;
    }
}
