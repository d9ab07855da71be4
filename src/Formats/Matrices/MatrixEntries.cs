using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>The entries of a square matrix as a file gives them, before it is known what kind of chain they make.</summary>
internal sealed class MatrixEntries<T> where T : struct, IScalar<T>
{
    private readonly string source;
    private readonly int[] firstLines;
    private int[]? diagonalRepeats;

    /// <param name="source">What messages call the file.</param>
    /// <param name="stateCount">The number of rows.</param>
    /// <param name="isTransposed">Whether the file's columns are the states that are left.</param>
    /// <param name="solver">Tells whether low parts are wanted.</param>
    /// <param name="arePrinted">Whether the file holds doubles, which come with no shares, and not text.</param>
    public MatrixEntries(string source, int stateCount, bool isTransposed, SolverOptions? solver, bool arePrinted = false)
    {
        this.source = source;
        StateCount = stateCount;
        IsTransposed = isTransposed;
        firstLines = new int[stateCount];
        Diagonal = new T[stateCount];
        OffDiagonal = new() { Shares = EntryShares.AreWanted<T>(solver) ? new(stateCount, arePrinted) : null };
    }

    public int StateCount { get; }

    public bool IsTransposed { get; }

    public Triplets<T> OffDiagonal { get; }

    /// <summary>Null if low parts are not wanted.</summary>
    public EntryShares? Shares => OffDiagonal.Shares;

    public T[] Diagonal { get; }

    /// <summary>The most additions that went into one diagonal entry.</summary>
    public int DiagonalRoundings { get; private set; }

    /// <summary>Null if the states have only their indices.</summary>
    public string[]? Names { get; init; }

    /// <summary>What the file numbers its first row.</summary>
    public int FirstRowNumber { get; init; }

    /// <summary>What the file says that it holds.</summary>
    public ChainKind? DeclaredKind { get; set; }

    /// <summary>Whether a state with no entry at all is meant to be absorbing, as in a list of transitions.</summary>
    public bool AllowsEmptyRows { get; init; }

    /// <summary>The states that are known to be absorbing, and have been noted as such.</summary>
    public HashSet<int> Absorbing { get; init; } = [];

    /// <summary>Whether rows that sum to 100 are percentages.</summary>
    public bool MayBePercent { get; init; }

    /// <summary>Whether the entries are counts, whatever the options say.</summary>
    public bool AreCounts { get; init; }

    /// <summary>Adds the number value · (1 + share). The share counts only if <see cref="Shares"/> are kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, T value, double share, int line)
    {
        if (IsTransposed)
            (row, column) = (column, row);
        if (firstLines[row] == 0)
            firstLines[row] = line;
        if (value.IsZero)
            return;
        if (row == column)
        {
            AddToDiagonal(row, value, share);
            return;
        }

        if (value.Sign < 0)
            throw Negative(row, column, value, line);
        OffDiagonal.Add(row, column, value);
        Shares?.Set(OffDiagonal.Count - 1, share);
    }

    /// <summary>A state as a message names it.</summary>
    public string Describe(int state)
    {
        if (Names is not null)
            return Source.Quote(Names[state]);
        return FirstRowNumber == 0 ? Invariant($"{state}") : Invariant($"{state + FirstRowNumber} (state {state})");
    }

    public string DescribeRow(int state) => $"{(IsTransposed ? "Column" : "Row")} {Describe(state)}";

    public ChainFormatException Error(int? state, string cause) =>
        new(source, state is { } row && !IsTransposed ? firstLines[row] : 0, cause);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToDiagonal(int state, T value, double share)
    {
        int repeats = 0;
        if (!Diagonal[state].IsZero)
        {
            diagonalRepeats ??= new int[StateCount];
            repeats = ++diagonalRepeats[state];
            DiagonalRoundings = Math.Max(DiagonalRoundings, repeats);
        }

        Shares?.AddLoop(state, Diagonal[state].ToWideDouble(), value.ToWideDouble(), share, repeats + 1);
        Diagonal[state] += value;
    }

    private ChainFormatException Negative(int row, int column, T value, int line) => new(source, line,
        $"The entry from {Describe(row)} to {Describe(column)} is {value.ToString(15)}. "
        + "Only the diagonal of a generator may be negative.");
}
