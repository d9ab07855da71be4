namespace MarkovSolver.Verification;

/// <summary>
/// The infinite two-speed queue in Hübl and Altendorfer, under the numbers there: the server is fast when more than k jobs are
/// present. At μ_L = λ, where the formulas are 0/0, their limits are given.
/// </summary>
public static class TwoSpeedFormulas
{
    /// <summary>(1) and (2): the probability of n jobs over that of none.</summary>
    public static Real RelativeProbability(Rational lambda, Rational muLow, Rational muHigh, int threshold, int n)
    {
        Rational slowSteps = Scalar.Min(Require.NonNegative(threshold), Require.NonNegative(n));
        Real slow = Real.Pow(Require.Positive(lambda) / Require.Positive(muLow), slowSteps);
        return slow * Real.Pow(lambda / Require.Positive(muHigh), n - slowSteps);
    }

    /// <summary>(3): the probability of no job.</summary>
    public static Real EmptyProbability(Rational lambda, Rational muLow, Rational muHigh, int threshold) =>
        Real.Pow(muLow, threshold) * (muHigh - lambda) * Scale(lambda, muLow, muHigh, threshold);

    /// <summary>(4) up to the threshold and (5) above it: the probability of n jobs.</summary>
    public static Real Probability(Rational lambda, Rational muLow, Rational muHigh, int threshold, int n)
    {
        Real ofService = Real.Pow(n <= threshold ? muLow : muHigh, threshold - Require.NonNegative(n));
        return ofService * Real.Pow(lambda, n) * (muHigh - lambda) * Scale(lambda, muLow, muHigh, threshold);
    }

    /// <summary>(6): the share of time at high speed.</summary>
    public static Real HighSpeedFraction(Rational lambda, Rational muLow, Rational muHigh, int threshold) =>
        Real.Pow(lambda, threshold + 1L) * Scale(lambda, muLow, muHigh, threshold);

    /// <summary>
    /// The relative amount by which cutting the queue off at a capacity, not below the threshold, raises every probability
    /// that is left.
    /// </summary>
    public static Real TruncationError(Rational lambda, Rational muLow, Rational muHigh, int threshold, int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, threshold);
        Real fast = HighSpeedFraction(lambda, muLow, muHigh, threshold);
        Real lost = fast * Real.Pow(lambda / muHigh, capacity - threshold);
        return lost / (1 - lost);
    }

    /// <summary>(μ_L − λ) over the denominator that (3) to (6) share.</summary>
    private static Real Scale(Rational lambda, Rational muLow, Rational muHigh, int threshold)
    {
        Require.Stable(Require.Positive(lambda) / Require.Positive(muHigh));
        Rational next = Require.NonNegative(threshold) + 1;
        if (Require.NonNegative(muLow) == lambda)
            return 1 / (Real.Pow(lambda, threshold) * ((next * (muHigh - lambda)) + lambda));
        Real denominator = (Real.Pow(muLow, next) * (muHigh - lambda)) - (Real.Pow(lambda, next) * (muHigh - muLow));
        return (muLow - lambda) / denominator;
    }
}
