using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The cut recursion in plain doubles, once it has settled: x(d) = Σ c(k) x(d − k), with the growth per state divided out as
/// a power of two. The leading coefficients carry a second double, as their rounding would otherwise be raised to the power d.
/// </summary>
internal sealed class CutKernel(CountDistribution jump, CountTable<WideDouble> table, Work work)
{
    public const int Chunk = 256;

    private const int MaxTerms = 400;
    private const int PreciseTerms = 8;

    // With values and coefficients inside these limits, a product that underflows is far below one rounding of its sum.
    private const double Smallest = 1e-100;
    private const double Largest = 1e100;

    private readonly double[] values = new double[MaxTerms + Chunk];
    private readonly double[] high = new double[MaxTerms + 1];
    private readonly double[] low = new double[PreciseTerms + 1];
    private Quad[]? precise;
    private (long Shift, int Terms) prepared = (0, -1);
    private bool isUsable;

    /// <summary>
    /// Fills x from first to end. False, with those entries undefined, if a value leaves the range, a ratio exceeds the growth
    /// that the count of terms relies on, or the flow out of state 0 still matters.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAdvance(WideDouble[] x, int first, int end, int terms, WideDouble growth, WideDouble firstTail)
    {
        if (terms is < 1 or > MaxTerms || first <= terms + 1 || x[first - 2].IsZero || x[first - 1].IsZero)
            return false;
        long shift = (x[first - 1] / x[first - 2] * Math.Sqrt(2)).BinaryExponent;
        if (prepared != (shift, terms))
            Prepare(shift, terms);
        if (!isUsable)
            return false;

        WideDouble perState = WideDouble.ScaleB(1, shift);
        WideDouble unit = WideDouble.ScaleB(1, x[first - 1].BinaryExponent - ((terms - 1) * shift));
        for (int i = 0; i < terms; i++, unit *= perState)
        {
            values[i] = (x[first - terms + i] / unit).ToDouble();
            if (values[i] > Largest)
                return false;
        }

        double leastRatio = (1 / (growth * perState)).ToDouble();
        WideDouble least = firstTail / table.Probabilities[0] / WideDouble.UnitRoundoff;
        for (int d = first, i = terms; d < end; d++, i++, unit *= perState)
        {
            double value = Next(values.AsSpan(i - terms, terms));
            values[i] = value;
            if (value is < Smallest or > Largest || value < leastRatio * values[i - 1])
                return false;
            x[d] = WideDouble.Create(value * unit.Mantissa, unit.Scale);
        }

        // Under a growth of at most 1 the values rise, so the first is the least.
        WideDouble lowest = x[first];
        for (int d = first; growth > 1 && d < end; d++)
            lowest = WideDouble.Min(lowest, x[d]);
        return lowest >= least;
    }

    /// <summary>Small terms first, in two chains of additions so that they overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Next(ReadOnlySpan<double> recent)
    {
        double even = 0;
        double odd = 0;
        int k = recent.Length;
        for (; k > PreciseTerms + 1; k -= 2)
        {
            even = double.MultiplyAddEstimate(high[k], recent[^k], even);
            odd = double.MultiplyAddEstimate(high[k - 1], recent[^(k - 1)], odd);
        }

        double corrections = 0;
        for (int j = Math.Min(k, PreciseTerms); j > 0; j--)
            corrections = double.MultiplyAddEstimate(low[j], recent[^j], corrections);
        even += odd + corrections;
        for (; k > 0; k--)
            even = double.MultiplyAddEstimate(high[k], recent[^k], even);
        return even;
    }

    private void Prepare(long shift, int terms)
    {
        if (precise is null)
        {
            CountTable<Quad> quad = jump.Table<Quad>(PreciseTerms + 2, work);
            precise = [.. quad.Tails.Select(tail => tail / quad.Probabilities[0])];
        }

        prepared = (shift, terms);
        isUsable = true;
        for (int k = 1; k <= terms; k++)
        {
            WideDouble coefficient = k <= PreciseTerms
                ? precise[k + 1].ToWideDouble()
                : table.Tails[k + 1] / table.Probabilities[0];
            high[k] = WideDouble.ScaleB(coefficient, -k * shift).ToDouble();
            isUsable &= high[k] <= Largest;
            if (k > PreciseTerms)
                continue;
            Quad remainder = precise[k + 1] - Scalar.Convert<WideDouble, Quad>(coefficient);
            low[k] = WideDouble.ScaleB(remainder.ToWideDouble(), -k * shift).ToDouble();
        }
    }
}
