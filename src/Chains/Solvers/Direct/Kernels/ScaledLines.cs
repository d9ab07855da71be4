using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A panel's rows of the lower factor, or columns of the upper, as plain doubles with a power of two for each line.
/// Entry k of line j stands at k · stride + j, and is worth that times 2^Shifts[j].
/// </summary>
/// <param name="start">Room for <see cref="Rows"/> rows.</param>
/// <param name="stride">The length of a row, with padding.</param>
/// <param name="depth">The entries of a line: the panel's pivots.</param>
internal readonly unsafe struct ScaledLines(double* start, int stride, int depth)
{
    public const int MaxDepth = 32;

    /// <summary>The entries, the shifts, the flags, and one row for vectors to run on into.</summary>
    public const int Rows = MaxDepth + 3;

    /// <summary>
    /// A line is scaled to 2^500 at its largest. Entries below 2^−500 are then dropped, so a sum loses less than 2^7.
    /// </summary>
    private const double Top = 500;

    public double* Scaled => start;

    public double* Shifts => start + (MaxDepth * stride);

    /// <summary>All bits are set where a line has had an entry dropped.</summary>
    public double* Dropped => Shifts + stride;

    /// <param name="source">Entry 0 of the first line; the other lines' follow it.</param>
    /// <param name="step">The distance from one entry of a line to the next.</param>
    /// <param name="count">The lines.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(WideRow source, long step, int count)
    {
        for (int j = 0; j < count; j += Vector<double>.Count)
        {
            var largest = new Vector<double>(WideRow.ZeroExponent);
            for (int k = 0; k < depth; k++)
                largest = Vector.MaxNative(largest, Vector.Load(source.Exponents + (k * step) + j));
            Vector<double> shift = largest - new Vector<double>(Top);

            Vector<long> dropped = Vector<long>.Zero;
            for (int k = 0; k < depth; k++)
            {
                long at = (k * step) + j;
                Vector<double> mantissa = Vector.Load(source.Mantissas + at);
                Vector<double> exponent = Vector.MinNative(Vector.Load(source.Exponents + at) - shift, new(Top));
                Vector<long> isTiny = Vector.LessThan(exponent, new Vector<double>(-Top));
                dropped |= isTiny & Vector.GreaterThan(mantissa, Vector<double>.Zero);
                Vector<double> scaled = mantissa * WideRow.PowerOfTwo(exponent);
                Vector.AndNot(scaled, Vector.AsVectorDouble(isTiny)).Store(start + (k * stride) + j);
            }

            shift.Store(Shifts + j);
            Vector.AsVectorDouble(dropped).Store(Dropped + j);
        }
    }
}
