namespace MarkovSolver.Models;

/// <summary>What a family of queues works out in one scalar. All the measures follow from it.</summary>
internal sealed class QueueAnswer<T> where T : struct, IScalar<T>
{
    public required SolverMethod Method { get; init; }

    public required string Reason { get; init; }

    public required Occupancy<T> Present { get; init; }

    /// <summary>The probability that an arriving job finds so many ahead of it.</summary>
    public required Func<long, Estimate<T>> Seen { get; init; }

    /// <summary>The rate of arriving jobs.</summary>
    public required Estimate<T> Offered { get; init; }

    /// <summary>The share of them that is admitted.</summary>
    public Estimate<T> Admitted { get; init; } = Rational.One;

    /// <summary>The share of admitted jobs that must wait.</summary>
    public required Estimate<T> Delayed { get; init; }

    /// <summary>The share of them that gives up.</summary>
    public Estimate<T> Abandoning { get; init; }

    /// <summary>E[W²].</summary>
    public required Func<Bounded<T>> SquaredWait { get; init; }

    /// <summary>E[W; the job is served], if some are not.</summary>
    public Func<Bounded<T>>? WaitOfServed { get; init; }

    /// <summary>The law of the wait; null if there is no exact method for it.</summary>
    public Func<TimeDistribution<T>>? Wait { get; init; }

    /// <summary>That of the stay, likewise.</summary>
    public Func<TimeDistribution<T>>? Stay { get; init; }

    /// <summary>The probability that service starts by some time, if some jobs give up.</summary>
    public Func<Rational, Bounded<T>>? ServedBy { get; init; }

    /// <summary>About the error of a probability as small as 1e-130.</summary>
    public double FarRoundings { get; init; }
}
