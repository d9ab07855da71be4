using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Follows what rounding to doubles took from a reader's numbers while they are sorted, merged and scaled, and so has the
/// <see cref="LowParts"/> of the matrix with no second reading. A number is its value · (1 + share). One share that is NaN, for
/// not known, leaves the work to the matrix's origin. Memory is taken only once a share is not zero.
/// </summary>
/// <param name="stateCount">The number of rows.</param>
/// <param name="arePrinted">
/// Whether the input is doubles, which stand for the decimals that they print as. Then a stored zero means "as printed", and is
/// worked out only when it is needed.
/// </param>
internal sealed class EntryShares(int stateCount, bool arePrinted)
{
    /// <summary>Stands for a share of zero where zero has another meaning.</summary>
    private const double Negligible = 1e-37;

    private const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>From here on a value may be a whole number that was rounded, and not what it prints as.</summary>
    private const double LargestWhole = 1L << 53;

    /// <summary>A double's unit roundoff.</summary>
    private const double Unit = 1.0 / (1L << 53);

    private readonly CallerOrigin.PrintedValues? printed = arePrinted ? new() : null;
    private float[]? shares;
    private double[]? loopShares;
    private int capacity;
    private int mostParts = 1;
    private bool hasNegativeLoop;

    // The most that storing a share as a float has lost, at each of the three stages.
    private double givenLoss;
    private double mergedLoss;
    private double scaledLoss;

    /// <summary>By entry; null while all are zero.</summary>
    public float[]? Stored => shares;

    /// <summary>How far, relative to it, a number may be from value · (1 + share).</summary>
    private double Error => givenLoss + mergedLoss + scaledLoss + (Math.Pow(mostParts + 2.0, 2) * Twofold.Error);

    public static bool AreWanted<T>(SolverOptions? options) => typeof(T) == typeof(WideDouble) && options?.Certify != false;

    public void Reserve(int entries)
    {
        capacity = entries;
        if (shares is not null)
            Array.Resize(ref shares, entries);
    }

    /// <summary>Gives up, as for a share that is not known.</summary>
    public void Forget()
    {
        givenLoss = double.NaN;
        shares = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int entry, double share)
    {
        if (share != 0)
            Store(entry, share, ref givenLoss);
    }

    /// <summary>Notes that a part is added to a diagonal entry, which then has so many parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLoop(int state, WideDouble before, WideDouble part, double share, int parts)
    {
        if (part.Sign < 0)
            hasNegativeLoop = true;
        else if (parts > 1)
            MergeLoop(state, before, part, share, parts);
        else if (share != 0)
            StoreLoop(state, share);
    }

    /// <summary>Puts the entries in the order of their rows, each of which begins at its start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Group(ReadOnlySpan<int> rows, int[] start)
    {
        capacity = rows.Length;
        if (shares is null)
            return;
        int[] next = start[..^1];
        float[] grouped = LargeArray.Uninitialized<float>(rows.Length);
        for (int entry = 0; entry < rows.Length; entry++)
            grouped[next[rows[entry]]++] = shares[entry];
        shares = grouped;
    }

    /// <summary>Notes that the parts, which begin at first, have become one entry with this sum.</summary>
    public void Merge(int entry, int first, ReadOnlySpan<WideDouble> parts, WideDouble sum)
    {
        mostParts = Math.Max(mostParts, parts.Length);
        Twofold exact = default;
        for (int k = 0; k < parts.Length; k++)
            exact += Exact(parts[k], Meant(shares?[first + k] ?? 0, parts[k], printed));
        Store(entry, Marked(exact.ShareOver(sum)), ref mergedLoss);
    }

    /// <summary>Notes that a row is about to be divided. Only its ratios count, so only the roundings are kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Divide(SparseMatrix<WideDouble> matrix, int state, WideDouble sum)
    {
        for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            Store(entry, Divided(shares?[entry] ?? 0, matrix.Values[entry], sum), ref scaledLoss);
        if (!matrix.SelfLoop(state).IsZero)
            StoreLoop(state, Divided(loopShares?[state] ?? 0, matrix.SelfLoop(state), sum));
    }

