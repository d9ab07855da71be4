namespace MarkovSolver.Models;

/// <summary>
/// The stay in M/M/c/K with several servers: a wait W of a limited number of departures, and a service at rate μ. Once the wait
/// is surely over, P(X &gt; t) = E[e^(μW)] e^(−μt), so the sum over the stages never has to be much longer than the queue.
/// </summary>
/// <param name="wait">The law of the departures that a job waits for.</param>
/// <param name="servers">Two or more.</param>
/// <param name="mu">The rate of each.</param>
/// <param name="work">The options.</param>
internal sealed class LimitedStay<T>(Func<IStageCursor<T>> wait, int servers, Rational mu, Work work)
    : TimeDistribution<T>, IFarTail<T>
    where T : struct, IScalar<T>
{
    private readonly ErlangMixture<T> stages = new(mu * servers, () => new WaitThenService<T>(wait(), servers), work);
    private readonly Lazy<Estimate<T>> delayFactor = new(() => DelayFactor(wait(), servers, work));

    public override Estimate<T> Mean => stages.Mean;

    public Estimate<T> MeanExcessIfLate(Rational time) => Bounded<T>.Of(1 / mu).ToEstimate().Plus(2);

    internal override TimePoint<T> At(Rational time)
    {
        // The formula is too large by a share of at most P(Poisson((c − 1) μt) < the most departures), here below a rounding.
        long surelyOver = Math.Max(2 * wait().Largest, Scalar.IsExact<T>() ? 0 : -5 * T.UnitRoundoff.BinaryExponent);
        if (time.IsZero || mu * time * (servers - 1) < surelyOver)
            return stages.At(time);
        if (Vanishing.Decays<T>(mu * time))
            return Vanishing.Point<T>();

        var decay = new Estimate<T>(Elementary.Exp<T>(-mu * time), Elementary.Roundings);
        Estimate<T> survival = (delayFactor.Value * decay).Plus(1);
        if (survival.Value > T.One / 2)
            return stages.At(time);
        Estimate<T> cdf = (Bounded<T>.Of(Rational.One) - survival).ToEstimate();
        return new(cdf, survival, survival * mu, () => survival / mu);
    }

    /// <summary>E[e^(μW)], to which each departure gives a factor c / (c − 1).</summary>
    private static Estimate<T> DelayFactor(IStageCursor<T> cursor, int servers, Work work)
    {
        work.Spend(4.0 * cursor.Largest * Scalar.Seconds<T>());
        T perDeparture = T.FromRational(new(servers, servers - 1));
        T factor = T.One;
        Summation<T> sum = default;
        int count = 0;
        do
        {
            work.Tick<T>(count);
            sum.Add(cursor.Next() * factor);
            factor *= perDeparture;
            count++;
        }
        while (!cursor.IsAtEnd);
        return new(sum.Total, cursor.Roundings + (2.0 * count) + Summation<T>.Roundings(count) + 1);
    }
}
