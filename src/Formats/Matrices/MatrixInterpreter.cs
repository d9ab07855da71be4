namespace MarkovSolver.Formats;

/// <summary>Decides what chain a file's matrix stands for, and says what it assumed. It refuses rather than guesses.</summary>
internal sealed class MatrixInterpreter<T> where T : struct, IScalar<T>
{
    /// <summary>The miss, relative to a row's size, that is put down to entries rounded to three digits.</summary>
    private const double Rounding = 0.005;

    private const int Percent = 100;

    private readonly MatrixEntries<T> entries;
    private readonly SparseMatrix<T> matrix;
    private readonly WideDouble[] exits;
    private readonly List<string> notes;

    private MatrixInterpreter(MatrixEntries<T> entries, List<string> notes)
    {
        this.entries = entries;
        this.notes = notes;
        matrix = entries.OffDiagonal.ToMatrix(entries.StateCount, EntryCheck.CallerRoundings);
        exits = LargeArray.Uninitialized<WideDouble>(entries.StateCount);
        for (int state = 0; state < exits.Length; state++)
            exits[state] = matrix.ExitRate(state).ToWideDouble();
    }

    private string TransposeAdvice => entries.IsTransposed
        ? "Its rows do: leave out ReadOptions.Transpose."
        : "Its columns do: if they are the states that are left, add ReadOptions.Transpose.";

    private IEnumerable<int> States => Enumerable.Range(0, exits.Length);

    /// <exception cref="ChainFormatException">
    /// The entries make no chain of the kind that the options or the file ask for.
    /// </exception>
    public static MarkovChain<string, T> ToChain(MatrixEntries<T> entries, ReadOptions options, List<string> notes)
    {
        (ChainKind kind, SparseMatrix<T> matrix) = new MatrixInterpreter<T>(entries, notes).Interpret(options);
        if (matrix is SparseMatrix<WideDouble> wide)
            entries.Shares?.Attach(wide, kind);
        int count = entries.StateCount;
        StateSpace<string> states = entries.Names is { } names
            ? new(count, index => names[index])
            : StateSpace.NumberedAsText(count);
        return new(kind, states, matrix);
    }

    private static WideDouble Relative(WideDouble miss, WideDouble size) =>
        miss.IsZero ? 0 : WideDouble.Abs(miss) / size;

    private static string Show(WideDouble value) => value.ToString(10);

    private (ChainKind Kind, SparseMatrix<T> Matrix) Interpret(ReadOptions options)
    {
        int negative = Array.FindIndex(entries.Diagonal, value => value.Sign < 0);
        if (negative >= 0 && (options.Normalize || options.Kind == ChainKind.Dtmc))
        {
            string option = options.Normalize ? "ReadOptions.Normalize" : "ReadOptions.Kind = Dtmc";
            throw entries.Error(negative,
                $"{entries.DescribeRow(negative)} has a negative diagonal entry, as a generator does. Leave out {option}.");
        }

        if (negative >= 0)
            return (ChainKind.Ctmc, AsGenerator());
        if (options.Normalize && options.Kind == ChainKind.Ctmc)
            throw entries.Error(null,
                "ReadOptions.Normalize makes probabilities of counts, so it does not go with ReadOptions.Kind = Ctmc.");
        if (options.Normalize || entries.AreCounts)
            return (ChainKind.Dtmc, AsCounts());

        ChainKind? kind = options.Kind ?? entries.DeclaredKind;
        return kind == ChainKind.Ctmc
            ? (ChainKind.Ctmc, AsRates(isDeclared: entries.DeclaredKind == ChainKind.Ctmc))
            : (ChainKind.Dtmc, AsProbabilities(isCertain: kind is not null));
    }

    private SparseMatrix<T> AsGenerator()
    {
        WideDouble Miss(int state, WideDouble sum) =>
            Relative(sum + Diagonal(state), WideDouble.Max(sum, WideDouble.Abs(Diagonal(state))));
        (int first, int worst, int count) = Survey(state => Miss(state, exits[state]));
        if (count > 0 && ColumnsFitBetter(Miss, Miss(worst, exits[worst])))
            throw entries.Error(worst, $"{SumOf(worst)}, but a generator's rows sum to 0. {TransposeAdvice}");
        if (first >= 0)
        {
            throw entries.Error(first, $"{entries.DescribeRow(first)} has the diagonal entry {Show(Diagonal(first))}, "
                + $"but its other entries sum to {Show(exits[first])}. A generator's rows sum to 0: mend the row.");
        }

        if (count > 0)
            notes.Add($"{Misses(count, worst, 0)} The diagonal was taken from the other entries.");
        return matrix;
    }

    private SparseMatrix<T> AsRates(bool isDeclared)
    {
        if (Array.TrueForAll(entries.Diagonal, value => value.IsZero))
            return matrix;
        if (!isDeclared)
            notes.Add("The diagonal has positive entries. In a CTMC they are self-loops, which change no probability.");
        return WithSelfLoops();
    }

