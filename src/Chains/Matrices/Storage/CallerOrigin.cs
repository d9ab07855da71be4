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
        private const int WorthVectors = 10_000;

        /// <summary>The same in pairs of doubles, which is a hundred times quicker.</summary>
        public override LowParts? LowParts(SparseMatrix<WideDouble> rounded, Work work)
        {
            try
            {
                bool isAsGiven = kind == ChainKind.Ctmc && merged.Count == 0 && unscaled.Count == 0;
                return isAsGiven && matrix.Pattern.EntryCount > WorthVectors
                    ? PrintedShares.Of(matrix, work)
                    : FindLowParts(work);
            }
            catch (NotRefinableException)
            {
                return null;
            }
        }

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

        private LowParts FindLowParts(Work work)
        {
            Dictionary<(int From, int To), Rational> replaced = Replaced(work);
            var printed = new PrintedValues();
            Twofold Exact(int from, int to, WideDouble stored) =>
                replaced.Count > 0 && replaced.TryGetValue((from, to), out Rational given)
                    ? Twofold.Of(given)
                    : printed.Of(stored);

            var shares = new LowParts.Collector(matrix.Pattern.EntryCount, work);
            var row = new Twofold[matrix.Pattern.LongestRow];
            for (int state = 0; state < matrix.StateCount; state++)
            {
                work.Check();
                ReadOnlySpan<int> columns = matrix.Pattern.Row(state);
                EntryValues<WideDouble> values = matrix.RowValues(state);
                for (int k = 0; k < columns.Length; k++)
                    row[k] = Exact(state, columns[k], values[k]);
                if (kind == ChainKind.Dtmc)
                    Normalize(row.AsSpan(0, columns.Length), Exact(state, state, matrix.SelfLoop(state)));
                for (int k = 0; k < columns.Length; k++)
                    shares.Set(matrix.Pattern.RowStart[state] + k, row[k].ShareOver(values[k]));
            }

            return shares.Finish(Roundoff.FromBound<WideDouble>((matrix.Pattern.LongestRow + 8) * Twofold.Error));
        }

        private static void Normalize(Span<Twofold> row, Twofold selfLoop)
        {
            Twofold sum = selfLoop;
            foreach (Twofold entry in row)
                sum += entry;
            Twofold inverse = new Twofold(1, 0) / sum;
            foreach (ref Twofold entry in row)
                entry *= inverse;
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

    /// <summary>The decimals that doubles print as. Most chains have few distinct rates, so the latest are remembered.</summary>
    internal sealed class PrintedValues
    {
        private const int SlotBits = 8;

        private readonly Twofold[] recent = new Twofold[1 << SlotBits];

        public Twofold Of(WideDouble value)
        {
            if (value.IsZero)
                return default;
            ref Twofold slot =
                ref recent[(BitConverter.DoubleToUInt64Bits(value.Mantissa) * 0x9E3779B97F4A7C15) >> (64 - SlotBits)];
            if (slot.High != value)
                slot = new(value, value * (DecimalPowers.PrintedShare(value) ?? throw new NotRefinableException()));
            return slot;
        }
    }

    private sealed class Line<TGiven>(BirthDeathMatrix<TGiven> matrix, Func<TGiven, Work, Rational> meaning)
        : ChainOrigin
        where TGiven : struct, IScalar<TGiven>
    {
        public override bool IsPrintedLine => matrix is BirthDeathMatrix<WideDouble>;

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
