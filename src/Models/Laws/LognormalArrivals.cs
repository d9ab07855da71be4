namespace MarkovSolver.Models;

/// <summary>
/// For a lognormal time: Poisson counts mixed by the trapezoid rule in the normal variable z. The integrand is analytic, and
/// within a strip of half-width y it is at most e^(y²/2) cos(σy)^−k times the normal density, so the rule errs by that times
/// 2 e^(−2πy/h). The step and the range are chosen to put this below one rounding of the smallest entry.
/// </summary>
internal sealed class LognormalArrivals(ServiceTime time, Rational lambda) : ArrivalCount(time, lambda)
{
    private const double MaxProducts = 1e10;
    private const double MaxNodes = 1e7;

    private object? latest;

    /// <summary>The count under the law weighted by its own time, which is lognormal too.</summary>
    public CountDistribution SizeBiased =>
        new LognormalArrivals(Service.WithMean(Service.SecondMoment / Service.Mean), Lambda);

    /// <summary>The latest table is kept, since it is costly.</summary>
    internal override CountTable<T> Table<T>(int count, Work work)
    {
        if (latest is not CountTable<T> known || known.Tails.Length != count)
            latest = known = Compute<T>(count, work);
        return known;
    }

    private CountTable<T> Compute<T>(int count, Work work) where T : struct, IScalar<T>
    {
        int bits = Elementary.BitsOf<T>(() => "a lognormal integral");
        Rational variance = Elementary.LogFraction(SecondFactorialMoment / (Mean * Mean), bits + 32);

        // The smallest entry is not known beforehand, so a pass that finds it smaller than it allowed for is repeated.
        double logError = (bits * Math.Log(2)) + 30;
        while (true)
        {
            CountTable<T> table = Integrate<T>(variance, logError, bits, count, work);
            WideDouble least = table.Probabilities.Min().ToWideDouble();
            double needed = -WideDouble.Log10(least * T.UnitRoundoff) * Math.Log(10);
            if (needed <= logError)
                return table;
            logError = Math.Min(needed + 10, 4 * logError);
        }
    }

    /// <summary>To an absolute error below e^−logError. The nodes are x = σz, at multiples of a power of two.</summary>
    private CountTable<T> Integrate<T>(Rational variance, double logError, int bits, int count, Work work)
        where T : struct, IScalar<T>
    {
        double sigma = Math.Sqrt(variance.ToDouble());
        double y = Math.Min(1 / (sigma * Math.Sqrt(count + 1)), Math.Sqrt(2 * logError));
        Rational step = Rational.FromBinary(1, Math.ILogB(sigma * 2 * Math.PI * y / (logError + (y * y / 2) + 5)));
        double half = Math.Ceiling(sigma * Math.Sqrt(2 * (logError + 5)) / step.ToDouble());
        if (!(half * count < MaxProducts && half < MaxNodes))
        {
            throw new LimitExceededException(
                "So many states of a queue with this lognormal service would take too long. Ask for earlier states.");
        }

        Rational Node(int index) => step * (index - (long)half);
        var weights = new T[(2 * (int)half) + 1];
        for (int index = 0; index < weights.Length; index++)
        {
            work.Tick("Weighing the nodes of a lognormal law", index, weights.Length);
            weights[index] = Elementary.Exp<T>(-Node(index) * Node(index) / (2 * variance));
        }

        double summed = Elementary.Roundings + Summation<T>.Roundings(weights.Length) + 2;
        var total = new Estimate<T>(Summation<T>.Of(weights), summed);

        // Far above the table, a Poisson count is beyond it but for less than the error allowed.
        var beyond = new CountTable<T>(new T[count], [.. Enumerable.Repeat(T.One, count)], _ => 0);
        double logCertain =
            Math.Log((4 * count) + (4 * logError)) - (WideDouble.Log10(Mean.ToWideDouble()) * Math.Log(10));
        (Estimate<T>, CountTable<T>) Part(int index)
        {
            Estimate<T> weight = new Estimate<T>(weights[index], Elementary.Roundings + 1) / total;
            Rational exponent = Node(index) - (variance / 2);
            if (exponent.ToDouble() > logCertain)
                return (weight, beyond);
            return (weight, new PoissonTerms<T>(Mean * Elementary.ExpFraction(exponent, bits)).Table(count, work));
        }

        return Mix<T>(count, weights.Length, Part, work);
    }
}