    private SparseMatrix<T> AsProbabilities(bool isCertain)
    {
        // Where most rows are percentages, the faulty one is the one that is not.
        bool IsNearPercent(int state) => WideDouble.Abs(Sum(state) - Percent) < Percent / 10;
        bool arePercent = entries.MayBePercent
            && 2 * States.Count(IsNearPercent) > States.Count(state => !IsEmpty(state));
        int due = arePercent ? Percent : 1;
        WideDouble MissOf(int whole, int state, WideDouble sum) =>
            WideDouble.Abs(sum + Diagonal(state) - whole) / whole;
        bool IsExcused(int state) => IsEmpty(state) && (entries.AllowsEmptyRows || entries.Absorbing.Contains(state));

        (int first, int worst, int count) = Survey(state => IsExcused(state) ? 0 : MissOf(due, state, exits[state]));
        bool ColumnsSumTo(int whole) =>
            ColumnsFitBetter((state, sum) => MissOf(whole, state, sum), MissOf(due, worst, exits[worst]));
        if (count > 0 && (ColumnsSumTo(due) || (first >= 0 && entries.MayBePercent && ColumnsSumTo(Percent))))
            throw entries.Error(worst,
                Invariant($"{SumOf(worst)}, but a transition matrix's rows sum to {due}. {TransposeAdvice}"));
        if (first >= 0)
        {
            string cure = IsEmpty(first)
                ? "If the state is absorbing, put 1 on its diagonal or add ReadOptions.Normalize"
                : "Mend the row, or add ReadOptions.Normalize if the entries are counts or coarsely rounded";
            string rates = isCertain ? "" : "; if they are rates, add ReadOptions.Kind = Ctmc";
            throw entries.Error(first, Invariant($"{SumOf(first)}, not {due}. {cure}{rates}."));
        }

        if (arePercent)
            notes.Add("The rows sum to 100, and were read as percentages." + (isCertain
                ? ""
                : " If they are rates, add ReadOptions.Kind = Ctmc."));
        bool MissesAtAll(int state) =>
            !IsExcused(state) && matrix.ExitRate(state) + entries.Diagonal[state] != T.FromRational(due);
        if (count > 0)
        {
            notes.Add($"{Misses(count, worst, due)} Each was divided by its sum.");
        }
        else if (Scalar.IsExact<T>() && States.Any(MissesAtAll))
        {
            notes.Add(Invariant($"Read exactly, some rows miss {due} in their last digits, and were divided by their sums. ")
                + "For the fractions that were meant, write short decimals or fractions such as 1/3.");
        }

        return AsCounts();
    }

    private SparseMatrix<T> AsCounts()
    {
        int[] empty = [.. States.Where(IsEmpty)];
        foreach (int state in empty)
            entries.Diagonal[state] = T.One;
        int[] unforeseen = Array.FindAll(empty, state => !entries.Absorbing.Contains(state));
        if (unforeseen.Length > 0)
        {
            string more = unforeseen.Length > 1 ? Invariant($" and {unforeseen.Length - 1:N0} more") : "";
            notes.Add($"No transition leaves state {entries.Describe(unforeseen[0])}{more}; taken as absorbing.");
        }

        SparseMatrix<T> unscaled = WithSelfLoops();
        return EntryCheck.ScaleRows(unscaled, (state, sum) =>
        {
            if (unscaled is SparseMatrix<WideDouble> wide)
                entries.Shares?.Divide(wide, state, sum.ToWideDouble());
        });
    }

    private SparseMatrix<T> WithSelfLoops()
    {
        double roundings = Math.Max(matrix.EntryRoundings, EntryCheck.CallerRoundings + entries.DiagonalRoundings);
        return new(matrix.Pattern, matrix.Values, entries.Diagonal, matrix.Largest, roundings);
    }

    /// <summary>The first row that misses by more than rounding (or −1), the worst, and how many miss at all.</summary>
    private (int First, int Worst, int Count) Survey(Func<int, WideDouble> missOf)
    {
        int first = -1;
        int worst = 0;
        int count = 0;
        for (int state = 0; state < exits.Length; state++)
        {
            WideDouble miss = missOf(state);
            if (miss <= EntryCheck.RowTolerance)
                continue;
            if (first < 0 && miss > Rounding)
                first = state;
            if (miss > missOf(worst))
                worst = state;
            count++;
        }

        return (first, worst, count);
    }

    /// <summary>Rows that are nearly right must not hide columns that are quite right.</summary>
    private bool ColumnsFitBetter(Func<int, WideDouble, WideDouble> miss, WideDouble worstRow)
    {
        var sums = new WideDouble[exits.Length];
        for (int entry = 0; entry < matrix.Pattern.EntryCount; entry++)
            sums[matrix.Pattern.Columns[entry]] += matrix.Values[entry].ToWideDouble();
        WideDouble allowed = worstRow > Rounding ? Rounding : EntryCheck.RowTolerance;
        return sums.Select((sum, state) => miss(state, sum)).All(column => column <= allowed);
    }

    private WideDouble Diagonal(int state) => entries.Diagonal[state].ToWideDouble();

    private WideDouble Sum(int state) => exits[state] + Diagonal(state);

    private bool IsEmpty(int state) => exits[state].IsZero && entries.Diagonal[state].IsZero;

    private string SumOf(int state) => $"{entries.DescribeRow(state)} sums to {Show(Sum(state))}";

    private string Misses(int count, int worst, int due)
    {
        string rows = count == 1 ? "One row does" : Invariant($"{count:N0} rows do");
        return Invariant($"{rows} not sum to {due} exactly; the worst, {entries.Describe(worst)}, sums to {Show(Sum(worst))}.");
    }
}
