namespace MarkovSolver.Models;

/// <summary>
/// Barrer's wait. Up to the patience τ its density is κe^(−δx), where δ = cμ − λ and κ = cμ P(N = c). The rest gives up at τ.
/// </summary>
/// <param name="queue">The queue.</param>
/// <param name="atOnce">P(N &lt; c).</param>
/// <param name="atServers">P(N = c).</param>
internal sealed class FixedPatience<T>(QueueSpec queue, Estimate<T> atOnce, Estimate<T> atServers) where T : struct, IScalar<T>
{
    private readonly Rational patience = queue.Patience!.Mean;
    private readonly Rational decay = queue.FullRate - queue.Lambda;
    private readonly Bounded<T> density = atServers * queue.FullRate;

    public Estimate<T> Abandoning => atServers * Decay(decay * patience);

    public Bounded<T> SquaredWait() => (density * Integral(2, decay, patience)) + (Abandoning * (patience * patience));

    public Bounded<T> WaitOfServed() => density * Integral(1, decay, patience);

    public Bounded<T> ServedBy(Rational time) => atOnce + (density * Integral(0, decay, Scalar.Min(time, patience)));

    public TimeDistribution<T> Wait() => WithAtom(WaitAt);

    public TimeDistribution<T> Stay() => WithAtom(StayAt);

    private static Estimate<T> Decay(Rational exponent) => new(Elementary.Exp<T>(-exponent), Elementary.Roundings);

    /// <summary>Of xᵏ e^(−rate · x) from 0 to the end.</summary>
    private static Bounded<T> Integral(int power, Rational rate, Rational end)
    {
        if (rate.IsZero || end.IsZero)
            return Rational.Pow(end, power + 1) / (power + 1);
        Bounded<T> byParts = power == 0 ? Rational.One : (Rational)power * Integral(power - 1, rate, end);
        return (byParts - (Rational.Pow(end, power) * Decay(rate * end))) / rate;
    }

    private FormulaLaw<T> WithAtom(Func<Rational, TimePoint<T>> at) => new(at, probability =>
    {
        Bounded<T> through = at(patience).Below;
        bool isInAtom = through.Compare(probability) >= 0 && (through - Abandoning).Compare(probability) < 0;
        return isInAtom ? patience : (Estimate<T>?)null;
    });

    private TimePoint<T> WaitAt(Rational time)
    {
        if (time >= patience)
            return FormulaLaw<T>.Over;
        Rational left = patience - time;
        Bounded<T> here = density * Decay(decay * time);
        return FormulaLaw<T>.Point(
            ServedBy(time),
            (here * Integral(0, decay, left)) + Abandoning,
            here,
            () => (here * Integral(1, decay, left)) + (Abandoning * left));
    }

    private TimePoint<T> StayAt(Rational time)
    {
        if (time > patience && Vanishing.Decays<T>(queue.Mu * (time - patience)))
            return Vanishing.Point<T>();
        TimePoint<T> wait = WaitAt(time);
        Rational until = Scalar.Min(time, patience);
        Bounded<T> inService = (atOnce + (density * Integral(0, decay - queue.Mu, until))) * Decay(queue.Mu * time);
        Bounded<T> servedLater = density * Decay(decay * until) * Integral(0, decay, patience - until);
        return FormulaLaw<T>.Point(
            time.IsZero ? default : wait.Below - inService,
            wait.Above + inService,
            inService * queue.Mu,
            () => wait.MeanExcess() + ((inService + servedLater) / queue.Mu));
    }
}
