namespace MarkovSolver.Verification;

/// <summary>How a limit m on the time in the system becomes a limit m_q on the wait.</summary>
public enum WaitConversion
{
    /// <summary>(9): take off the mean service time.</summary>
    MeanService,

    /// <summary>(11): make the two rejection probabilities of M/M/1 equal.</summary>
    EqualRejection,
}

/// <summary>
/// The exact results in Cosmetatos and Prastacos (1985), under their numbers there. Time is in periods, one customer arrives
/// a period, and ρ is the mean service time. At ρ = 1, where a formula is 0/0, its limit is given.
/// </summary>
public static class ImpatienceFormulas
{
    /// <summary>(1): the share of time that the server is busy, from the rejection probability.</summary>
    public static Real Utilization(Rational rho, Real rejection) => Require.Positive(rho) * (1 - rejection);

    /// <summary>
    /// (2): the rejection probability of M/M/1 with a limit m on the time in the system (Gnedenko and Kovalenko).
    /// </summary>
    public static Real MM1Rejection(Rational rho, Rational m)
    {
        Require.NonNegative(m);
        return Require.Positive(rho) == 1 ? 1 / (m + 1) : (1 - rho) / (Real.Exp(m * (1 - rho) / rho) - rho);
    }

    /// <summary>(9) or (11): the limit on the wait that stands for a limit m on the time in the system.</summary>
    public static Real MaxWait(Rational rho, Rational m, WaitConversion conversion) =>
        conversion == WaitConversion.MeanService || Require.Positive(rho) == 1
            ? m - rho
            : m + (rho * Real.Log(rho) / (1 - rho));

    /// <summary>(10): the rejection probability of M/M/1 with a limit on the wait (Barrer).</summary>
    public static Real BarrerRejection(Rational rho, Real maxWait) => Require.Positive(rho) == 1
        ? 1 / (maxWait + 2)
        : rho * (1 - rho) / (Real.Exp(maxWait * ((1 - rho) / rho)) - (rho * rho));

    /// <summary>
    /// (12): the rejection probability of E_k/M/1 as a weight f times that of the queue where nobody waits, for which f
    /// = 1.
    /// </summary>
    public static Real WeightedRejection(Rational rho, int stages, Real weight) =>
        weight * Real.Pow(Require.Positive(rho) * Require.Positive(stages) / (1 + (rho * stages)), stages);

    /// <summary>(13) and (13a): the utilization as the mean, with weight f, of those with no waiting and with no limit.</summary>
    public static Real WeightedUtilization(Rational rho, int stages, Real weight) =>
        (weight * Utilization(rho, WeightedRejection(rho, stages, 1))) + ((1 - weight) * rho);
}
