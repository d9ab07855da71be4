namespace MarkovSolver.Formats;

/// <summary>
/// Makes a chain of a matrix in memory, as <see cref="ChainFile"/> does of one in a file: a generator gives a CTMC, and a
/// stochastic matrix a DTMC. A double means the decimal that it prints as. The arrays are copied.
/// </summary>
/// <example>
/// <code>
/// LabeledChain&lt;WideDouble&gt; weather = ChainMatrix.Dense(2, [0.9, 0.1, 0.5, 0.5]).ToChain&lt;WideDouble&gt;(["Dry", "Wet"]);
/// </code>
/// </example>
public sealed class ChainMatrix
{
    private const string Name = "matrix";

    private readonly int stateCount;
    private readonly double[] values;

    // Null for a dense matrix.
    private readonly int[]? rowStarts;
    private readonly int[]? columns;

    private ChainMatrix(int stateCount, ReadOnlySpan<double> values, int[]? rowStarts, int[]? columns)
    {
        if (stateCount is < 1 or > Limits.MaxStates)
            throw Error(Invariant($"It has {stateCount:N0} rows, but a chain has from 1 to {Limits.MaxStates:N0} states."));
        (this.stateCount, this.rowStarts, this.columns) = (stateCount, rowStarts, columns);
        this.values = LargeArray.Uninitialized<double>(values.Length);
        values.CopyTo(this.values);
    }

    /// <summary>From all entries, row by row.</summary>
    /// <exception cref="ChainFormatException">Their number is not the square of that of the states.</exception>
    public static ChainMatrix Dense(int stateCount, ReadOnlySpan<double> entries) =>
        entries.Length == (long)stateCount * stateCount
        ? new(stateCount, entries, null, null)
        : throw Error(Invariant($"{entries.Length:N0} entries make no square matrix of {stateCount:N0} rows."));

    /// <summary>From compressed sparse rows. Columns may come in any order, and repeats add up.</summary>
    /// <param name="rowStarts">Where each row's entries start, and then where the last ends.</param>
    /// <param name="columns">Each entry's column, from 0.</param>
    /// <param name="values">Its value.</param>
    /// <exception cref="ChainFormatException">The arrays do not fit together.</exception>
    public static ChainMatrix Sparse(ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        bool isSound = rowStarts is [0, ..] && rowStarts[^1] == columns.Length && columns.Length == values.Length;
        for (int row = 1; row < rowStarts.Length; row++)
            isSound &= rowStarts[row] >= rowStarts[row - 1];
        if (!isSound)
            throw Error("The rows' starts must rise from 0 to the number of entries.");
        if (columns.IndexOfAnyExceptInRange(0, Math.Max(0, rowStarts.Length - 2)) is int stray and >= 0)
            throw Error(Invariant($"An entry has the column {columns[stray]}, but there are {rowStarts.Length - 1:N0} rows."));
        return new(rowStarts.Length - 1, values, rowStarts.ToArray(), columns.ToArray());
    }

    /// <summary>The chain.</summary>
    /// <param name="names">The states' names; by default their indices.</param>
    /// <param name="options">The kind, whether to transpose or normalise, and the limits.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ChainFormatException">The entries make no chain, or the names do not suit them.</exception>
    public LabeledChain<T> ToChain<T>(
        IReadOnlyList<string>? names = null, ReadOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        options ??= new();
        if (names is not null && names.Count != stateCount)
            throw Error(Invariant($"There are {names.Count:N0} names for {stateCount:N0} states."));
        if (names is not null && Repeats.First(names, name => name) is { } twice)
            throw Error($"Two states are called {Source.Quote(twice)}.");
        List<string> notes = [];
        MarkovChain<string, T> chain = Build<T>(names?.ToArray(), options, notes, new Work(options.Solver, cancellationToken));
        return new LabeledChain<T>(chain, notes, options).WithOrigin(new Origin(this, options));
    }

    private static ChainFormatException Error(string cause) => new(Name, 0, cause);

    private MarkovChain<string, T> Build<T>(string[]? names, ReadOptions options, List<string> notes, Work work)
        where T : struct, IScalar<T>
    {
        var memory = new ReadingMemory(work);
        EntrySink<T>.Admit(stateCount, Math.Max(values.Length, stateCount), memory, Error);
        var entries = new MatrixEntries<T>(Name, stateCount, options.Transpose, work.Options, arePrinted: true) { Names = names };
        var sink = new EntrySink<T>(entries, memory);
        sink.Expect(values.Length - values.AsSpan().Count(0.0), isCredible: true);
        for (int row = 0; row < stateCount; row++)
        {
            work.Check();
            int first = rowStarts?[row] ?? row * stateCount;
            for (int entry = first, end = rowStarts?[row + 1] ?? first + stateCount; entry < end; entry++)
            {
                int column = columns?[entry] ?? entry - first;
                if (!double.IsFinite(values[entry]))
                    throw Error(Invariant(
                        $"Row {row}, column {column} is {values[entry]}. Rates and probabilities must be finite."));
                if (values[entry] != 0)
                    sink.Add(row, column, NpyArray.Meant<T>(values[entry]), share: 0, line: 0);
            }
        }

        return sink.ToChain(options, notes);
    }

    private sealed class Origin(ChainMatrix matrix, ReadOptions options) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => matrix.Build<T>(null, options, [], work).Matrix;
    }
}
