namespace MarkovSolver.Verification;

/// <summary>
/// The approximations in Cosmetatos and Prastacos (1985), under their numbers there. Each is evaluated exactly; how far it is
/// from the queue is another matter, which <see cref="ErrorTable"/> shows.
/// </summary>
public static class ImpatienceApproximations
{
    /// <summary>(14): the weight f of (12) at ρ = 1.</summary>
    public static Real HeavyTrafficWeight(int stages, Rational maxWait) =>
        HeavyTrafficRejection(stages, maxWait) * NearlyE(stages);

    /// <summary>(15): the weight f of (12) at any ρ, with m = m_q + 1.</summary>
    public static Real Weight(Rational rho, int stages, Rational maxWait)
    {
        Rational m = Require.NonNegative(maxWait) + 1;
        Real ofStages = 3 * (stages + 1L) * NearlyE(stages) / (2 * ((3L * stages * m) + stages + 2));
        return Real.PositivePart(PoissonWeight(rho, maxWait) + ofStages - (2 / (m + 1)));
    }

    /// <summary>
    /// (16): the rejection probability of E_k/M/1 from the dominant root of (7) alone. At ρ = 1 its limit is (18).
    /// </summary>
    public static Real OneRootRejection(Rational rho, int stages, Rational maxWait)
    {
        if (rho == 1)
            return HeavyTrafficRejection(stages, maxWait);
        Real root = FinchFormulas.DominantRoot(rho, stages);
        return 1 / (FinchFormulas.DominantWeight(rho, stages, maxWait, root) - (rho / (1 - rho)));
    }

    /// <summary>(17): the dominant root of (7), to second order in 1 − ρ.</summary>
    /// <exception cref="DivideByZeroException">2ρk = k − 1, where the expansion has a pole.</exception>
    public static Real DominantRoot(Rational rho, int stages)
    {
        Rational load = Require.Positive(rho) * Require.Positive(stages);
        Rational scale = (2 * load) - stages + 1;
        Rational linear = 2 * load / scale;
        Rational quadratic = 4 * load * (stages - 1) * ((3 * load) - stages + 2) / (3 * Rational.Pow(scale, 3));
        return (1 - rho) * (linear - ((1 - rho) * quadratic));
    }

    /// <summary>(18): the rejection probability of E_k/M/1 at ρ = 1.</summary>
    public static Real HeavyTrafficRejection(int stages, Rational maxWait) =>
        3 * (Require.Positive(stages) + 1) / ((6L * stages * Require.NonNegative(maxWait)) + (8L * stages) + 4);

    /// <summary>(19): the weight for Poisson arrivals, shifted by what k stages change at ρ = 1. It equals (15).</summary>
    public static Real ShiftedWeight(Rational rho, int stages, Rational maxWait)
    {
        Real poisson =
            ImpatienceFormulas.BarrerRejection(rho, maxWait) / ImpatienceFormulas.WeightedRejection(rho, 1, 1);
        return Real.PositivePart(poisson + HeavyTrafficWeight(stages, maxWait) - HeavyTrafficWeight(1, maxWait));
    }

    /// <summary>(20): the rejection probability of D/M/1;m.</summary>
    public static Real DM1Rejection(Rational rho, Rational m, WaitConversion conversion = WaitConversion.MeanService)
    {
        Real maxWait = ImpatienceFormulas.MaxWait(rho, Require.Positive(m), conversion);
        Real weight = PoissonWeight(rho, maxWait) + (3 * Real.Exp(1) / ((6 * m) + 2)) - (2 / (m + 1));
        return Real.PositivePart(weight) * Real.Exp(-1 / rho);
    }

    /// <summary>(22): the mean wait in E_k/M/1 at ρ = 1.</summary>
    public static Real HeavyTrafficWait(int stages, Rational maxWait)
    {
        Rational k = Require.Positive(stages);
        return Require.NonNegative(maxWait) * (4 + (2 * k) + (3 * k * maxWait)) / (4 + (8 * k) + (6 * k * maxWait));
    }

    /// <summary>(23): the mean wait in D/M/1 at ρ = 1.</summary>
    public static Real RegularHeavyTrafficWait(Real maxWait) => maxWait * (2 + (3 * maxWait)) / (8 + (6 * maxWait));

    /// <summary>(24): the rejection probability of D/M/1 at ρ = 1.</summary>
    public static Real RegularHeavyTrafficRejection(Real maxWait) => 3 / (8 + (6 * maxWait));

    /// <summary>(24) solved for the limit on the wait that gives a rejection probability, which must be at most 3/8.</summary>
    public static Real MaxWaitFor(Rational rejection) =>
        Require.NonNegative(((3 / Require.Positive(rejection)) - 8) / 6, nameof(rejection));

    /// <summary>(25): the cost for each arrival, from the costs of a period's wait and of a rejection.</summary>
    public static Real Cost(Real maxWait, Rational waitCost, Rational rejectionCost) =>
        (RegularHeavyTrafficWait(maxWait) * waitCost) + (RegularHeavyTrafficRejection(maxWait) * rejectionCost);

    /// <summary>(26): the derivative of that cost with respect to the limit on the wait.</summary>
    public static Real CostSlope(Rational maxWait, Rational waitCost, Rational rejectionCost)
    {
        Rational ofWaiting = (8 + (24 * maxWait) + (9 * maxWait * maxWait)) * waitCost;
        return 2 * (ofWaiting - (9 * rejectionCost)) / Rational.Pow(8 + (6 * Require.NonNegative(maxWait)), 2);
    }

    /// <summary>
    /// (27): the limit on the wait that minimises that cost; 0 if a rejection costs less than 8/9 of a period's wait.
    /// </summary>
    public static Real BestMaxWait(Rational waitCost, Rational rejectionCost)
    {
        Rational ratio = Require.NonNegative(rejectionCost) / Require.Positive(waitCost);
        return 9 * ratio <= 8 ? 0 : (Real.Pow(8 + (9 * ratio), new(1, 2)) - 4) / 3;
    }

    /// <summary>(1 + 1/k)^k.</summary>
    private static Real NearlyE(int stages) => Real.Pow(1 + (1 / Require.Positive(stages)), stages);

    /// <summary>
    /// The weight for Poisson arrivals. The transcription of (20) brackets its exponential wrongly; it is the one in
    /// (10).
    /// </summary>
    private static Real PoissonWeight(Rational rho, Real maxWait) => Require.Positive(rho) == 1
        ? 2 / (maxWait + 2)
        : (1 - (rho * rho)) / (Real.Exp(maxWait * ((1 - rho) / rho)) - (rho * rho));
}
