using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Both factors of a front in scaled doubles, as <see cref="DoubleFront"/> leaves them, with the pivots on the diagonal.
/// A step runs in doubles scaled to the vector's largest entry, and is redone in wide range if a result leaves their range.
/// </summary>
/// <param name="head">The pivots' rows: whole if the upper factor is kept in doubles, or else the pivots' columns.</param>
/// <param name="headStride">The doubles from one of those to the next.</param>
/// <param name="tail">The boundary's rows, in the pivots' columns.</param>
/// <param name="tailStride">The doubles from one of those to the next.</param>
/// <param name="count">The pivots.</param>
/// <param name="lowerUnit">What a 1 in the lower factor stands for; a power of two.</param>
/// <param name="hasSmallEntry">Whether an entry may lie between zero and 2^−250.</param>
internal sealed unsafe class ScaledFactor(
    double* head, int headStride, double* tail, int tailStride, int count, WideDouble lowerUnit, bool hasSmallEntry)
    : VectorBlock
{
    /// <summary>Values up to this, times entries up to 2^512, cannot overflow.</summary>
    private const double LargestValue = 1e140;

    /// <summary>
    /// Values lost below 2^−1022 add less than 1e-148 to a sum, so one above this is right. Its quotient by a pivot is
    /// at least 2^−512 of it, and so does not underflow.
    /// </summary>
    private const double SmallestSum = 1e-120;

    /// <summary>A value above this, times an entry that is not small, does not underflow.</summary>
    private const double SmallValue = 1e-210;

    private const double Radix = WideDouble.Radix;
    private const double InverseRadix = WideDouble.InverseRadix;

    /// <summary>Fronts with more pivots heed cancellation at each.</summary>
    private const int ManyPivots = 256;

    /// <summary>The doubles in a cache line.</summary>
    private const int Line = 8;

    /// <summary>The most doubles that are asked for ahead.</summary>
    private const int MostAhead = 1024;

    /// <summary>The rest of the pivots' rows, if that is kept in 32 bits.</summary>
    public ShortBlock Side { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Prefetch(FrontStep step, int boundarySize)
    {
        bool isUpper = step is FrontStep.UpperFromLeft or FrontStep.UpperFromRight;
        double* end = isUpper ? tail : tail + ((nint)boundarySize * tailStride);
        if (end - head > MostAhead)
            return;
        for (double* line = head; line < end; line += Line)
            Cache.Prefetch(ref *line);
    }

    public override ReadOnlySpan<WideDouble> Row(int row, int first, int end, Span<WideDouble> scratch)
    {
        for (int j = first; j < end; j++)
            scratch[j - first] = WideDouble.Create(EntryAt(row, j), 0) * UnitAt(row, j);
        return scratch[..(end - first)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryStep(
        FrontStep step, Span<WideDouble> entries, ReadOnlySpan<WideDouble> pivots, StepSpace space)
    {
        bool isDone;
        fixed (double* values = space.Doubles)
        {
            double* sums = values + space.Stride;
            isDone = step switch
            {
                FrontStep.UpperFromLeft => TryUpperFromLeft(entries, values, sums, space.Cancellation),
                FrontStep.LowerFromLeft => TryLowerFromLeft(entries, values, sums, space.Cancellation),
                FrontStep.LowerFromRight => TryLowerFromRight(entries, values, sums, space.Cancellation),
                _ => !Side.IsStored && TryUpperFromRight(entries, values, space.Cancellation),
            };
        }

        return isDone || base.TryStep(step, entries, pivots, space);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override WideRow WideRowAt(int row, int first, int end, WideRow scratch)
    {
        double* source = RowAt(row) + first;
        if (Side.IsStored && end > count)
        {
            source = scratch.Mantissas;
            for (int j = first; j < end; j++)
                source[j - first] = EntryAt(row, j);
        }

        var offset = new Vector<double>(UnitAt(row, first).BinaryExponent);
        for (int j = 0; j < end - first; j += Vector<double>.Count)
        {
            (Vector<double> mantissa, Vector<double> exponent) = WideRow.Split(Vector.Load(source + j), offset);
            mantissa.Store(scratch.Mantissas + j);
            exponent.Store(scratch.Exponents + j);
        }

        return scratch;
    }

    private double* RowAt(int row) =>
        row < count ? head + ((nint)row * headStride) : tail + ((nint)(row - count) * tailStride);

    private double EntryAt(int row, int column) =>
        Side.IsStored && column >= count ? Side[row, column - count] : RowAt(row)[column];

    private WideDouble UnitAt(int row, int column) => column > row ? InverseRadix : lowerUnit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryUpperFromLeft(Span<WideDouble> c, double* values, double* sums, CancellationToken cancellation)
    {
        WideDouble unit = Scaling.UnitOf(c[..count]);
        if (unit.IsZero)
            return true;
        var range = new RangeWatch(Scaling.Load(c[..count], unit, sums, Radix));
        for (int k = 0; k < count; k++)
        {
            if (count > ManyPivots)
                cancellation.ThrowIfCancellationRequested();
            values[k] = sums[k] * InverseRadix;
            range.Note(sums[k], values[k]);

            // Starting at a whole vector lets each load be served by the store before it.
            int first = (k + 1) & -Vector<double>.Count;
            RowKernels.AddMultiple(sums + first, head + ((nint)k * headStride) + first, values[k], count - first);
        }

        int boundary = c.Length - count;
        new Span<double>(sums, boundary).Clear();
        if (Side.IsStored)
            Side.AddRows(sums, count, values, cancellation);
        else
            RowKernels.AddRows(sums, head + count, headStride, count, boundary, values, cancellation);
        for (int i = 0; i < boundary; i++)
        {
            values[count + i] = sums[i] * InverseRadix;
            range.NoteSum(sums[i]);
        }

        return TryStore(range, values, unit, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLowerFromLeft(Span<WideDouble> x, double* values, double* sums, CancellationToken cancellation)
    {
        // A sum of 2^512 is a flow of one unit of x times this.
        WideDouble flowUnit = lowerUnit * Radix;
        WideDouble unit = WideDouble.Max(Scaling.UnitOf(x[count..]), Scaling.UnitOf(x[..count]) / flowUnit);
        if (unit.IsZero)
            return true;
        double leastInflow = Scaling.Load(x[..count], unit * flowUnit, sums, Radix);
        var range = new RangeWatch(double.MinNative(leastInflow, Scaling.Load(x[count..], unit, values + count, 1)));
        RowKernels.AddRows(sums, tail, tailStride, x.Length - count, count, values + count, cancellation);
        for (int k = count - 1; k >= 0; k--)
        {
            if (count > ManyPivots)
                cancellation.ThrowIfCancellationRequested();
            double* row = head + ((nint)k * headStride);
            values[k] = sums[k] * (Radix / row[k]);
            range.Note(sums[k], values[k]);
            RowKernels.AddMultiple(sums, row, values[k], k);
        }

        return TryStore(range, values, unit, x[..count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLowerFromRight(Span<WideDouble> b, double* values, double* sums, CancellationToken cancellation)
    {
        WideDouble unit = Scaling.UnitOf(b[..count]);
        if (unit.IsZero)
            return true;
        var range = new RangeWatch(Scaling.Load(b[..count], unit, sums, Radix));
        for (int k = 0; k < count; k++)
        {
            if (count > ManyPivots)
                cancellation.ThrowIfCancellationRequested();
            double* row = head + ((nint)k * headStride);
            double sum = sums[k] + RowKernels.Dot(row, values, k);
            values[k] = sum * (Radix / row[k]);
            range.Note(sum, values[k]);
        }

        for (int i = 0; i < b.Length - count; i++)
        {
            if (count > ManyPivots)
                cancellation.ThrowIfCancellationRequested();
            double sum = RowKernels.Dot(tail + ((nint)i * tailStride), values, count);
            sums[i] = sum * InverseRadix;
            range.NoteSum(sum);
        }

        return TryStore(range, values, unit / (lowerUnit * Radix), b[..count]) && TryStore(range, sums, unit, b[count..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryUpperFromRight(Span<WideDouble> h, double* values, CancellationToken cancellation)
    {
        WideDouble unit = Scaling.UnitOf(h);
        if (unit.IsZero)
            return true;
        var range = new RangeWatch(Scaling.Load(h, unit, values, 1));
        for (int k = count - 1; k >= 0; k--)
        {
            if (count > ManyPivots)
                cancellation.ThrowIfCancellationRequested();
            double* later = head + ((nint)k * headStride) + k + 1;
            double sum = (values[k] * Radix) + RowKernels.Dot(later, values + k + 1, h.Length - k - 1);
            values[k] = sum * InverseRadix;
            range.Note(sum, values[k]);
        }

        return TryStore(range, values, unit, h[..count]);
    }

    /// <summary>A sum of zero is true only if no product can have underflowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryStore(RangeWatch range, double* values, WideDouble unit, Span<WideDouble> target)
    {
        if (range.IsOutside || (range.HasZero && (hasSmallEntry || range.LeastValue < SmallValue)))
            return false;
        Scaling.Store(values, unit, target);
        return true;
    }

    /// <summary>What a step has met that doubles may not hold.</summary>
    private struct RangeWatch(double leastGiven)
    {
        /// <summary>Of those that stand for more than zero.</summary>
        public double LeastValue = leastGiven;
        public bool HasZero;
        public bool IsOutside;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void NoteSum(double sum)
        {
            if (sum >= SmallestSum)
                return;
            HasZero = true;
            IsOutside |= sum != 0;
        }

        /// <summary>A sum, and the value that comes of it and enters further products.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Note(double sum, double value)
        {
            NoteSum(sum);
            IsOutside |= !(value <= LargestValue);
            if (sum != 0)
                LeastValue = double.MinNative(LeastValue, value);
        }
    }
}
