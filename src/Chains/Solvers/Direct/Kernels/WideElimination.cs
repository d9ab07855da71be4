using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction of one front whose entries span more than doubles can. Within one panel of pivots a row of the lower factor, or a column
/// of the upper, spans far less, so each is scaled by its own power of two and the update is still a product of plain doubles.
/// </summary>
internal static unsafe class WideElimination
{
    private const int Panel = 32;
    private const int RowsPerTask = 32;
    private const int RowsAtOnce = 8;

    // A line is scaled to 2^500 at its largest. Entries below 2^−500 are then dropped, so a sum loses less than 2^7.
    private const double Top = 500;
    private const double Trusted = 1e21;
    private const double DwarfingBits = 130;

    private static int Width => Vector<double>.Count;

    /// <param name="front">The front, with zeros in its padding.</param>
    /// <param name="size">Its order.</param>
    /// <param name="pivots">Receives the pivots, and by its length says how many there are.</param>
    /// <param name="team">The threads, the memory and the progress.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(WideMatrix front, int size, Span<WideDouble> pivots, IFrontTeam team)
    {
        Lease lease = team.Arena.Rent((Panel + 3L) * front.Stride);
        for (int first = 0; first < pivots.Length; first += Panel)
        {
            int end = Math.Min(first + Panel, pivots.Length);
            for (int k = first; k < end; k++)
                pivots[k] = FinishRow(front, size, first, k, lease.Start);
            var upper = new Lines(lease.Start, front.Stride, end - first);
            upper.Fill(front[first] + end, 2L * front.Stride, size - end);
            Update(front, size, first, end, upper, team);
            team.Advance(CostModel.Products(end - first, size - end));
        }

        team.Arena.Return(lease);
    }

    private static void Update(WideMatrix front, int size, int first, int end, Lines upper, IFrontTeam team) =>
        team.Work.For((size - end + RowsPerTask - 1) / RowsPerTask, size - end > 4 * RowsPerTask ? team.AvailableThreads() : 1, task =>
            UpdateRows(front, size, first, end, end + (task * RowsPerTask), Math.Min(RowsPerTask, size - end - (task * RowsPerTask)), upper, team.Arena));

