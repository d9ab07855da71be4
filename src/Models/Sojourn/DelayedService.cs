namespace MarkovSolver.Models;

/// <summary>
/// An exponential service that may follow an exponential wait: the stay in M/M/c. The order of two stages does not matter,
/// so the slower is taken first, and its decay is a factor of everything. The cost does not depend on the time.
/// </summary>
/// <param name="atOnce">The probability of no wait.</param>
/// <param name="delayed">That of a wait.</param>
/// <param name="waitRate">The rate at which a wait ends.</param>
/// <param name="serviceRate">That at which a service does.</param>
internal sealed class DelayedService<T>(
    Estimate<T> atOnce, Estimate<T> delayed, Rational waitRate, Rational serviceRate)
    : TimeDistribution<T>, IFarTail<T>
    where T : struct, IScalar<T>
{
    /// <summary>e^−x is below a rounding of any ratio of two parameters from here on.</summary>
    private const long Forgotten = 1_000_000_000;

    private readonly Rational slow = Scalar.Min(waitRate, serviceRate);
    private readonly Rational fast = Scalar.Max(waitRate, serviceRate);

    public override Estimate<T> Mean => (delayed / waitRate) + (1 / serviceRate);

    public Estimate<T> MeanExcessIfLate(Rational time)
    {
        Stages stages = StagesAt(time, new Events((fast - slow) * time));
        return Excess(stages) / Survival(stages);
    }

    internal override TimePoint<T> At(Rational time)
    {
        if (Vanishing.Decays<T>(slow * time))
            return Vanishing.Point<T>();
        var first = new Events(slow * time);
        var lead = new Events((fast - slow) * time);
        Estimate<T> decay = first.None;
        Stages stages = StagesAt(time, lead);

        // Both stages are over if they would be at the slow rate, or if the second made up for its late start.
        Estimate<T> both = first.AtLeast(2) + (decay * first.Mean * lead.ShareAfterFirst());
        Estimate<T> served = serviceRate == slow ? first.AtLeast(1) : first.AtLeast(1) + (decay * lead.AtLeast(1));
        Estimate<T> density = ((stages.Alone * serviceRate) + (stages.Second * fast)).Plus(1);
        return new(
            (atOnce * served) + (delayed * both), decay * Survival(stages), decay * density, () =>
                decay * Excess(stages));
    }

    private Estimate<T> Survival(Stages stages) => (stages.Alone + delayed + stages.Second).Plus(1);

    private Estimate<T> Excess(Stages stages) =>
        ((stages.Alone / serviceRate) + (delayed * ((1 / slow) + (1 / fast))) + (stages.Second / fast)).Plus(1);

    private Stages StagesAt(Rational time, Events lead)
    {
        Estimate<T> second = lead.Mean.IsZero ? slow * time : lead.AtLeast(1) * (slow / (fast - slow));
        if (serviceRate == slow)
            return new(atOnce, delayed * second);
        return new(lead.Mean > Forgotten ? default : atOnce * lead.None, delayed * second);
    }

    /// <summary>The probabilities of a service that had no wait, and of a second stage, over the slow stage's decay.</summary>
    private readonly record struct Stages(Estimate<T> Alone, Estimate<T> Second);

    /// <summary>A Poisson count N.</summary>
    private sealed class Events(Rational mean)
    {
        public Rational Mean => mean;

        public Estimate<T> None => new(Terms.First, Elementary.Roundings);

        private PoissonTerms<T> Terms => field ??= new(mean);

        /// <summary>P(N ≥ count), for a count of 1 or 2.</summary>
        public Estimate<T> AtLeast(int count)
        {
            if (mean > Forgotten && !Scalar.IsExact<T>())
                return Rational.One;
            T one = Terms.Next(Terms.First, 0);
            T tail =
                count == 1 ? Terms.Tail(1, one, Terms.First) : Terms.Tail(2, Terms.Next(one, 1), Terms.First + one);
            return new(tail, Terms.TailRoundings(count));
        }

        /// <summary>E[max(N − 1, 0)] / E[N]. What is taken away is at most half.</summary>
        public Estimate<T> ShareAfterFirst() =>
            mean.IsZero ? default : (Bounded<T>.Of(AtLeast(1)) - Bounded<T>.Of(AtLeast(2) / mean)).ToEstimate();
    }
}
