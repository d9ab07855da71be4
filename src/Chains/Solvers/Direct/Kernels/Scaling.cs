using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Moves non-negative wide-range values into doubles and back. The unit is a power of two, so only underflow loses anything.
/// </summary>
internal static unsafe class Scaling
{
    private const long ExponentBits = 0x7FF0_0000_0000_0000;

    /// <summary>The power of two at or just below the largest value; zero if all are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WideDouble UnitOf(ReadOnlySpan<WideDouble> values)
    {
        long top = 0;
        int scale = 0;
        foreach (ref readonly WideDouble value in values)
        {
            long bits = BitConverter.DoubleToInt64Bits(value.Mantissa) & ExponentBits;
            if (value.Scale == scale)
            {
                top = Math.Max(top, bits);
            }
            else if (bits != 0 && (value.Scale > scale || top == 0))
            {
                top = bits;
                scale = value.Scale;
            }
        }

        return top == 0 ? default : WideDouble.Create(BitConverter.Int64BitsToDouble(top), scale);
    }

    /// <summary>
    /// Writes value / unit · gain, for values below two units. Returns the least value / unit that stands for more than zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Load(ReadOnlySpan<WideDouble> values, WideDouble unit, double* target, double gain)
    {
        double inverse = 1 / unit.Mantissa;
        double least = 1;
        for (int i = 0; i < values.Length; i++)
        {
            double scaled = values[i].Mantissa * inverse;
            if (scaled != 0)
            {
                int steps = values[i].Scale - unit.Scale;
                if (steps != 0)
                    scaled = Shift(scaled, steps);
                least = double.MinNative(least, scaled);
            }

            target[i] = scaled * gain;
        }

        return least;
    }

    /// <summary>Writes value · unit, for values that are zero or normal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store(double* values, WideDouble unit, Span<WideDouble> target)
    {
        const double Moderate = 1e-200;
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = values[i] > Moderate
                ? WideDouble.Create(values[i] * unit.Mantissa, unit.Scale)
                : WideDouble.Create(values[i], 0) * unit;
        }
    }

    /// <summary>A double times so many steps of the wide radix, which may underflow or overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Shift(double value, int steps)
    {
        double step = steps < 0 ? WideDouble.InverseRadix : WideDouble.Radix;
        for (int left = Math.Min(Math.Abs(steps), 5); left > 0; left--)
            value *= step;
        return value;
    }
}
