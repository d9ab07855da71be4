using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction of one front whose entries span more than doubles can. Within one panel of pivots a row of the lower
/// factor, or a column of the upper, spans far less. So each is scaled by its own power of two, and the update is still
/// a product of plain doubles.
/// </summary>
internal static unsafe class WideElimination
{
    private const int Panel = ScaledLines.MaxDepth;
    private const int RowsPerTask = 32;
    private const int RowsAtOnce = 8;

    /// <summary>The stride of a task's transposed columns.</summary>
    private const int ColumnStride = RowsPerTask + DoubleKernels.Padding;

    /// <summary>A scaled sum above this has lost far less than a rounding to the entries that were dropped.</summary>
    private const double Trusted = 1e21;

    /// <summary>An entry this many bits above a sum's unit is not changed by any sum that is not trusted.</summary>
    private const double DwarfingBits = 130;

    private static int Width => Vector<double>.Count;

    /// <param name="front">The front, with zeros in its padding.</param>
    /// <param name="size">Its order.</param>
    /// <param name="pivots">Receives the pivots, and by its length says how many there are.</param>
    /// <param name="team">The threads, the memory and the progress.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(WideMatrix front, int size, Span<WideDouble> pivots, IFrontTeam team)
    {
        Lease lease = team.Arena.Rent((long)ScaledLines.Rows * front.Stride);
        for (int first = 0; first < pivots.Length; first += Panel)
        {
            int end = Math.Min(first + Panel, pivots.Length);
            for (int k = first; k < end; k++)
                pivots[k] = FinishRow(front, size, first, k, lease.Start, team.Kernels);
            var upper = new ScaledLines(lease.Start, front.Stride, end - first);
            upper.Fill(front[first] + end, front.RowStep, size - end);
            Update(new(front, size, first, end, upper), team);
            team.Advance(CostModel.Products(end - first, size - end));
        }

        team.Arena.Return(lease);
    }

