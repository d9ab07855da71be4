namespace MarkovSolver.Verification;

/// <summary>
/// The M/M/1/K results in Albana, Hammami and Frein (2017), as they are printed there. In doubles they overflow and cancel; as
/// a <see cref="Real"/> they do not. The sums have K terms, and take a capacity of up to 20,000.
/// </summary>
public static class LatenessFormulas
{
    private const int MaxSummedCapacity = 20_000;

    /// <summary>(1): the probability of k jobs.</summary>
    public static Real Probability(Rational lambda, Rational mu, int capacity, int k)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Require.NonNegative(k), Require.Positive(capacity), nameof(k));
        Rational rho = Require.Positive(lambda) / Require.Positive(mu);
        if (rho == 1)
            return new Rational(1, capacity + 1L);
        return (1 - rho) / (1 - Real.Pow(rho, capacity + 1L)) * Real.Pow(rho, k);
    }

    /// <summary>(2): the rate of admitted jobs.</summary>
    public static Real Throughput(Rational lambda, Rational mu, int capacity) =>
        lambda * (1 - Probability(lambda, mu, capacity, capacity));

    /// <summary>(3): the mean number in the system.</summary>
    public static Real MeanInSystem(Rational lambda, Rational mu, int capacity)
    {
        Rational rho = Require.Positive(lambda) / Require.Positive(mu);
        Real power = Real.Pow(rho, Require.Positive(capacity) + 1);
        return rho == 1 ? new Rational(capacity, 2) : (rho / (1 - rho)) - ((capacity + 1L) * power / (1 - power));
    }

    /// <summary>(4): the probability that an admitted job stays at most so long.</summary>
    public static Real SojournCdf(Rational lambda, Rational mu, int capacity, Rational time)
    {
        if (time.IsZero)
            return 0;
        Real longer = Late(lambda, mu, capacity, time) * Real.Exp(-mu * time);
        return 1 - (longer / (1 - Probability(lambda, mu, capacity, capacity)));
    }

    /// <summary>Lemma 1: the density of the stay at a time past the lead time, given that the job is late.</summary>
    public static Real LateDensity(Rational lambda, Rational mu, int capacity, Rational leadTime, Rational time)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, leadTime);
        Real ending = Sum(lambda, mu, capacity, time, (_, term, _) => term);
        return mu * Real.Exp(-mu * (time - leadTime)) * ending / Late(lambda, mu, capacity, leadTime);
    }

    /// <summary>Lemma 2: the integral of μ e^(−μw) (μw)^k over w from the lead time on.</summary>
    public static Real TailIntegral(Rational mu, int k, Rational leadTime)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Require.NonNegative(k), MaxSummedCapacity, nameof(k));
        Real sum = 1;
        Real power = 1;
        for (int i = 1; i <= k; i++)
        {
            power *= Require.Positive(mu) * Require.NonNegative(leadTime);
            sum = (i * sum) + power;
        }

        return sum * Real.Exp(-mu * leadTime);
    }

    /// <summary>The theorem: the mean time past the lead time of a job that is late.</summary>
    public static Real MeanLatenessIfLate(Rational lambda, Rational mu, int capacity, Rational leadTime)
    {
        Real Excess(int k, Real term, Real partial) => (term * leadTime) + ((((k + 1) / mu) - leadTime) * partial);
        return Sum(lambda, mu, capacity, leadTime, Excess) / Late(lambda, mu, capacity, leadTime);
    }

    /// <summary>The theorem for a lead time of 0: the mean stay, by Little's law.</summary>
    public static Real MeanSojourn(Rational lambda, Rational mu, int capacity) =>
        MeanInSystem(lambda, mu, capacity) / Throughput(lambda, mu, capacity);

    /// <summary>The theorem for a capacity of 1, at any lead time.</summary>
    public static Real MeanLatenessIfLateWithoutQueue(Rational mu) => 1 / Require.Positive(mu);

    /// <summary>The theorem for an infinite capacity, at any lead time. It needs λ &lt; μ.</summary>
    public static Real MeanLatenessIfLateWithoutLimit(Rational lambda, Rational mu) =>
        1 / (mu * (1 - Require.Stable(Require.Positive(lambda) / Require.Positive(mu))));

    /// <summary>e^(μt) times the probability that an arrival is admitted and stays longer than t.</summary>
    private static Real Late(Rational lambda, Rational mu, int capacity, Rational time) =>
        Sum(lambda, mu, capacity, time, (_, _, partial) => partial);

    /// <summary>The sum over k &lt; K of P(k) times a function of k, of (μt)^k / k!, and of the sum of those up to k.</summary>
    private static Real Sum(
        Rational lambda, Rational mu, int capacity, Rational time, Func<int, Real, Real, Real> summand)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(capacity, MaxSummedCapacity);
        Real total = 0;
        Real probability = Probability(lambda, mu, capacity, 0);
        Real term = 1;
        Real partial = 1;
        for (int k = 0; k < capacity; k++)
        {
            total += probability * summand(k, term, partial);
            probability *= lambda / mu;
            term *= mu * Require.NonNegative(time) / (k + 1);
            partial += term;
        }

        return total;
    }
}
