using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The low parts of entries that stand for the decimals they print as, in vectors and on all threads.
/// One instance serves one thread.
/// </summary>
internal sealed class PrintedShares
{
    private const int Batch = 256;
    private const int EntriesPerTask = 1 << 16;

    /// <summary>A share is below a rounding, and a float keeps 24 bits of it. Finding it errs by far less.</summary>
    private const double Roundings = 1.01 / (1 << 24);

    /// <summary>By the exponent field of a double.</summary>
    private static readonly Binade?[] Binades = new Binade?[2048];

    private readonly double[] numbers = new double[Batch];
    private readonly double[] powerHighs = new double[Batch];
    private readonly double[] powerLows = new double[Batch];
    private readonly double[] found = new double[Batch];

    // The latest entry that vectors could not settle, as such entries tend to repeat.
    private WideDouble latest;
    private double latestShare;

    /// <exception cref="NotRefinableException">An entry lies outside the range of fractions.</exception>
    public static LowParts Of(SparseMatrix<WideDouble> matrix, Work work)
    {
        int count = matrix.Pattern.EntryCount;
        var shares = new Lazy<float[]>(() =>
        {
            work.CheckMemory(4.0 * count, "The low parts of the rates");
            return LargeArray.Zeroed<float>(count, work);
        });
        work.ForRanges(count, EntriesPerTask, (first, end) =>
        {
            var finder = new PrintedShares();
            for (; first < end; first += Batch)
            {
                work.Check();
                finder.Find(matrix.Values.Plain.Slice(first, Math.Min(Batch, end - first)), shares, first);
            }
        });
        return shares.IsValueCreated
            ? new(shares.Value, Roundings)
            : new(null, Roundoff.FromBound<WideDouble>(8 * Twofold.Error));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(ReadOnlySpan<WideDouble> values, Lazy<float[]> shares, int first)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double number = values[i].Mantissa;
            int exponentField = (int)(BitConverter.DoubleToInt64Bits(number) >> 52);
            Binade binade = Binades[exponentField] ??= Binade.Of(exponentField - 1023);
            int decade = Unsafe.BitCast<bool, byte>(number >= binade.NextDecade);
            numbers[i] = number;
            powerHighs[i] = binade.Highs[decade];
            powerLows[i] = binade.Lows[decade];
        }

        for (int i = 0; i < values.Length; i += Vector<double>.Count)
            Shares(new(numbers, i), new(powerHighs, i), new(powerLows, i)).CopyTo(found, i);

        float[]? target = shares.IsValueCreated ? shares.Value : null;
        for (int i = 0; i < values.Length; i++)
        {
            double share = double.IsNaN(found[i]) || values[i].Scale != 0 ? Slowly(values[i]) : found[i];
            if (target is null && share != 0)
                target = shares.Value;
            target?[first + i] = (float)share;
        }
    }

    /// <summary>
    /// The nearest decimal of 15, 16 or 17 digits: the first that reads back. NaN if that is too close to call.
    /// The power of ten brings 15 digits before the point.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Shares(Vector<double> number, Vector<double> powerHigh, Vector<double> powerLow)
    {
        Vector<double> high = number * powerHigh;
        Vector<double> low = Vector.FusedMultiplyAdd(number, powerHigh, -high) + (number * powerLow);
        Vector<double> excess = high - Vector.Round(high) + low;
        Vector<double> gap15 = Vector.Round(excess) - excess;
        Vector<double> gap16 = Vector.Round(gap15 * -10) + (gap15 * 10);
        Vector<double> gap17 = Vector.Round(gap16 * -10) + (gap16 * 10);

        Vector<double> powerOfTwo = number & new Vector<double>(double.PositiveInfinity);
        Vector<double> halfStep = powerOfTwo * powerHigh * (1.0 / (1L << 53));
        Vector<long> takes15 = Vector.LessThan(Vector.Abs(gap15), halfStep);
        Vector<long> takes16 = Vector.LessThan(Vector.Abs(gap16), halfStep * 10);
        Vector<double> gap = Vector.ConditionalSelect(takes15, gap15, Vector.ConditionalSelect(takes16, gap16, gap17));
        Vector<double> longer = Vector.ConditionalSelect(takes16, new Vector<double>(10), new Vector<double>(100));
        Vector<double> share = gap / (high * Vector.ConditionalSelect(takes15, Vector<double>.One, longer));
        Vector<long> isExact = Vector.LessThan(Vector.Abs(share), new Vector<double>(Twofold.Error));

        // Below a power of two the doubles lie closer, so the test for reading back does not hold there.
        Vector<long> isUnsure = Vector.GreaterThan(Vector.Abs(gap), new Vector<double>(0.4999))
            | IsClose(Vector.Abs(gap15), halfStep)
            | IsClose(Vector.Abs(gap16), halfStep * 10)
            | Vector.AndNot(Vector.Equals(number, powerOfTwo), isExact & takes15);
        Vector<double> settled = Vector.AndNot(share, Vector.AsVectorDouble(isExact));
        return Vector.ConditionalSelect(isUnsure, new Vector<double>(double.NaN), settled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> IsClose(Vector<double> gap, Vector<double> limit) =>
        Vector.LessThan(Vector.Abs(gap - limit), limit * 1e-9);

    private double Slowly(WideDouble value)
    {
        if (value != latest)
        {
            latestShare = DecimalPowers.PrintedShare(value) ?? throw new NotRefinableException();
            latest = value;
        }

        return latestShare;
    }

    /// <summary>The doubles with one exponent, which lie in one decade or two, and the power of ten for each.</summary>
    private sealed record Binade(double NextDecade, double[] Highs, double[] Lows)
    {
        public static Binade Of(int exponent)
        {
            int decade = (int)Math.Floor(exponent * Math.Log10(2));
            Twofold lower = Twofold.Of(Rational.Pow(10, 14 - decade));
            Twofold upper = Twofold.Of(Rational.Pow(10, 13 - decade));
            return new(
                Rational.Pow(10, decade + 1).ToDouble(),
                [lower.High.ToDouble(), upper.High.ToDouble()],
                [lower.Low.ToDouble(), upper.Low.ToDouble()]);
        }
    }
}