    /// <summary>Applies the panel's earlier pivots to row k, and turns the rest of it into jump probabilities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble FinishRow(WideMatrix front, int size, int first, int k, double* scratch)
    {
        WideRow row = front[k];
        for (int t = first; t < k; t++)
        {
            int excess = row.Mantissas[t] == 0 ? 0 : Math.ILogB(row.Mantissas[t]);
            (row + t + 1).AddMultiple(front[t] + t + 1, row.Mantissas[t] = Math.ScaleB(row.Mantissas[t], -excess), row.Exponents[t] += excess, size - t - 1);
        }

        (double mantissa, double exponent) = (row + k + 1).Sum(size - k - 1, scratch);
        (row + k + 1).Scale(mantissa > 0 ? 1 / mantissa : throw new DivideByZeroException(), -exponent, size - k - 1);
        return WideDouble.ScaleB(mantissa, (long)exponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void UpdateRows(WideMatrix front, int size, int first, int end, int top, int rows, Lines upper, Arena arena)
    {
        // The panel's columns are transposed, so that finishing them is vectorised across the rows.
        const int Stride = RowsPerTask + DoubleKernels.Padding;
        double* space = stackalloc double[(((3 * Panel) + 3) * Stride) + (RowsPerTask * Panel)];
        (int depth, int columns, var transposed) = (end - first, size - end, new WideRow(space, space + (Panel * Stride)));
        transposed.Clear(depth * Stride);
        for (int i = 0; i < rows; i++)
        {
            WideRow row = front[top + i] + first;
            for (int k = 0; k < depth; k++)
                (transposed.Mantissas[(k * Stride) + i], transposed.Exponents[(k * Stride) + i]) = (row.Mantissas[k], row.Exponents[k]);
        }

        for (int t = 0; t < depth; t++)
        {
            WideRow column = transposed + (t * Stride), jumps = front[first + t] + first;
            column.Scale(1, 0, rows);
            for (int k = t + 1; k < depth; k++)
                (transposed + (k * Stride)).AddMultiple(column, jumps.Mantissas[k], jumps.Exponents[k], rows);
        }

        var lower = new Lines(space + (2 * Panel * Stride), Stride, depth);
        lower.Fill(transposed, Stride, rows);
        double* factors = space + (((3 * Panel) + 3) * Stride);
        for (int i = 0; i < rows; i++)
        {
            WideRow row = front[top + i] + first;
            for (int k = 0; k < depth; k++)
                (row.Mantissas[k], row.Exponents[k], factors[(i * Panel) + k]) = (transposed.Mantissas[(k * Stride) + i], transposed.Exponents[(k * Stride) + i], lower.Scaled[(k * Stride) + i]);
        }

        Lease sums = arena.Rent((long)RowsAtOnce * front.Stride);
        for (int i = 0; i < rows; i++)
        {
            if (i % RowsAtOnce == 0)
            {
                new Span<double>(sums.Start, RowsAtOnce * front.Stride).Clear();
                DoubleKernels.Widest.MultiplyAdd(Math.Min(RowsAtOnce, rows - i), columns, depth, factors + (i * Panel), Panel, upper.Scaled, front.Stride, sums.Start, front.Stride);
            }

            if (lower.Shifts[i] > WideRow.ZeroExponent / 2)
                Merge(front, top + i, first, end, columns, sums.Start + (i % RowsAtOnce * front.Stride), lower.Shifts[i], lower.Dropped[i] != 0, upper);
        }

        arena.Return(sums);
    }

    /// <summary>Adds a row of scaled sums. One that may have lost a term that matters is redone term by term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Merge(WideMatrix front, int index, int first, int end, int columns, double* sums, double shift, bool hasDropped, Lines upper)
    {
        WideRow row = front[index], target = row + end;
        Vector<long> rowDropped = hasDropped ? Vector<long>.AllBitsSet : Vector<long>.Zero;
        for (int j = 0; j < columns; j += Width)
        {
            Vector<double> sum = Vector.Load(sums + j), offset = Vector.Load(upper.Shifts + j) + new Vector<double>(shift);
            Vector<long> isDoubtful = (rowDropped | Vector.Load((long*)upper.Dropped + j)) & Vector.LessThan(sum, new Vector<double>(Trusted));
            if (isDoubtful != Vector<long>.Zero && (isDoubtful & Vector.LessThan(Vector.MaxNative(Vector.Load(target.Exponents + j), new(WideRow.ZeroExponent / 2)), offset + new Vector<double>(DwarfingBits))) != Vector<long>.Zero)
            {
                for (int k = first; k < end; k++)
                    target.Add(j, Vector.Load(front[k].Mantissas + end + j) * row.Mantissas[k], Vector.Load(front[k].Exponents + end + j) + new Vector<double>(row.Exponents[k]));
                continue;
            }

            (Vector<double> mantissa, Vector<double> exponent) = WideRow.Split(sum, offset);
            target.Add(j, mantissa, exponent);
        }
    }

    /// <summary>Lines of a panel as plain doubles: entry k of line j stands at k · stride + j, and is worth that times 2^Shifts[j].</summary>
    private readonly struct Lines(double* start, int stride, int depth)
    {
        public double* Scaled => start;

        public double* Shifts => start + (Panel * stride);

        /// <summary>All bits are set where a line has had an entry dropped.</summary>
        public double* Dropped => Shifts + stride;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(WideRow source, long step, int count)
        {
            for (int j = 0; j < count; j += Width)
            {
                (Vector<double> shift, Vector<long> dropped) = (new(WideRow.ZeroExponent), Vector<long>.Zero);
                for (int k = 0; k < depth; k++)
                    shift = Vector.MaxNative(shift, Vector.Load(source.Exponents + (k * step) + j));
                shift -= new Vector<double>(Top);
                for (int k = 0; k < depth; k++)
                {
                    Vector<double> mantissa = Vector.Load(source.Mantissas + (k * step) + j), exponent = Vector.MinNative(Vector.Load(source.Exponents + (k * step) + j) - shift, new(Top));
                    Vector<long> isTiny = Vector.LessThan(exponent, new Vector<double>(-Top));
                    dropped |= isTiny & Vector.GreaterThan(mantissa, Vector<double>.Zero);
                    Vector.AndNot(mantissa * WideRow.PowerOfTwo(exponent), Vector.AsVectorDouble(isTiny)).Store(start + (k * stride) + j);
                }

                shift.Store(Shifts + j);
                Vector.AsVectorDouble(dropped).Store(Dropped + j);
            }
        }
    }
}
