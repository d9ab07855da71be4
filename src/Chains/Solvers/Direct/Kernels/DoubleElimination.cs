using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction (Grassmann, Taksar and Heyman, 1985) of one front, recursively blocked so that nearly all work is a
/// matrix product. A pivot is the sum of its finished row, so nothing is subtracted. Whatever lands on the diagonal is
/// ignored. Ranges of pivots run from first to end, and of rows from top to bottom, without their last.
/// </summary>
internal static unsafe class DoubleElimination<TSimd, TVector>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    /// <summary>The pivots at which the recursion stops.</summary>
    private const int Leaf = 8;

    /// <summary>The pivots that a large front applies at once.</summary>
    private const int Panel = 128;

    /// <summary>The largest order of a front that is not blocked.</summary>
    private const int Unblocked = 40;

    private const int RowsPerTask = 96;

    /// <summary>False if a pivot is too small for doubles; the front is then spoilt.</summary>
    public static bool Run(DoubleFront front, IFrontTeam team)
    {
        if (front.Size > DoubleFront.Small)
            return RunInPanels(front, team);
        return front.Size <= Unblocked ? RunUnblocked(front) : RunBlocked(front);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool RunBlocked(in DoubleFront front)
    {
        if (!Factor(front, 0, front.Pivots))
            return false;
        Apply(front, 0, front.Pivots, front.Pivots, front.Size);
        return true;
    }

    /// <summary>One pivot at a time. A chain of small fronts is so spared the compiling of the matrix product, too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool RunUnblocked(in DoubleFront front)
    {
        nint stride = front.Stride;
        nint size = front.Size;
        double* end = front.Row(front.Size);
        for (int k = 0; k < front.Pivots; k++)
        {
            if (!FinishRow(front, k))
                return false;

            // Whole aligned vectors are updated, so the first is masked to the columns after the pivot.
            double* jumps = front.Row(k);
            nint first = (k + 1) & -TSimd.Width;
            TVector whole = TSimd.Load(jumps + first);
            TVector leading = TSimd.Subtract(whole, TSimd.KeepFirst(whole, k + 1 - (int)first));
            for (double* row = jumps + stride; row < end; row += stride)
            {
                double rate = row[k] * WideDouble.InverseRadix;
                if (rate != 0)
                {
                    TVector rates = TSimd.Broadcast(rate);
                    TSimd.Store(TSimd.MultiplyAdd(rates, leading, TSimd.Load(row + first)), row + first);
                    for (nint j = first + TSimd.Width; j < size; j += TSimd.Width)
                        TSimd.Store(TSimd.MultiplyAdd(rates, TSimd.Load(jumps + j), TSimd.Load(row + j)), row + j);
                }

                row[k] = rate;
            }
        }

        return true;
    }

    /// <summary>Takes a pivot from its finished row, and turns the rest of that into jump probabilities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool FinishRow(in DoubleFront front, int k)
    {
        double* rest = front.Row(k) + k + 1;
        int length = front.Size - k - 1;
        double pivot = TSimd.Sum(Sum(rest, length));
        front.PivotValues[k] = pivot;
        if (pivot < DoubleFront.Floor)
            return false;
        rest[-1] = 0;
        TVector scale = TSimd.Broadcast(WideDouble.Radix / pivot);
        for (int j = 0; j < length; j += TSimd.Width)
            TSimd.Store(TSimd.Multiply(TSimd.Load(rest + j), scale), rest + j);
        return true;
    }

    /// <summary>
    /// While other threads apply a panel to the rows below, one brings the next panel up to date and factors it.
    /// </summary>
    private static bool RunInPanels(DoubleFront front, IFrontTeam team)
    {
        int strip = MatrixProduct<TSimd, TVector>.Strip;
        long packedLength = (long)Math.Min(Panel, front.Pivots) * ((front.Size / strip) + 1) * strip;

        // Two packed panels take turns: one is read while the next is written.
        Lease buffer = team.Arena.Rent(front.Pivots > Panel ? 2 * packedLength : packedLength);
        double* Packed(int first) => buffer.Start + (first / Panel % 2 * packedLength);

        bool isSound = Prepare(front, 0, Math.Min(Panel, front.Pivots), Packed(0));
        for (int first = 0; isSound && first < front.Pivots; first += Panel)
        {
            int end = Math.Min(first + Panel, front.Pivots);
            int nextEnd = Math.Min(end + Panel, front.Pivots);
            int tasksBelow = (front.Size - nextEnd + RowsPerTask - 1) / RowsPerTask;
            team.Work.For(1 + tasksBelow, team.AvailableThreads(), task =>
            {
                if (task > 0)
                {
                    int top = nextEnd + ((task - 1) * RowsPerTask);
                    ApplyPacked(front, first, end, top, Math.Min(top + RowsPerTask, front.Size), Packed(first));
                }
                else if (end < nextEnd)
                {
                    ApplyPacked(front, first, end, end, nextEnd, Packed(first));
                    isSound = Prepare(front, end, nextEnd, Packed(end));
                }
            });
            team.Advance(CostModel.Products(end - first, front.Size - end));
        }

        team.Arena.Return(buffer);
        return isSound;
    }

    /// <summary>Factors a panel, and packs its rows of the upper factor.</summary>
    private static bool Prepare(in DoubleFront front, int first, int end, double* packed)
    {
        if (!Factor(front, first, end))
            return false;
        MatrixProduct<TSimd, TVector>.Pack(front.Size - end, end - first, front.Row(first) + end, front.Stride, packed);
        return true;
    }

    /// <summary>Finishes the pivot rows from first to end, to which all earlier pivots have been applied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Factor(in DoubleFront front, int first, int end)
    {
        if (end - first > Leaf)
        {
            int middle = Middle(first, end);
            if (!Factor(front, first, middle))
                return false;
            Apply(front, first, middle, middle, end);
            return Factor(front, middle, end);
        }

        for (int k = first; k < end; k++)
        {
            double* row = front.Row(k);
            double* rest = row + k + 1;
            int length = front.Size - k - 1;
            if (k > first)
            {
                FinishLeaf(front, first, k, k, k + 1);
                double* upper = front.Row(first) + k + 1;
                MatrixProduct<TSimd, TVector>.Add(1, length, k - first, row + first, upper, rest, front.Stride);
            }

            if (!FinishRow(front, k))
                return false;
        }

        return true;
    }

    /// <summary>Applies the finished pivots from first to end to the rows from top to bottom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Apply(in DoubleFront front, int first, int end, int top, int bottom)
    {
        FinishColumns(front, first, end, top, bottom);
        AddFlows(front, first, end, top, bottom, front.Size);
    }

    /// <summary>The same, with the pivots' rows read from their packed copy.</summary>
    private static void ApplyPacked(in DoubleFront front, int first, int end, int top, int bottom, double* packed)
    {
        FinishColumns(front, first, end, top, bottom);
        int strip = MatrixProduct<TSimd, TVector>.Strip;
        int depth = end - first;
        nint stride = front.Stride;
        double* lower = front.Row(top) + first;
        double* target = front.Row(top) + end;
        MatrixProduct<TSimd, TVector>.Add(
            bottom - top, front.Size - end, depth, lower, stride, packed, strip, strip * depth, target, stride);
    }

    /// <summary>Adds the rows' flows through the pivots to their columns from end to columnEnd.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFlows(in DoubleFront front, int first, int end, int top, int bottom, int columnEnd)
    {
        double* lower = front.Row(top) + first;
        double* upper = front.Row(first) + end;
        double* target = front.Row(top) + end;
        MatrixProduct<TSimd, TVector>.Add(
            bottom - top, columnEnd - end, end - first, lower, upper, target, front.Stride);
    }

    /// <summary>Turns the pivots' columns, in the given rows, into entries of the lower factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FinishColumns(in DoubleFront front, int first, int end, int top, int bottom)
    {
        if (end - first <= Leaf)
        {
            FinishLeaf(front, first, end, top, bottom);
            return;
        }

        int middle = Middle(first, end);
        FinishColumns(front, first, middle, top, bottom);
        AddFlows(front, first, middle, top, bottom, end);
        FinishColumns(front, middle, end, top, bottom);
    }

    /// <summary>The same for a few pivots, in scalars and four rows at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FinishLeaf(in DoubleFront front, int first, int end, int top, int bottom)
    {
        nint stride = front.Stride;
        double* upper = front.Row(first) + first;
        double* last = front.Row(bottom);
        for (int j = 0; j < end - first; j++)
        {
            // Column by column, so that the rows' chains of dependent sums overlap.
            double* row = front.Row(top) + first;
            for (; row + (3 * stride) < last; row += 4 * stride)
            {
                double* row1 = row + stride;
                double* row2 = row1 + stride;
                double* row3 = row2 + stride;
                double s0 = row[j];
                double s1 = row1[j];
                double s2 = row2[j];
                double s3 = row3[j];
                for (nint t = 0; t < j; t++)
                {
                    double jump = upper[(t * stride) + j];
                    s0 = double.MultiplyAddEstimate(row[t], jump, s0);
                    s1 = double.MultiplyAddEstimate(row1[t], jump, s1);
                    s2 = double.MultiplyAddEstimate(row2[t], jump, s2);
                    s3 = double.MultiplyAddEstimate(row3[t], jump, s3);
                }

                row[j] = s0 * WideDouble.InverseRadix;
                row1[j] = s1 * WideDouble.InverseRadix;
                row2[j] = s2 * WideDouble.InverseRadix;
                row3[j] = s3 * WideDouble.InverseRadix;
            }

            for (; row < last; row += stride)
            {
                double sum = row[j];
                for (nint t = 0; t < j; t++)
                    sum = double.MultiplyAddEstimate(row[t], upper[(t * stride) + j], sum);
                row[j] = sum * WideDouble.InverseRadix;
            }
        }
    }

    /// <summary>Pairwise, within the roundings of <see cref="Summation{T}"/>. It runs into the padding, which is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TVector Sum(double* terms, int length)
    {
        if (length > 8 * TSimd.Width)
        {
            int half = ((length / 2) + TSimd.Width - 1) & -TSimd.Width;
            return TSimd.Add(Sum(terms, half), Sum(terms + half, length - half));
        }

        TVector sum = TSimd.Load(terms);
        for (int j = TSimd.Width; j < length; j += TSimd.Width)
            sum = TSimd.Add(sum, TSimd.Load(terms + j));
        return sum;
    }

    /// <summary>About halfway, after whole leaves.</summary>
    private static int Middle(int first, int end) => first + ((((end - first) / 2) + Leaf - 1) & -Leaf);
}
