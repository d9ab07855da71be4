namespace MarkovSolver.Models;

/// <summary>The wait and the stay at exponential servers with finite room, from what admitted jobs find.</summary>
internal sealed class ExponentialServers<T> where T : struct, IScalar<T>
{
    private readonly QueueSpec queue;
    private readonly Work work;

    /// <summary>The law of the number of departures that a job waits for.</summary>
    private readonly EstimateVector<T> stages;
    private readonly Lazy<(Estimate<T> Mass, Estimate<T> Excess)[]> rests;

    /// <param name="queue">The queue.</param>
    /// <param name="found">The probability that an admitted job finds each number.</param>
    /// <param name="work">The options.</param>
    public ExponentialServers(QueueSpec queue, EstimateVector<T> found, Work work)
    {
        (this.queue, this.work) = (queue, work);
        int free = Math.Min(queue.Servers, found.Length);
        stages = EstimateVector<T>.Of([found.Sum(0, free)]).Concat(found[free..]);
        rests = new(Rests);
    }

    public Estimate<T> Delayed => stages.Sum(1, stages.Length);

    public Bounded<T> SquaredWait() =>
        stages.Dot(new([.. Enumerable.Range(0, stages.Length).Select(count => (T)(count * (count + 1L)))], 1))
            / (queue.FullRate * queue.FullRate);

    public TimeDistribution<T> Wait() =>
        queue.HasWaiting ? new ErlangMixture<T>(queue.FullRate, () => new Cursor(this, 0), work) : FormulaLaw<T>.None;

    public TimeDistribution<T> Stay()
    {
        if (!queue.HasWaiting)
            return ServiceLaws<T>.Of(queue.Service, work);
        return queue.Servers == 1
            ? new ErlangMixture<T>(queue.Mu, () => new Cursor(this, 1), work)
            : new LimitedStay<T>(() => new Cursor(this, 0), queue.Servers, queue.Mu, work);
    }

    /// <summary>P(N &gt; n) and E[max(N − n, 0)], from n = −1.</summary>
    private (Estimate<T> Mass, Estimate<T> Excess)[] Rests()
    {
        var sums = new (Estimate<T> Mass, Estimate<T> Excess)[stages.Length + 1];
        for (int count = stages.Length - 1; count >= 0; count--)
        {
            Estimate<T> mass = sums[count + 1].Mass + stages[count];
            sums[count] = (mass, sums[count + 1].Excess + mass);
        }

        return sums;
    }

    private sealed class Cursor(ExponentialServers<T> servers, int extra) : IStageCursor<T>
    {
        private int latest = -1 - extra;

        public double Roundings => servers.stages.Roundings;

        public long Largest => servers.stages.Length - 1 + extra;

        public bool IsAtEnd => latest >= servers.stages.Length - 1;

        public T Next() => ++latest < 0 ? T.Zero : servers.stages.Values[latest];

        public (Estimate<T> Mass, Estimate<T> Excess) Rest() => servers.rests.Value[latest + 1];
    }
}
