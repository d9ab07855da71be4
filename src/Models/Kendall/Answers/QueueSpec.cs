namespace MarkovSolver.Models;

/// <summary>The parts of a <c>KendallQueue</c>.</summary>
/// <param name="Arrivals">Of batches; with a population, those of one idle source.</param>
/// <param name="Service">The service time.</param>
/// <param name="Servers"><see cref="Unlimited"/> if there is one for every job.</param>
/// <param name="Capacity">The most jobs that can be present, also for want of sources.</param>
/// <param name="Patience">How long a job waits before it gives up.</param>
/// <param name="Population">The number of sources.</param>
/// <param name="Batch">The jobs in an arrival.</param>
internal sealed record QueueSpec(
    ArrivalProcess Arrivals, ServiceTime Service, int Servers, int? Capacity, ServiceTime? Patience, int? Population, BatchSize Batch)
{
    public const int Unlimited = int.MaxValue;

    public Rational Lambda => Arrivals.Rate;

    /// <summary>The rate of jobs, if there is no population.</summary>
    public Rational JobRate => Lambda * Batch.Mean;

    public Rational Mu => 1 / Service.Mean;

    /// <summary>The rate of all servers together.</summary>
    public Rational FullRate => Mu * Servers;

    public Rational Load => JobRate / FullRate;

    /// <summary>Whether an admitted job may find every server busy.</summary>
    public bool HasWaiting => Servers < (Capacity ?? Unlimited);
}
