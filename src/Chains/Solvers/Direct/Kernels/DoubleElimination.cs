using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction (Grassmann, Taksar and Heyman, 1985) of one front, recursively blocked so that nearly all work is a matrix product.
/// A pivot is the sum of its finished row, so nothing is subtracted. Whatever lands on the diagonal is ignored.
/// </summary>
internal static unsafe class DoubleElimination<TSimd, TVector>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    private const int Leaf = 8;
    private const int Panel = 128;
    private const int RowsPerTask = 96;

    public static bool Run(DoubleFront front, IFrontTeam team)
    {
        if (front.Size > DoubleFront.Small)
            return RunInPanels(front, team);
        if (!Factor(front, 0, front.Pivots))
            return false;
        Apply(front, 0, front.Pivots, front.Pivots, front.Size);
        return true;
    }

    /// <summary>While the other threads apply a panel to the rows below, one brings the next panel up to date and factors it.</summary>
    private static bool RunInPanels(DoubleFront front, IFrontTeam team)
    {
        int strip = MatrixProduct<TSimd, TVector>.Strip;
        long packedLength = (long)Math.Min(Panel, front.Pivots) * ((front.Size / strip) + 1) * strip;
        Lease buffer = team.Arena.Rent(front.Pivots > Panel ? 2 * packedLength : packedLength);
        double* Packed(int first) => buffer.Start + (first / Panel % 2 * packedLength);
        bool isSound = Prepare(front, 0, Math.Min(Panel, front.Pivots), Packed(0));
        for (int first = 0; isSound && first < front.Pivots; first += Panel)
        {
            int end = Math.Min(first + Panel, front.Pivots), nextEnd = Math.Min(end + Panel, front.Pivots);
            team.Work.For(1 + ((front.Size - nextEnd + RowsPerTask - 1) / RowsPerTask), team.AvailableThreads(), task =>
            {
                int top = task == 0 ? end : nextEnd + ((task - 1) * RowsPerTask), bottom = task == 0 ? nextEnd : Math.Min(top + RowsPerTask, front.Size);
                FinishColumns(front, first, end, top, bottom);
                MatrixProduct<TSimd, TVector>.Add(
                    bottom - top, front.Size - end, end - first, front.Row(top) + first, front.Stride, Packed(first), strip, strip * (end - first), front.Row(top) + end, front.Stride);
                if (task == 0 && end < nextEnd)
                    isSound = Prepare(front, end, nextEnd, Packed(end));
            });
            team.Advance(CostModel.Products(end - first, front.Size - end));
        }

        team.Arena.Return(buffer);
        return isSound;
    }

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
            double* row = front.Row(k), rest = row + k + 1;
            int length = front.Size - k - 1;
            if (k > first)
            {
                FinishLeaf(front, first, k, k, k + 1);
                MatrixProduct<TSimd, TVector>.Add(1, length, k - first, row + first, front.Row(first) + k + 1, rest, front.Stride);
            }

            double pivot = front.PivotValues[k] = TSimd.Sum(Sum(rest, length));
            if (pivot < DoubleFront.Floor)
                return false;
            row[k] = 0;
            TVector scale = TSimd.Broadcast(WideDouble.Radix / pivot);
            for (int j = 0; j < length; j += TSimd.Width)
                TSimd.Store(TSimd.Multiply(TSimd.Load(rest + j), scale), rest + j);
        }

        return true;
    }

    /// <summary>Applies the finished pivots from first to end to the rows from top to bottom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Apply(in DoubleFront front, int first, int end, int top, int bottom)
    {
        FinishColumns(front, first, end, top, bottom);
        MatrixProduct<TSimd, TVector>.Add(bottom - top, front.Size - end, end - first, front.Row(top) + first, front.Row(first) + end, front.Row(top) + end, front.Stride);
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
        MatrixProduct<TSimd, TVector>.Add(bottom - top, end - middle, middle - first, front.Row(top) + first, front.Row(first) + middle, front.Row(top) + middle, front.Stride);
        FinishColumns(front, middle, end, top, bottom);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FinishLeaf(in DoubleFront front, int first, int end, int top, int bottom)
    {
        nint stride = front.Stride;
        double* upper = front.Row(first) + first, last = front.Row(bottom);
        for (int j = 0; j < end - first; j++)
        {
            // Column by column, so that the rows' chains of dependent sums overlap.
            double* row = front.Row(top) + first;
            for (; row + (3 * stride) < last; row += 4 * stride)
            {
                double* row1 = row + stride, row2 = row1 + stride, row3 = row2 + stride;
                (double s0, double s1, double s2, double s3) = (row[j], row1[j], row2[j], row3[j]);
                for (nint t = 0; t < j; t++)
                {
                    double jump = upper[(t * stride) + j];
                    s0 = double.MultiplyAddEstimate(row[t], jump, s0);
                    s1 = double.MultiplyAddEstimate(row1[t], jump, s1);
                    s2 = double.MultiplyAddEstimate(row2[t], jump, s2);
                    s3 = double.MultiplyAddEstimate(row3[t], jump, s3);
                }

                (row[j], row1[j], row2[j], row3[j]) = (s0 * WideDouble.InverseRadix, s1 * WideDouble.InverseRadix, s2 * WideDouble.InverseRadix, s3 * WideDouble.InverseRadix);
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

    private static int Middle(int first, int end) => first + ((((end - first) / 2) + Leaf - 1) & -Leaf);
}
