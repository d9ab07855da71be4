using System.Numerics;

namespace MarkovSolver.Verification;

/// <summary>
/// The renewal-reward analysis of M/G/1 under an N-policy (Yadin and Naor, 1963), numbered as in section 5.6 of the textbook it
/// is taken from. Only the first two moments of the service time enter, so all but the square root are fractions.
/// </summary>
public static class NPolicyFormulas
{
    /// <summary>(5.6.1), which solves (5.6.2) and (5.6.5): T(q), the mean time to clear q jobs.</summary>
    public static Rational ClearingTime(Rational lambda, ServiceTime service, int jobs) =>
        Require.NonNegative(jobs) * service.Mean / (1 - Load(lambda, service));

    /// <summary>U(q), the mean holding cost during one service that starts with q jobs.</summary>
    public static Rational ServiceCost(Rational lambda, ServiceTime service, int jobs, Rational holdingCost) =>
        holdingCost
        * ((Require.NonNegative(jobs) * service.Mean) + (Require.Positive(lambda) * service.SecondMoment / 2));

    /// <summary>V(q), which solves (5.6.3) and (5.6.6): the mean holding cost of clearing q jobs.</summary>
    public static Rational ClearingCost(Rational lambda, ServiceTime service, int jobs, Rational holdingCost)
    {
        Rational rho = Load(lambda, service);
        Rational meanJobs = (jobs + ((1 + (rho * Variability(service))) / (1 - rho))) / 2;
        return holdingCost * ClearingTime(lambda, service, jobs) * meanJobs;
    }

    /// <summary>W(q), the mean holding cost while the first q jobs arrive.</summary>
    public static Rational BuildUpCost(Rational lambda, int jobs, Rational holdingCost) =>
        holdingCost * Require.NonNegative(jobs) * (jobs - 1) / (2 * Require.Positive(lambda));

    /// <summary>C(N), the mean length of a cycle.</summary>
    public static Rational CycleLength(Rational lambda, ServiceTime service, int n) =>
        Require.Positive(n) / (lambda * (1 - Load(lambda, service)));

    /// <summary>(5.6.4): the cost per unit of time.</summary>
    public static Rational CostRate(
        Rational lambda, ServiceTime service, int n, Rational holdingCost, Rational setupCost)
    {
        Rational meanJobs = PollaczekKhinchine(lambda, service) + ((Require.Positive(n) - 1) / 2);
        return (holdingCost * meanJobs) + (setupCost / CycleLength(lambda, service, n));
    }

    /// <summary>The mean number in plain M/G/1, which is (5.6.4) with N = 1, h = 1 and K = 0.</summary>
    public static Rational PollaczekKhinchine(Rational lambda, ServiceTime service)
    {
        Rational rho = Load(lambda, service);
        return ((1 + Variability(service)) / 2 * rho * rho / (1 - rho)) + rho;
    }

    /// <summary>N*, the minimum of (5.6.4) over real N.</summary>
    public static Real ContinuousOptimum(
        Rational lambda, ServiceTime service, Rational holdingCost, Rational setupCost) =>
        Real.Pow(SquaredOptimum(lambda, service, holdingCost, setupCost), new(1, 2));

    /// <summary>
    /// The best whole N: the cheaper of the two around N*, and the smaller if they tie. Rounding N* can give the wrong
    /// one.
    /// </summary>
    public static int BestN(Rational lambda, ServiceTime service, Rational holdingCost, Rational setupCost)
    {
        double optimum = ContinuousOptimum(lambda, service, holdingCost, setupCost).ToDouble();
        int below = Math.Max(1, (int)new BigInteger(optimum));
        Rational CostAt(int n) => CostRate(lambda, service, n, holdingCost, setupCost);
        return CostAt(checked(below + 1)) < CostAt(below) ? below + 1 : below;
    }

    private static Rational SquaredOptimum(
        Rational lambda, ServiceTime service, Rational holdingCost, Rational setupCost) =>
        2 * lambda * (1 - Load(lambda, service)) * Require.NonNegative(setupCost) / Require.Positive(holdingCost);

    private static Rational Load(Rational lambda, ServiceTime service) =>
        Require.Stable(Require.Positive(lambda) * service.Mean);

    /// <summary>The squared coefficient of variation.</summary>
    private static Rational Variability(ServiceTime service) =>
        (service.SecondMoment / (service.Mean * service.Mean)) - 1;
}