    /// <summary>Gives the finished matrix its low parts. A DTMC's row stands for itself divided by its exact sum.</summary>
    public void Attach(SparseMatrix<WideDouble> matrix, ChainKind kind)
    {
        if (kind == ChainKind.Ctmc)
            loopShares = null;
        if (double.IsNaN(Error) || (kind == ChainKind.Dtmc && hasNegativeLoop))
            return;
        if (kind == ChainKind.Ctmc && !arePrinted)
            matrix.WithLowParts(_ => new(shares, Roundoff.FromBound<WideDouble>(1.01 * Error)));
        else
            matrix.WithLowParts(work => Find(matrix, kind, work) ?? matrix.Origin?.LowParts(matrix, work));
    }

    private static double Meant(double stored, WideDouble value, CallerOrigin.PrintedValues? decimals)
    {
        if (stored != 0 || decimals is null || value < SmallestNormal)
            return stored;
        return value < LargestWhole ? decimals.Of(value).ShareOver(value) : double.NaN;
    }

    /// <summary>A wide double cannot be NaN, so a share that is not known is noted, and passed on as zero.</summary>
    private Twofold Exact(WideDouble value, double share)
    {
        if (!double.IsNaN(share))
            return new(value, value * share);
        givenLoss = double.NaN;
        return new(value, 0);
    }

    private double Marked(double share) => arePrinted && Math.Abs(share) < Negligible ? Negligible : share;

    /// <summary>A quotient of wide doubles is rounded as that of their mantissas is, whose remainder is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Divided(double stored, WideDouble value, WideDouble sum)
    {
        double quotient = value.Mantissa / sum.Mantissa;
        double rounding = Math.FusedMultiplyAdd(-quotient, sum.Mantissa, value.Mantissa) / value.Mantissa;
        return Marked(Meant(stored, value, printed) + rounding);
    }

    private void MergeLoop(int state, WideDouble before, WideDouble part, double share, int parts)
    {
        mostParts = Math.Max(mostParts, parts);
        if (hasNegativeLoop)
            return;
        Twofold earlier = Exact(before, Meant(loopShares?[state] ?? 0, before, printed));
        Twofold exact = earlier + Exact(part, Meant(share, part, printed));
        StoreLoop(state, Marked(exact.ShareOver(before + part)));
    }

    private void StoreLoop(int state, double share)
    {
        loopShares ??= LargeArray.Zeroed<double>(stateCount);
        loopShares[state] = share;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int entry, double share, ref double loss)
    {
        if (shares is null)
        {
            if (share == 0 || double.IsNaN(givenLoss))
                return;
            shares = LargeArray.Zeroed<float>(capacity);
        }

        float kept = (float)share;
        shares[entry] = kept;
        double lost = Math.Abs(share - kept) + (4 * Unit * Math.Abs(share));
        if (lost > loss || double.IsNaN(lost))
            loss = lost;
    }

    /// <summary>Null if a share is not known.</summary>
    private LowParts? Find(SparseMatrix<WideDouble> matrix, ChainKind kind, Work work)
    {
        CallerOrigin.PrintedValues? decimals = arePrinted ? new() : null;
        var found = new LowParts.Collector(matrix.Pattern.EntryCount, work);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            work.Check();
            double rowShare = kind == ChainKind.Dtmc ? SumShare(matrix, state, decimals) : 0;
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            {
                double share = Meant(shares?[entry] ?? 0, matrix.Values[entry], decimals);
                if (double.IsNaN(share + rowShare))
                    return null;
                found.Set(entry, (share - rowShare) / (1 + rowShare));
            }
        }

        double error = kind == ChainKind.Dtmc ? (2 * Error) + ((matrix.Pattern.LongestRow + 8.0) * Twofold.Error) : Error;
        return found.Finish(Roundoff.FromBound<WideDouble>(1.01 * error));
    }

    /// <summary>What the numbers of a row sum to, less 1; NaN if one of them is not known.</summary>
    private double SumShare(SparseMatrix<WideDouble> matrix, int state, CallerOrigin.PrintedValues? decimals)
    {
        Twofold sum = default;
        int end = matrix.Pattern.RowStart[state + 1];
        for (int entry = matrix.Pattern.RowStart[state]; entry <= end; entry++)
        {
            WideDouble value = entry < end ? matrix.Values[entry] : matrix.SelfLoop(state);
            double? stored = entry < end ? shares?[entry] : loopShares?[state];
            double share = Meant(stored ?? 0, value, decimals);
            if (double.IsNaN(share))
                return share;
            sum += new Twofold(value, value * share);
        }

        return sum.ShareOver(1);
    }
}
