namespace MarkovSolver.Chains;

/// <summary>
/// The origins of the chains that callers build. A caller's double stands for the decimal that it prints as. What a longer float
/// stands for is not known, so a chain that was given in those has no origin, and its bounds stay as they are.
/// </summary>
internal static class CallerOrigin
{
    /// <summary>What <see cref="OfEntries"/> needs to be kept while the matrix is built; null if it needs nothing.</summary>
    public static RawEntries<T>? NewRawEntries<T>(MemoryAccount memory) where T : struct, IScalar<T> =>
        typeof(T) == typeof(WideDouble) ? new(memory) : null;

    public static ChainOrigin? OfEntries<T>(ChainKind kind, SparseMatrix<T> matrix, RawEntries<T>? raw)
        where T : struct, IScalar<T> =>
        matrix is SparseMatrix<WideDouble> wide && raw is RawEntries<WideDouble> { IsComplete: true } kept
            ? new Entries(kind, wide, kept.Merged, kept.Unscaled)
            : null;

    public static ChainOrigin? OfRuns<T>(BirthDeathMatrix<T> matrix) where T : struct, IScalar<T> =>
        matrix is BirthDeathMatrix<WideDouble> wide ? new Line<WideDouble>(wide, Meaning) : null;

    public static ChainOrigin OfExactRuns(BirthDeathMatrix<Rational> matrix) =>
        new Line<Rational>(matrix, (rate, _) => rate);

    public static ChainOrigin OfLaws<T>(SkipFreeMatrix<T> matrix) where T : struct, IScalar<T> =>
        new Laws(matrix.StateCount, matrix.Jump, matrix.FirstJump, matrix.IsMirrored);

    private static Rational Meaning(WideDouble entry, Work work)
    {
        work.Check();

        // Outside a double's range the power of ten is long.
        if (!entry.FitsDouble)
            work.Spend(ExactWork.Seconds(1, Math.Abs(entry.BinaryExponent)));
        return entry.ToPrinted() ?? throw new NotRefinableException();
    }

    private sealed class Entries(
        ChainKind kind,
        SparseMatrix<WideDouble> matrix,
        List<Transition<WideDouble>> merged,
        List<Transition<WideDouble>> unscaled) : ChainOrigin
    {
        /// <summary>Merges and scales in fractions, so that each entry is rounded once.</summary>
        protected override TransitionMatrix<T> Build<T>(Work work)
        {
            Dictionary<(int From, int To), Rational> replaced = Replaced(work);
            Rational Exact(int from, int to, WideDouble stored) =>
                replaced.TryGetValue((from, to), out Rational given) ? given : Meaning(stored, work);

            var builder = new SparseMatrixBuilder<T>(entryRoundings: 1, matrix.Pattern.EntryCount + 1, work);
            var row = new Rational[matrix.Pattern.LongestRow + 1];
            for (int state = 0; state < matrix.StateCount; state++)
            {
                ReadOnlySpan<int> columns = matrix.Pattern.Row(state);
                for (int k = 0; k < columns.Length; k++)
                    row[k] = Exact(state, columns[k], matrix.RowValues(state)[k]);
                row[columns.Length] = Exact(state, state, matrix.SelfLoop(state));
                Rational sum = kind == ChainKind.Dtmc ? Summation<Rational>.Of(row.AsSpan(0, columns.Length + 1)) : 1;
                for (int k = 0; k <= columns.Length; k++)
                {
                    work.Check();
                    Rational scaled = sum == 1 ? row[k] : row[k] / sum;
                    builder.Add(k < columns.Length ? columns[k] : state, T.FromRational(scaled));
                }

                builder.EndRow();
            }

            return builder.Build();
        }

        private Dictionary<(int From, int To), Rational> Replaced(Work work)
        {
            Dictionary<(int From, int To), Rational> replaced = [];
            foreach ((int from, int to, WideDouble part) in merged)
                replaced[(from, to)] = replaced.GetValueOrDefault((from, to)) + Meaning(part, work);
            foreach ((int from, int to, WideDouble entry) in unscaled)
                replaced.TryAdd((from, to), Meaning(entry, work));
            return replaced;
        }
    }

    private sealed class Line<TGiven>(BirthDeathMatrix<TGiven> matrix, Func<TGiven, Work, Rational> meaning)
        : ChainOrigin
        where TGiven : struct, IScalar<TGiven>
    {
        protected override TransitionMatrix<T> Build<T>(Work work) =>
            matrix.Convert(rate => T.FromRational(meaning(rate, work)), work);
    }

    private sealed class Laws(int stateCount, CountDistribution jump, CountDistribution firstJump, bool isMirrored)
        : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) =>
            new SkipFreeMatrix<T>(stateCount, jump, firstJump, isMirrored);
    }
}
