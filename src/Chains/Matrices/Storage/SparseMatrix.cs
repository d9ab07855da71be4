namespace MarkovSolver.Chains;

/// <summary>Positive off-diagonal entries in compressed rows. Self-loops stand apart, as no solver reads them.</summary>
internal sealed class SparseMatrix<T>(
    SparsePattern pattern, EntryValues<T> values, T[]? selfLoops, T largest, double entryRoundings)
    : TransitionMatrix<T>
    where T : struct, IScalar<T>
{
    private Func<Work, LowParts?>? findLowParts;
    private LowParts? lowParts;

    public SparsePattern Pattern { get; } = pattern;

    public EntryValues<T> Values { get; } = values;

    /// <summary>Null if there are none.</summary>
    public T[]? SelfLoops { get; } = selfLoops;

    /// <summary>The largest off-diagonal entry.</summary>
    public T Largest { get; } = largest;

    /// <summary>How far an entry may be from the number it stands for.</summary>
    public double EntryRoundings { get; } = entryRoundings;

    /// <summary>The same up to a factor common to its row, which drops out where a DTMC's rows are normalised again.</summary>
    public double RatioRoundings { get; init; } = entryRoundings;

    public override int StateCount => Pattern.StateCount;

    /// <summary>What the entries' own errors can do to a result, by the Markov chain tree theorem.</summary>
    public double InheritedRoundings => 2.0 * StateCount * EntryRoundings;

    /// <summary>Covers the entries' errors and the arithmetic in <see cref="Flow"/> and <see cref="ExitRate"/>.</summary>
    public double RowRoundings => EntryRoundings + Summation<T>.Roundings(Pattern.LongestRow) + 1;

    public EntryValues<T> RowValues(int state) =>
        Values.Slice(Pattern.RowStart[state], Pattern.RowStart[state + 1] - Pattern.RowStart[state]);

    public T SelfLoop(int state) => SelfLoops is null ? T.Zero : SelfLoops[state];

    /// <summary>The total rate, or probability, of leaving a state.</summary>
    public T ExitRate(int state)
    {
        EntryValues<T> row = RowValues(state);
        if (row.Codes is null)
            return Summation<T>.Of(row.Plain);
        var sum = default(Summation<T>);
        for (int k = 0; k < row.Length; k++)
            sum.Add(row[k]);
        return sum.Total;
    }

    public override SparseMatrix<T> ToSparse(Work work) => this;

    /// <summary>What rounding to doubles took from the entries. It is worked out when first needed.</summary>
    public LowParts LowParts(Work work)
    {
        if (lowParts is not null)
            return lowParts;
        LowParts? found = null;
        if (EntryRoundings > 0 && this is SparseMatrix<WideDouble> wide)
            found = findLowParts is null ? Origin?.LowParts(wide, work) : findLowParts(work);
        return lowParts = found is not null && found.Roundings < EntryRoundings ? found : new(null, EntryRoundings);
    }

    /// <summary>Tells a matrix that has just been built how to find its low parts, and returns it.</summary>
    public SparseMatrix<T> WithLowParts(Func<Work, LowParts?> find)
    {
        findLowParts = find;
        return this;
    }

    /// <summary>The same for one that was made of another's rows.</summary>
    public SparseMatrix<T> MadeOf(SparseMatrix<T> whole, RowRule rule) =>
        this is SparseMatrix<WideDouble> part && whole is SparseMatrix<WideDouble> source
            ? WithLowParts(work => Chains.LowParts.Inherited(part, source, rule, work))
            : this;

    /// <summary>The rate from a state into a set, or the sum of its rates weighted by a function of their targets.</summary>
    public T Flow(int state, Func<int, T> weight)
    {
        var sum = default(Summation<T>);
        for (int entry = Pattern.RowStart[state]; entry < Pattern.RowStart[state + 1]; entry++)
        {
            T factor = weight(Pattern.Columns[entry]);
            if (!factor.IsZero)
                sum.Add(Values[entry] * factor);
        }

        return sum.Total;
    }

    /// <summary>The same chain with the marked states made absorbing.</summary>
    public SparseMatrix<T> Stop(bool[] isStopped, ChainKind kind, Work? work = null)
    {
        var builder = new SparseMatrixBuilder<T>(EntryRoundings, Pattern.EntryCount + 1, work);
        for (int state = 0; state < StateCount; state++)
        {
            int end = Pattern.RowStart[isStopped[state] ? state : state + 1];
            for (int entry = Pattern.RowStart[state]; entry < end; entry++)
                builder.Add(Pattern.Columns[entry], Values[entry]);
            if (kind == ChainKind.Dtmc)
                builder.Add(state, isStopped[state] ? T.One : SelfLoop(state));
            builder.EndRow();
        }

        return WithSameRows(builder.Build()).MadeOf(this, RowRule.Same);
    }

    /// <summary>
    /// The chain on a closed set of states, numbered in the order given. <paramref name="local"/> maps each to its new number.
    /// </summary>
    public SparseMatrix<T> Restrict(ReadOnlySpan<int> states, int[] local, Work? work = null)
    {
        var builder = new SparseMatrixBuilder<T>(EntryRoundings, work: work);
        foreach (int state in states)
        {
            for (int entry = Pattern.RowStart[state]; entry < Pattern.RowStart[state + 1]; entry++)
                builder.Add(local[Pattern.Columns[entry]], Values[entry]);
            builder.Add(builder.RowCount, SelfLoop(state));
            builder.EndRow();
        }

        int[] rows = states.ToArray();
        return WithSameRows(builder.Build()).MadeOf(this, new(row => rows[row], column => local[column]));
    }

    /// <summary>
    /// The chain on some states, in the order given, and one more that takes all other transitions and is never left.
    /// </summary>
    public SparseMatrix<T> Within(int[] states, ChainKind kind, Work work)
    {
        Dictionary<int, int> places = states.Index().ToDictionary(state => state.Item, state => state.Index);
        var builder = new SparseMatrixBuilder<T>(EntryRoundings, work: work);
        foreach (int state in states)
        {
            for (int entry = Pattern.RowStart[state]; entry < Pattern.RowStart[state + 1]; entry++)
                builder.Add(places.GetValueOrDefault(Pattern.Columns[entry], states.Length), Values[entry]);
            builder.Add(builder.RowCount, SelfLoop(state));
            builder.EndRow();
        }

        builder.Add(states.Length, kind == ChainKind.Dtmc ? T.One : T.Zero);
        builder.EndRow();
        return builder.Build().MadeOf(this, new(row => states[row], column => places.GetValueOrDefault(column, states.Length)));
    }

    /// <summary>Whole rows of this matrix keep their ratios.</summary>
    private SparseMatrix<T> WithSameRows(SparseMatrix<T> part) =>
        new(part.Pattern, part.Values, part.SelfLoops, part.Largest, part.EntryRoundings)
        {
            RatioRoundings = RatioRoundings + (part.EntryRoundings - EntryRoundings),
        };
}
