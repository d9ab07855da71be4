using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The series in plain doubles, vectorised and threaded.
/// The vector is scaled up, so that only what is below 1e-300 of its norm is lost.
/// </summary>
internal sealed unsafe class DoubleJumpSeries : IJumpSeries<WideDouble>
{
    private const int SlicesPerTask = 2048;
    private const int WorthThreads = 100_000;
    private const int ScaleExponent = 900;

    /// <summary>Entries and weights below this share are dropped.</summary>
    private const double Smallest = 1e-300;

    private readonly SlicedMatrix jumps;
    private readonly Work work;
    private readonly int count;
    private readonly WideDouble unit;
    private readonly double[] point;
    private readonly double[]? integral;
    private double[] current;
    private double[] next;
    private int taken;

    public DoubleJumpSeries(SlicedMatrix jumps, WideDouble[] start, bool keepsIntegral, Work work)
    {
        this.jumps = jumps;
        this.work = work;
        count = start.Length;
        unit = WideDouble.ScaleB(1, Vectors.Max(start, work).BinaryExponent - ScaleExponent);
        int padded = jumps.SliceCount * SlicedMatrix.Height;
        current = LargeArray.Zeroed<double>(padded, work);
        next = LargeArray.Zeroed<double>(padded, work);
        point = LargeArray.Zeroed<double>(padded, work);
        integral = keepsIntegral ? LargeArray.Zeroed<double>(padded, work) : null;
        for (int state = 0; state < count; state++)
        {
            work.Tick<double>(state);
            current[state] = (start[state] / unit).ToDouble();
        }
    }

    public WideDouble[] Current => Widen(current);

    public WideDouble[] Point => Widen(point);

    public WideDouble[]? Integral => integral is null ? null : Widen(integral);

    public WideDouble Lost => (WideDouble)Smallest * (4.0 * taken * (count + jumps.EntryCount));

    public void AddAndJump(WideDouble pointWeight, WideDouble integralWeight)
    {
        work.Check();
        double toPoint = pointWeight.ToDouble();
        double toIntegral = integralWeight.ToDouble();
        if (jumps.EntryCount < WorthThreads)
            Advance(0, jumps.SliceCount, toPoint, toIntegral);
        else
            work.ForRanges(jumps.SliceCount, SlicesPerTask, (first, end) => Advance(first, end, toPoint, toIntegral));
        (current, next) = (next, current);
        taken++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(double[] sum, double* x, int first, int end, double weight)
    {
        if (weight < Smallest)
            return;
        fixed (double* target = sum)
        {
            for (; first + Vector<double>.Count <= end; first += Vector<double>.Count)
                (Vector.Load(target + first) + (Vector.Load(x + first) * weight)).Store(target + first);
            for (; first < end; first++)
                target[first] += x[first] * weight;
        }
    }

    private void Advance(int firstSlice, int endSlice, double toPoint, double toIntegral)
    {
        int first = firstSlice * SlicedMatrix.Height;
        int end = endSlice * SlicedMatrix.Height;
        fixed (double* x = current, result = next)
        {
            jumps.Multiply(firstSlice, endSlice, x, result, Math.ScaleB(Smallest, ScaleExponent));
            AddMultiple(point, x, first, end, toPoint);
            if (integral is not null)
                AddMultiple(integral, x, first, end, toIntegral);
        }
    }

    private WideDouble[] Widen(double[] scaled) => Vectors.Tabulate(count, state => scaled[state] * unit, work);
}
