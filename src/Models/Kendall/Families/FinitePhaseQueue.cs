namespace MarkovSolver.Models;

/// <summary>MAP/PH/c/K as one finite chain, and M/PH/1/K also with batches.</summary>
internal sealed class FinitePhaseQueue(QueueSpec queue) : QueueFamily
{
    private readonly int capacity = queue.Capacity!.Value;
    private PhaseLevels? built;

    public override bool HasChain => true;

    public override MarkovChain<string, T> Chain<T>(Work work)
    {
        SparseMatrix<T> matrix = Matrix<T>(work);
        return new(ChainKind.Ctmc, StateSpace.NumberedAsText(matrix.StateCount), matrix);
    }

    public override int JobsIn(int state)
    {
        PhaseLevels levels = Levels<WideDouble>(new Work());
        int jobs = 0;
        for (; jobs < queue.Servers && state >= levels.Width(jobs); jobs++)
            state -= levels.Width(jobs);
        return jobs + (state / levels.Width(jobs));
    }

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        Solution<T> steady = FineStationary.Solve(Matrix<T>(work), work);
        PhaseLevels levels = Levels<T>(work);
        int[] offsets = Offsets(levels);
        var all = new EstimateVector<T>(steady.Values, steady.Provenance.Roundings);
        Estimate<T>[] present = [.. Enumerable.Range(0, capacity + 1).Select(jobs => all.Sum(offsets[jobs], offsets[jobs + 1]))];
        var rates = EstimateVector<T>.Of(queue.Arrivals.Phases.Rates.Select(rate => rate / queue.Lambda));
        EstimateVector<T> Finding(int jobs)
        {
            int serving = levels.Serving(jobs);
            return Enumerable.Range(0, rates.Length)
                .Select(phase => all.Slice(offsets[jobs] + (phase * serving), serving) * rates[phase])
                .Aggregate((sum, next) => sum + next);
        }

