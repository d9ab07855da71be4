namespace MarkovSolver.Models;

/// <summary>MAP/PH/c, whose levels repeat from c jobs on.</summary>
internal sealed class PhaseQueue(QueueSpec queue) : QueueFamily
{
    private const string Reason = "The levels repeat once every server is busy, so each is the one before times a matrix R.";

    /// <summary>About what a state of the boundary takes, with its exact rates.</summary>
    private const double BytesPerState = 2000;

    private (PhaseLevels Levels, LevelBlocks Blocks, int[] Offsets)? built;

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        Elementary.BitsOf<T>(() => "the root of a matrix quadratic");
        (double phases, double below) = PhaseLevels.Count(queue);
        MatrixGeometric<T>.CheckSize(phases, rising: 0, work);
        work.CheckMemory(below * BytesPerState, $"The {Limits.Roughly(below)} states with a server free");
        (PhaseLevels levels, LevelBlocks blocks, int[] offsets) = built ??= Build(work);

        int servers = queue.Servers;
        var solution = new MatrixGeometric<T>(blocks, work);
        EstimateVector<T> At(long jobs) => jobs < servers
            ? solution.Boundary[offsets[jobs]..offsets[jobs + 1]]
            : solution.Level(jobs - servers + 1, work);
        Estimate<T> Seen(long jobs) => At(jobs).Dot(levels.ArrivalRates<T>((int)Math.Min(jobs, servers))) / queue.Lambda;
        EstimateVector<T> Queued(EstimateVector<T> row) => solution.Above(solution.SumOfRow(row, work), 1, work);
        EstimateVector<T> first = Queued(solution.Repeating);
        var tail =
            new TailMoments<T>(solution.Repeating.Sum(), first.Sum(), () => first.Sum() + (Queued(first).Sum() * (Rational)2));
        var wait = new Lazy<PhaseLaw<T>>(
            () => Wait(levels, solution, Total(Enumerable.Range(0, servers).Select(jobs => Seen(jobs))), work));
        return new()
        {
            Method = SolverMethod.MatrixGeometric,
            Reason = Reason,
            Present = new([.. Enumerable.Range(0, servers).Select(jobs => At(jobs).Sum())], tail, jobs => At(jobs).Sum()),
            Seen = Seen,
            Offered = queue.Lambda,
            Delayed = solution.Repeating.Dot(levels.ArrivalRates<T>(servers)) / queue.Lambda,
            SquaredWait = () => wait.Value.SecondMoment,
            Wait = () => wait.Value,
            Stay = () => wait.Value.Then(queue.Service.Form.Phases!().Law<T>(work)),
            FarRoundings = solution.FarRoundings,
        };
    }

    private (PhaseLevels Levels, LevelBlocks Blocks, int[] Offsets) Build(Work work)
    {
        var levels = new PhaseLevels(queue, work);
        int servers = queue.Servers;
        int[] offsets = new int[servers + 1];
        for (int jobs = 0; jobs < servers; jobs++)
            offsets[jobs + 1] = offsets[jobs] + levels.Width(jobs);
        static IEnumerable<Transition<Rational>> Placed(IEnumerable<Transition<Rational>> moves, int row, int column) =>
            moves.Select(move => new Transition<Rational>(row + move.From, column + move.To, move.Value));

        List<Transition<Rational>> boundary = [];
        for (int jobs = 0; jobs < servers; jobs++)
        {
            work.Check();
            boundary.AddRange(Placed(levels.Local(jobs), offsets[jobs], offsets[jobs]));
            if (jobs == 0)
                continue;
            boundary.AddRange(Placed(levels.Up(jobs - 1), offsets[jobs - 1], offsets[jobs]));
            boundary.AddRange(Placed(levels.Down(jobs), offsets[jobs], offsets[jobs - 1]));
        }

        var blocks = new LevelBlocks(
            offsets[servers],
            levels.Width(servers),
            [.. boundary],
            [.. Placed(levels.Up(servers - 1), offsets[servers - 1], 0)],
            [.. Placed(levels.Down(servers), 0, offsets[servers - 1])],
            [.. levels.Up(servers)],
            [.. levels.Local(servers)],
            [.. levels.Down(servers + 1)]);
        return (levels, blocks, offsets);
    }

    /// <summary>
    /// P(W &gt; t) = π(c) e^(Tt) v, where T is the servers' moves plus R times the block down, and v = (I − R)⁻¹ d / λ for the
    /// arrival rates d. Scaling each phase by v makes T the generator of a chain, on the phases in which jobs arrive.
    /// </summary>
    private PhaseLaw<T> Wait<T>(PhaseLevels levels, MatrixGeometric<T> solution, Estimate<T> atOnce, Work work)
        where T : struct, IScalar<T>
    {
        int servers = queue.Servers;
        EstimateVector<T> rates = levels.ArrivalRates<T>(servers) / queue.Lambda;
        EstimateVector<T> scale = solution.SumOfColumn(rates, work);
        EstimateVector<T> ending = SparseBlock<T>.Of(rates.Length, levels.Down(servers + 1)).RowSums(work);
        int[] kept = [.. Enumerable.Range(0, rates.Length).Where(phase => !rates.Values[phase].IsZero)];
        int[] places = Indices.Scatter<int>([.. Enumerable.Range(0, kept.Length)], kept, rates.Length);
        IEnumerable<Transition<T>> moves = SparseBlock<T>.Of(rates.Length, levels.ServerMoves(servers)).Entries
            .Concat(solution.Returns.Entries)
            .Where(move => move.From != move.To && !rates.Values[move.From].IsZero && !rates.Values[move.To].IsZero)
            .Select(move => new Transition<T>(
                places[move.From], places[move.To], move.Value * scale.Values[move.To] / scale.Values[move.From]));
        return new(
            atOnce,
            EstimateVector<T>.Of(kept.Select(phase => solution.First[phase] * scale[phase])),
            new(kept.Length, moves, solution.Returns.Roundings + (2 * scale.Roundings) + 3),
            EstimateVector<T>.Of(kept.Select(phase => rates[phase] * ending[phase] / scale[phase])),
            work);
    }
}
