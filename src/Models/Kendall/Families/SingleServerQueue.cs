namespace MarkovSolver.Models;

/// <summary>
/// M/G/1 with batches. Jobs find what departures leave behind, which is a skip-free chain. The moments are Pollaczek and
/// Khinchine's: the wait of a batch, and the number beyond those that arrive in a service, are geometric sums.
/// </summary>
internal sealed class SingleServerQueue(QueueSpec queue) : QueueFamily
{
    private readonly CountDistribution batches = queue.Service.Arrivals(queue.Lambda);
    private readonly Rational load = queue.Load;

    public override bool HasLaws => queue.Service.Form.PhaseCount > 0 || (queue.Service.IsFixed && queue.Batch.IsSingle);

    /// <summary>The jumps of the chain at departures, from a busy server and from an idle one.</summary>
    public static (CountDistribution Jump, CountDistribution FirstJump) Jumps(QueueSpec queue, CountDistribution batches)
    {
        return queue.Batch.IsSingle
            ? (batches, batches)
            : (new BatchArrivals(batches, queue.Batch, isFirst: false), new BatchArrivals(batches, queue.Batch, isFirst: true));
    }

    /// <summary>The share of services that start with 1, 2, … jobs present, from what departures leave.</summary>
    public static EstimateVector<T> Starts<T>(Func<int, Estimate<T>> left, BatchSums<T> sums, int count)
        where T : struct, IScalar<T> =>
        EstimateVector<T>.Of(Enumerable.Range(0, count).Select(below => left(below + 1) + (left(0) * sums.Next(below))));

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        (CountDistribution jump, CountDistribution firstJump) = Jumps(queue, batches);
        var departures = new InfiniteSkipFree<T>(jump, firstJump);
        Estimate<T> Seen(long jobs) => jobs == 0 ? departures.EmptyProbability : departures.ProbabilityAt(jobs, work);
        EstimateVector<T> timeAt = new([], 0);
        Estimate<T> InTime(long jobs)
        {
            Seen(jobs);
            var sums = new BatchSums<T>(queue.Batch, (int)jobs * 2, work);
            if (timeAt.Length < jobs)
                timeAt = BatchArrivals.TimeAt(batches, sums, (int)jobs * 3 / 2, work);
            EstimateVector<T> starts = Starts(left => Seen(left), sums, (int)jobs);
            return starts.Convolve(timeAt, (int)jobs - 1, work) * queue.Batch.Mean;
        }

        (Rational mean, Rational variance) = Number();
        var wait = new Lazy<TimeDistribution<T>>(() => queue.Service.IsFixed
            ? new FixedServiceWait<T>(queue, work).Law
            : WorkloadPhases.Wait<T>(queue, work));
        return new()
        {
            Method = SolverMethod.SkipFree,
            Reason = SkipFreeSolver.Reason,
            Present = new([1 - load], TailMoments<T>.AboveZero(load, mean, variance), queue.Batch.IsSingle ? Seen : InTime),
            Seen = Seen,
            Offered = queue.JobRate,
            Delayed = 1 - departures.EmptyProbability,
            SquaredWait = () => SquaredWait(),
            Wait = () => wait.Value,
            Stay = () => wait.Value is PhaseLaw<T> phases
                ? phases.Then(queue.Service.Form.Phases!().Law<T>(work))
                : FormulaLaw<T>.Shifted(wait.Value, queue.Service.Mean),
        };
    }

    /// <summary>Of the sum of n terms with probability (1 − ρ)ρⁿ, from a term's first two moments.</summary>
    private (Rational Mean, Rational Variance) GeometricSum(Rational first, Rational second)
    {
        Rational terms = load / (1 - load);
        return (terms * first, (terms * second) + (terms * terms * first * first));
    }

    private (Rational Mean, Rational Variance) Number()
    {
        Rational Batches(int order) => Rational.Pow(queue.Lambda, order) * queue.Service.Form.Moment(order);
        (_, Rational second, Rational third) = Compound(Batches, queue.Batch.FactorialMoment);
        Rational residual = second / (2 * load);
        (Rational mean, Rational variance) = GeometricSum(residual, (third / (3 * load)) + residual);
        return (load + mean, second + load - (load * load) + variance);
    }

    private Rational SquaredWait()
    {
        (ServiceTime service, BatchSize batch) = (queue.Service, queue.Batch);
        (Rational first, Rational second, Rational third) = Compound(batch.FactorialMoment, service.Form.Moment);
        (Rational mean, Rational variance) = GeometricSum(second / (2 * first), third / (3 * first));
        Rational ahead = batch.FactorialMoment(2) / (2 * batch.Mean);
        Rational ownMean = ahead * service.Mean;
        Rational ownSquare =
            (ahead * service.SecondMoment) + (batch.FactorialMoment(3) / (3 * batch.Mean) * service.Mean * service.Mean);
        return variance + (mean * mean) + (2 * mean * ownMean) + ownSquare;
    }

    /// <summary>The first three derivatives of a composition, from those of its outer and inner functions.</summary>
    private static (Rational First, Rational Second, Rational Third) Compound(
        Func<int, Rational> outer, Func<int, Rational> inner) => (
        outer(1) * inner(1),
        (outer(2) * inner(1) * inner(1)) + (outer(1) * inner(2)),
        (outer(3) * Rational.Pow(inner(1), 3)) + (3 * outer(2) * inner(1) * inner(2)) + (outer(1) * inner(3)));
}