        EstimateVector<T>[] found = [.. Enumerable.Range(0, capacity + 1).Select(Finding)];
        if (!queue.Batch.IsSingle)
            found = FoundByEachJob(found, levels, work);
        var seen = EstimateVector<T>.Of(found.Select(states => states.Sum()));
        Estimate<T> admitted = seen.Sum(0, capacity);
        var wait = new Lazy<PhaseLaw<T>>(() => Wait(levels.Pool, found, seen.Sum(0, queue.Servers), admitted, work));
        return new()
        {
            Method = steady.Provenance.Method,
            Reason = steady.Provenance.Reason,
            Present = new(present),
            Seen = jobs => seen[(int)jobs],
            Offered = queue.JobRate,
            Admitted = admitted,
            Delayed = seen.Sum(queue.Servers, capacity) / admitted,
            SquaredWait = () => wait.Value.SecondMoment,
            Wait = () => wait.Value,
            Stay = () => wait.Value.Then(queue.Service.Form.Phases!().Law<T>(work)),
        };
    }

    private PhaseLevels Levels<T>(Work work) where T : struct, IScalar<T>
    {
        const double BytesPerEntry = 150, BytesPerExactState = 1000;
        (double phases, double below) = PhaseLevels.Count(queue);
        double states = below + (phases * (capacity - queue.Servers + 1.0));
        double sizes = queue.Batch.Continuation.IsZero ? Math.Min(queue.Batch.Listed, capacity) : capacity / 2.0;
        double bytes = (states * (sizes + 3) * (BytesPerEntry + Scalar.Bytes<T>())) + ((below + phases) * BytesPerExactState);
        string size = $"A chain of {Limits.Roughly(states)} states, with {Limits.Roughly(phases)} phases in a level,";
        work.CheckMemory(bytes + (phases * phases * sizeof(double)), size);
        Limits.CheckStates((long)states);
        return built ??= new(queue, work);
    }

    private int[] Offsets(PhaseLevels levels)
    {
        int[] offsets = new int[capacity + 2];
        for (int jobs = 0; jobs <= capacity; jobs++)
            offsets[jobs + 1] = offsets[jobs] + levels.Width(jobs);
        return offsets;
    }

    private SparseMatrix<T> Matrix<T>(Work work) where T : struct, IScalar<T>
    {
        PhaseLevels levels = Levels<T>(work);
        int[] offsets = Offsets(levels);
        (EstimateVector<T> atLeast, EstimateVector<T> exactly, _) = queue.Batch.Table<T>(capacity + 1);
        var entries = new Triplets<T>(work);
        void Place(Transition<T>[] block, int jobs, int after, T factor)
        {
            work.Check();
            foreach ((int from, int to, T rate) in block)
            {
                if (jobs != after || from != to)
                    entries.Add(offsets[jobs] + from, offsets[after] + to, rate * factor);
            }
        }

        static Transition<T>[] Rounded(IEnumerable<Transition<Rational>> block) =>
            [.. block.Select(move => new Transition<T>(move.From, move.To, T.FromRational(move.Value)))];
        (Transition<T>[] up, Transition<T>[] local, Transition<T>[] down) = ([], [], []);
        for (int jobs = 0; jobs <= capacity; jobs++)
        {
            if (jobs <= queue.Servers + 1)
                (up, local, down) = (Rounded(levels.Up(jobs)), Rounded(levels.Local(jobs)), Rounded(levels.Down(jobs)));
            Place(local, jobs, jobs, T.One);
            Place(down, jobs, Math.Max(jobs - 1, 0), T.One);
            int room = Math.Max(capacity - jobs, 1);
            for (int size = 1; size <= Math.Min(room, exactly.Length); size++)
                Place(up, jobs, Math.Min(jobs + size, capacity), (size == room ? atLeast : exactly).Values[size - 1]);
        }

        return entries.ToMatrix(offsets[^1], exactly.Roundings + 2);
    }

    /// <summary>At one server, where a job also finds those ahead of it in its own batch.</summary>
    private EstimateVector<T>[] FoundByEachJob<T>(EstimateVector<T>[] byBatch, PhaseLevels levels, Work work)
        where T : struct, IScalar<T>
    {
        (EstimateVector<T> atLeast, _, EstimateVector<T> beyond) = queue.Batch.Table<T>(capacity + 1);
        var fresh = new Rational[levels.Serving(1)];
        foreach ((_, int state, Rational probability) in levels.Pool[0].Starts)
            fresh[state] = probability;
        EstimateVector<T> started = EstimateVector<T>.Of(fresh) * byBatch[0][0];
        EstimateVector<T> Found(int jobs)
        {
            work.Check();
            EstimateVector<T> shares = (jobs == capacity ? beyond : atLeast) / queue.Batch.Mean;
            return Enumerable.Range(0, Math.Min(jobs + 1, shares.Length))
                .Select(ahead => (ahead == jobs && jobs > 0 ? started : byBatch[jobs - ahead]) * shares[ahead])
                .Aggregate((sum, next) => sum + next);
        }

        return [.. Enumerable.Range(0, capacity + 1).Select(Found)];
    }

    /// <summary>A phase of the wait is the number waiting ahead, with the state of the servers.</summary>
    private PhaseLaw<T> Wait<T>(ServerPool pool, EstimateVector<T>[] found, Estimate<T> free, Estimate<T> admitted, Work work)
        where T : struct, IScalar<T>
    {
        int serving = pool[queue.Servers].States.Count;
        int places = capacity - queue.Servers;
        var within = SparseBlock<T>.Of(serving, pool[queue.Servers].Moves);
        var restarts = SparseBlock<T>.Of(serving, pool.Restarts);
        IEnumerable<Transition<T>> Placed(SparseBlock<T> block, int place, int after) =>
            block.Entries.Select(
                move => new Transition<T>((place * serving) + move.From, (after * serving) + move.To, move.Value));
        IEnumerable<Transition<T>> moves = Enumerable.Range(0, places)
            .SelectMany(place => Placed(within, place, place).Concat(place == 0 ? [] : Placed(restarts, place, place - 1)));
        EstimateVector<T> front = restarts.RowSums(work);
        var exits = new T[places * serving];
        front.Values.AsSpan(0, Math.Min(serving, exits.Length)).CopyTo(exits);
        return new(
            free / admitted,
            EstimateVector<T>.Of(found[queue.Servers..capacity].SelectMany(states => states.Estimates)) / admitted,
            new(exits.Length, moves, 1),
            new(exits, front.Roundings),
            work);
    }
}
