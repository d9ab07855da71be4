namespace MarkovSolver.Models;

/// <summary>
/// What is served is what arrives less what is lost, and what the servers could do less what they leave unused.
/// </summary>
internal static class FlowBalance
{
    /// <summary>Gives the throughput and the utilization by their distance from both limits.</summary>
    /// <param name="readings">Receives them.</param>
    /// <param name="lambda">The arrival rate.</param>
    /// <param name="fullRate">The rate of all servers together.</param>
    /// <param name="unserved">The rate of jobs that are turned away or give up.</param>
    /// <param name="unused">The mean rate of service that goes unused.</param>
    public static void AddLimits<T>(
        Readings<T> readings, Rational lambda, Rational fullRate, Estimate<T> unserved, Estimate<T> unused)
        where T : struct, IScalar<T>
    {
        readings.Below(ModelMeasure.Throughput, lambda, () => unserved);
        readings.Below(ModelMeasure.Throughput, fullRate, () => unused);
        readings.Below(ModelMeasure.Utilization, lambda / fullRate, () => unserved / fullRate);
        readings.Below(ModelMeasure.Utilization, 1, () => unused / fullRate);
    }
}
