namespace MarkovSolver.Chains;

/// <summary>
/// Solves an absorbing block whose sink is rare, through one whose sink is near: the transitions into a busy state are sent
/// to the sink too. A run of the first is a row of runs of the second, so its answers are sums of positives of theirs.
/// </summary>
internal sealed class RegeneratingSolver : IBalanceSolver<WideDouble>
{
    private readonly SparseMatrix<WideDouble> matrix;
    private readonly int pin;
    private readonly Work work;
    private readonly IBalanceSolver<WideDouble> cycles;

    /// <param name="matrix">The block, with the sink as its last state.</param>
    /// <param name="pin">The busy state.</param>
    /// <param name="createSolver">Makes the solver of the other block.</param>
    /// <param name="work">For limits and cancellation.</param>
    public RegeneratingSolver(
        SparseMatrix<WideDouble> matrix,
        int pin,
        Func<SparseMatrix<WideDouble>, IBalanceSolver<WideDouble>> createSolver,
        Work work)
    {
        this.matrix = matrix;
        this.pin = pin;
        this.work = work;
        cycles = createSolver(Redirected());
    }

    private int Sink => matrix.StateCount - 1;

    /// <summary>From each state, the probability of entering the pin before the sink.</summary>
    private Solution<WideDouble> Returns =>
        field ??= cycles.SolveRight(RatesInto(pin)).Plus(matrix.EntryRoundings);

    /// <summary>From the pin, the time in each state during one cycle.</summary>
    private Solution<WideDouble> Cycle =>
        field ??= cycles.SolveLeft(Indices.Scatter([WideDouble.One], [pin], matrix.StateCount));

    /// <summary>The probability that a cycle ends in the sink.</summary>
    private Count Escape => field ??= FlowInto(Sink, Cycle);

    public Solution<WideDouble> Stationary() => throw new InvalidOperationException("An absorbing block has none.");

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => FromLeft(cycles.SolveLeft(c));

    public Solution<WideDouble> SolveRight(WideDouble[] b) => FromRight(cycles.SolveRight(b));

    public Solution<WideDouble> SolveRough(WideDouble[] given, bool fromLeft)
    {
        Solution<WideDouble> first = cycles.SolveRough(given, fromLeft);
        return fromLeft ? FromLeft(first) : FromRight(first);
    }

    public void Dispose() => cycles.Dispose();

    /// <summary>Whatever enters the pin starts 1 / escape cycles on average.</summary>
    private Solution<WideDouble> FromLeft(Solution<WideDouble> first) => AddCycles(first, FlowInto(pin, first), Cycle);

    /// <summary>The pin earns one cycle's reward over the escape, and a run that enters it earns that too.</summary>
    private Solution<WideDouble> FromRight(Solution<WideDouble> first) =>
        AddCycles(first, new(first.Values[pin], first.Provenance.Roundings), Returns);

    /// <summary>first + weight / escape · later, in the place of the first.</summary>
    private Solution<WideDouble> AddCycles(Solution<WideDouble> first, Count weight, Solution<WideDouble> later)
    {
        WideDouble factor = weight.Value / Escape.Value;
        WideDouble[] values = first.Values;
        for (int state = 0; state < Sink; state++)
        {
            work.Tick<WideDouble>(state);
            values[state] += factor * later.Values[state];
        }

        // The weight has the first's error at least. Then come a quotient, a product and a sum.
        double roundings = weight.Roundings + Escape.Roundings + later.Provenance.Roundings + 3;
        return new(values, new(first.Provenance.Method, first.Provenance.Reason, roundings));
    }

    /// <summary>
    /// The sum is carried in two doubles, so it costs a rounding for the products, one at the end, and a trifle.
    /// </summary>
    private Count FlowInto(int target, Solution<WideDouble> times)
    {
        const double Trifle = 0.01;
        Twofold flow = default;
        for (int state = 0; state < Sink; state++)
        {
            work.Tick<WideDouble>(state);
            if (EntryInto(state, target) is int entry and >= 0)
                flow += new Twofold(times.Values[state] * matrix.Values[entry], 0);
        }

        return new(flow.High, times.Provenance.Roundings + matrix.EntryRoundings + 2 + Trifle);
    }

    private WideDouble[] RatesInto(int target)
    {
        WideDouble RateFrom(int state) => EntryInto(state, target) is int entry and >= 0 ? matrix.Values[entry] : 0;
        return Vectors.Tabulate(matrix.StateCount, RateFrom, work);
    }

    /// <summary>The entry from a state to the target, or −1. Most rows end before it or start after it.</summary>
    private int EntryInto(int state, int target)
    {
        ReadOnlySpan<int> row = matrix.Pattern.Row(state);
        return row.IsEmpty || row[0] > target || row[^1] < target ? -1 : matrix.Pattern.Find(state, target);
    }

    private SparseMatrix<WideDouble> Redirected()
    {
        int from = pin;
        int to = Sink;
        var builder = new SparseMatrixBuilder<WideDouble>(matrix.EntryRoundings, matrix.Pattern.EntryCount + 1, work);
        builder.ReserveRows(matrix.StateCount);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            {
                int next = matrix.Pattern.Columns[entry];
                builder.Add(next == from ? to : next, matrix.Values[entry]);
            }

            builder.EndRow();
        }

        return builder.Build().MadeOf(matrix, new(row => row, column => column == from ? to : column));
    }

    /// <summary>A positive number and its roundings.</summary>
    private sealed record Count(WideDouble Value, double Roundings);
}
