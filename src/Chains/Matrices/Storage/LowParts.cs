using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// What rounding took from the off-diagonal entries of a matrix in doubles: entry e stands for value · (1 + Shares[e]).
/// A residual that includes them is that of the chain as it was given, decimals and all.
/// </summary>
/// <param name="Shares">By entry, or by code if there are codes; null if all are zero.</param>
/// <param name="Roundings">
/// How far an entry may still be from what it stands for: some 1e-7, or the matrix's own count if that is all that is known.
/// </param>
internal sealed record LowParts(float[]? Shares, double Roundings)
{
    private static readonly double Unit = WideDouble.UnitRoundoff.ToDouble();

    /// <summary>Those of the matrix, or null.</summary>
    public EntryCodes? Codes { get; init; }

    public double this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Shares is null ? 0 : Shares[Codes is null ? entry : Codes[entry]];
    }

    /// <summary>Of a matrix whose entries were rounded from these.</summary>
    public static LowParts Between(SparseMatrix<WideDouble> matrix, SparseMatrix<Quad> precise, Work work)
    {
        var shares = new Collector(matrix.Pattern.EntryCount, work);
        for (int entry = 0; entry < matrix.Pattern.EntryCount; entry++)
        {
            work.Check();
            WideDouble value = matrix.Values[entry];
            Quad excess = precise.Values[entry] - Scalar.Convert<WideDouble, Quad>(value);
            shares.Set(entry, (excess.ToWideDouble() / value).ToDouble());
        }

        return shares.Finish(Roundoff.FromBound<WideDouble>(Roundoff.ToBound<Quad>(precise.EntryRoundings + 2)));
    }

    /// <summary>Of a matrix that was made of another's rows.</summary>
    /// <param name="part">The matrix that was made.</param>
    /// <param name="whole">The one it was made of.</param>
    /// <param name="rule">How.</param>
    /// <param name="work">For limits and cancellation.</param>
    public static LowParts Inherited(SparseMatrix<WideDouble> part, SparseMatrix<WideDouble> whole, RowRule rule, Work work)
    {
        LowParts inherited = whole.LowParts(work);
        Twofold factor = Twofold.Of(rule.Factor);
        Twofold added = Twofold.Of(rule.Added);
        bool isCopy = rule.Factor == 1 && part.EntryRoundings == whole.EntryRoundings && added.Low.IsZero;
        if (isCopy && inherited.Shares is null)
            return inherited;

        var shares = new Collector(part.Pattern.EntryCount, work);
        var sums = new Twofold[part.Pattern.LongestRow];
        for (int row = 0; row < part.StateCount; row++)
        {
            work.Check();
            ReadOnlySpan<int> columns = part.Pattern.Row(row);
            if (columns.IsEmpty)
                continue;
            Array.Clear(sums, 0, columns.Length);
            int source = rule.RowOf(row);
            for (int entry = whole.Pattern.RowStart[source]; entry < whole.Pattern.RowStart[source + 1]; entry++)
            {
                int place = columns.BinarySearch(rule.ColumnOf(whole.Pattern.Columns[entry]));
                if (place < 0)
                    continue;
                var exact = new Twofold(whole.Values[entry], whole.Values[entry] * inherited[entry]);
                exact = rule.Factor == 1 ? exact : exact * factor;
                sums[place] = sums[place].High.IsZero ? exact : sums[place] + exact;
            }

            if (!added.High.IsZero)
                sums[columns.Length - 1] += added;
            for (int place = 0; place < columns.Length; place++)
                shares.Set(part.Pattern.RowStart[row] + place, sums[place].ShareOver(part.RowValues(row)[place]));
        }

        return shares.Finish(inherited.Roundings + ((whole.Pattern.LongestRow + 4) * Twofold.Error / Unit));
    }

    /// <summary>Gathers shares, and takes memory only once one is not zero.</summary>
    internal sealed class Collector(int entryCount, Work work)
    {
        private float[]? shares;
        private double largestLoss;

        public void Set(int entry, double share)
        {
            if (share == 0)
                return;
            if (shares is null)
            {
                work.CheckMemory(4.0 * entryCount, "The low parts of the rates");
                shares = LargeArray.Zeroed<float>(entryCount);
            }

            shares[entry] = (float)share;
            largestLoss = Math.Max(largestLoss, Math.Abs(share - shares[entry]) + (4 * Unit * Math.Abs(share)));
        }

        /// <param name="roundings">The error of the exact entries that the shares were taken from.</param>
        public LowParts Finish(double roundings) => new(shares, roundings + (1.01 * largestLoss / Unit));
    }
}

/// <summary>
/// How a matrix was made of another's rows. Entries that land in one column add up, and those on the diagonal are dropped.
/// </summary>
/// <param name="RowOf">The row that each row came from.</param>
/// <param name="ColumnOf">The column that each column went to.</param>
internal sealed record RowRule(Func<int, int> RowOf, Func<int, int> ColumnOf)
{
    public static RowRule Same { get; } = new(state => state, state => state);

    /// <summary>What every entry was multiplied by.</summary>
    public Rational Factor { get; init; } = 1;

    /// <summary>What was added to the last column of every row that is not empty.</summary>
    public Rational Added { get; init; }
}
