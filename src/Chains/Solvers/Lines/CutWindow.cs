using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// How many terms of a cut's balance still matter. If no x exceeds its successor by more than a factor G, term k is at most
/// G^(k − 1) P(A ≥ k + 1) x(d − 1). Terms are dropped once all such bounds together are below one rounding of the first term.
/// </summary>
internal sealed class CutWindow<T>(T[] tails) where T : struct, IScalar<T>
{
    /// <summary>Early ratios still swing, and early sums are short anyway.</summary>
    public const int FirstCut = 48;

    private const double Slack = 1.01;

    private bool isStale = true;

    public int Length { get; private set; } = Math.Max(0, Array.FindLastIndex(tails, tail => !tail.IsZero) - 1);

    /// <summary>G.</summary>
    public WideDouble Growth { get; private set; }

    public void Observe(T previous, T latest, int d)
    {
        if (Scalar.IsExact<T>() || latest.IsZero || Length == 0)
            return;
        if (previous.ToWideDouble() > Growth * latest.ToWideDouble())
        {
            Growth = previous.ToWideDouble() / latest.ToWideDouble() * Slack;
            isStale = true;
        }

        if (isStale && d >= FirstCut - 1)
        {
            Length = Measure();
            isStale = false;
        }
    }

    /// <summary>Binary exponents are enough here; the three spare bits cover their truncation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Measure()
    {
        double log2Growth = WideDouble.Log10(Growth) / Math.Log10(2);
        double threshold = Exponent(2) + T.UnitRoundoff.BinaryExponent - Math.Log2(tails.Length) - 3;
        int k = tails.Length - 2;
        while (k > 1 && ((k - 1) * log2Growth) + Exponent(k + 1) < threshold)
        {
            // Tails do not rise, so one test can clear a whole stretch.
            int far = k - (k / 16);
            int mostGrown = log2Growth > 0 ? k : far;
            bool clearsStretch = far < k && ((mostGrown - 1) * log2Growth) + Exponent(far + 1) < threshold;
            k = clearsStretch ? far - 1 : k - 1;
        }

        return k;
    }

    private double Exponent(int k) =>
        tails[k].IsZero ? double.NegativeInfinity : tails[k].ToWideDouble().BinaryExponent;
}