    /// <summary>
    /// Applies the panel's earlier pivots to row k, turns the rest of it into jump probabilities, and returns its
    /// pivot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble FinishRow(
        WideMatrix front, int size, int first, int k, double* scratch, DoubleKernels kernels)
    {
        WideRow row = front[k];
        for (int t = first; t < k; t++)
        {
            row.Normalize(t);
            (row + t + 1).AddMultiple(front[t] + t + 1, row.Mantissas[t], row.Exponents[t], size - t - 1);
        }

        WideRow rest = row + k + 1;
        int length = size - k - 1;
        (double mantissa, double exponent) = rest.Sum(length, scratch, kernels);
        if (!(mantissa > 0))
            throw new DivideByZeroException();
        rest.Scale(1 / mantissa, -exponent, length);
        return WideDouble.ScaleB(mantissa, (long)exponent);
    }

    private static void Update(FinishedPanel panel, IFrontTeam team)
    {
        int tasks = (panel.Remaining + RowsPerTask - 1) / RowsPerTask;
        int threads = tasks > 4 ? team.AvailableThreads() : 1;
        team.Work.For(tasks, threads, task =>
        {
            int top = panel.End + (task * RowsPerTask);
            UpdateRows(panel, top, Math.Min(RowsPerTask, panel.Size - top), team);
        });
    }

    /// <summary>Applies a panel to some of the rows below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void UpdateRows(in FinishedPanel panel, int top, int rows, IFrontTeam team)
    {
        // One block, since vectors run on from each part into the next.
        const int ColumnsLength = Panel * ColumnStride;
        const int LinesLength = ScaledLines.Rows * ColumnStride;
        double* space = stackalloc double[(2 * ColumnsLength) + LinesLength + (RowsPerTask * Panel)];
        var columns = new WideRow(space, space + ColumnsLength);
        var lower = new ScaledLines(space + (2 * ColumnsLength), ColumnStride, panel.Depth);
        double* scaledRows = lower.Scaled + LinesLength;

        FinishColumns(panel, top, rows, columns);
        lower.Fill(columns, ColumnStride, rows);
        int depth = panel.Depth;
        for (int i = 0; i < rows; i++)
        {
            WideRow row = panel.Front[top + i] + panel.First;
            for (int k = 0; k < depth; k++)
            {
                int at = (k * ColumnStride) + i;
                row.Copy(k, columns, at);
                scaledRows[(i * Panel) + k] = lower.Scaled[at];
            }
        }

        int stride = panel.Front.Stride;
        Lease sums = team.Arena.Rent((long)RowsAtOnce * stride);
        for (int group = 0; group < rows; group += RowsAtOnce)
        {
            int count = Math.Min(RowsAtOnce, rows - group);
            new Span<double>(sums.Start, RowsAtOnce * stride).Clear();
            double* factors = scaledRows + (group * Panel);
            team.Kernels.MultiplyAdd(
                count, panel.Remaining, depth, factors, Panel, panel.Upper.Scaled, stride, sums.Start, stride);
            for (int i = group; i < group + count; i++)
            {
                bool leadsToPanel = lower.Shifts[i] > WideRow.ZeroExponent / 2;
                if (leadsToPanel)
                    Merge(panel, top + i, sums.Start + ((i - group) * stride), lower.Shifts[i], lower.Dropped[i] != 0);
            }
        }

        team.Arena.Return(sums);
    }

    /// <summary>
    /// Makes the rows' entries of the lower factor. They are transposed, so that this is vectorised across the rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FinishColumns(in FinishedPanel panel, int top, int rows, WideRow columns)
    {
        int depth = panel.Depth;
        columns.Clear(depth * ColumnStride);
        for (int i = 0; i < rows; i++)
        {
            WideRow row = panel.Front[top + i] + panel.First;
            for (int k = 0; k < depth; k++)
                columns.Copy((k * ColumnStride) + i, row, k);
        }

        for (int t = 0; t < depth; t++)
        {
            WideRow column = columns + (t * ColumnStride);
            WideRow jumps = panel.Front[panel.First + t] + panel.First;
            column.Scale(1, 0, rows);
            for (int k = t + 1; k < depth; k++)
                (columns + (k * ColumnStride)).AddMultiple(column, jumps.Mantissas[k], jumps.Exponents[k], rows);
        }
    }

    /// <summary>Adds a row of scaled sums. One that may have lost a term that matters is redone term by term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Merge(in FinishedPanel panel, int index, double* sums, double shift, bool hasDropped)
    {
        WideRow row = panel.Front[index];
        WideRow target = row + panel.End;
        double* upperShifts = panel.Upper.Shifts;
        long* upperDropped = (long*)panel.Upper.Dropped;
        Vector<long> rowDropped = hasDropped ? Vector<long>.AllBitsSet : Vector<long>.Zero;
        int length = panel.Remaining;
        for (int j = 0; j < length; j += Width)
        {
            Vector<double> sum = Vector.Load(sums + j);
            Vector<double> unit = Vector.Load(upperShifts + j) + new Vector<double>(shift);
            Vector<long> lostTerm = rowDropped | Vector.Load(upperDropped + j);
            Vector<long> isDoubtful = lostTerm & Vector.LessThan(sum, new Vector<double>(Trusted));
            if (isDoubtful != Vector<long>.Zero && (isDoubtful & CanChange(target + j, unit)) != Vector<long>.Zero)
            {
                AddTermByTerm(panel, row, panel.End + j);
                continue;
            }

            (Vector<double> mantissa, Vector<double> exponent) = WideRow.Split(sum, unit);
            target.Add(j, mantissa, exponent);
        }
    }

    /// <summary>In which lanes a doubtful sum, in units of 2^unit, could change the entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> CanChange(WideRow entries, Vector<double> unit)
    {
        Vector<double> exponent = Vector.MaxNative(Vector.Load(entries.Exponents), new(WideRow.ZeroExponent / 2));
        return Vector.LessThan(exponent, unit + new Vector<double>(DwarfingBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTermByTerm(in FinishedPanel panel, WideRow row, int column)
    {
        for (int k = panel.First; k < panel.End; k++)
        {
            WideRow jumps = panel.Front[k] + column;
            Vector<double> mantissa = Vector.Load(jumps.Mantissas) * row.Mantissas[k];
            Vector<double> exponent = Vector.Load(jumps.Exponents) + new Vector<double>(row.Exponents[k]);
            row.Add(column, mantissa, exponent);
        }
    }

    /// <summary>
    /// The pivots from First to End, whose own rows are finished, with their columns of the upper factor scaled.
    /// </summary>
    private readonly record struct FinishedPanel(WideMatrix Front, int Size, int First, int End, ScaledLines Upper)
    {
        public int Depth => End - First;

        /// <summary>The rows, and the columns, after the panel.</summary>
        public int Remaining => Size - End;
    }
}
