namespace MarkovSolver.Models;

/// <summary>
/// Bounds the probability that a queue climbs so many steps into its tail by a time. For z = e^s ≥ μ/λ, the mean of z^steps grows
/// at a rate of at most γ = λ(z − 1) − μ(1 − 1/z), and by λ(z − 1) from the tail's foot. So the probability is at most
/// e^(γt) (1 + λ(z − 1)t) / z^steps. The best z gives a geometric, a normal or a Poisson tail, as the time shortens.
/// </summary>
internal sealed class Overflow
{
    /// <summary>Covers the roundings of the logarithms.</summary>
    private const double Margin = 1.0001;

    /// <summary>The values of s − ln(μ/λ) that are tried.</summary>
    private static readonly double[] Tilts = [0, .. Enumerable.Range(-60, 70).Select(power => Math.ScaleB(1, power))];

    private readonly Rational down;
    private readonly double leastTilt;

    public Overflow(Rational up, Rational down)
    {
        this.down = down;
        double slack = ((down - up) / up).ToDouble();
        leastTilt = slack < 1e-6 ? slack : Log((down / up).ToWideDouble());
    }

    public static double Log(WideDouble value) => WideDouble.Log10(value) * Math.Log(10);

    /// <summary>At least e^logarithm.</summary>
    public static WideDouble Exp(double logarithm) =>
        WideDouble.ScaleB(1, (long)Math.Ceiling(Math.Clamp(logarithm, -1e11, 0) / Math.Log(2)));

    /// <summary>The steps for which the bound is e^logarithm. At an infinite time, the long-run share beyond them is.</summary>
    public double StepsFor(Rational time, double logarithm)
    {
        if (!time.IsFinite)
            return Math.Ceiling(-logarithm * Margin / leastTilt);
        double logJumps = Log((down * time).ToWideDouble());
        return Math.Ceiling(Tilts.Min(tilt => (Growth(logJumps, tilt) - logarithm) * Margin / (leastTilt + tilt)));
    }

    /// <summary>The logarithm of the bound, for a finite time.</summary>
    public double LogProbability(int steps, Rational time)
    {
        double logJumps = Log((down * time).ToWideDouble());
        return Tilts.Min(tilt => Growth(logJumps, tilt) - (steps * (leastTilt + tilt) / Margin));
    }

    /// <summary>ln(e^(γt) (1 + λ(z − 1)t)), where λ(z − 1) ≤ μ e^tilt min(1, s), and γ is at most tilt times that.</summary>
    private double Growth(double logJumps, double tilt)
    {
        double logFed = logJumps + tilt + Math.Log(Math.Min(1, leastTilt + tilt));
        double compounded = tilt == 0 ? 0 : tilt * Math.Exp(logFed);
        return Margin * (compounded + Math.Max(logFed, 0) + Math.Log(2));
    }
}
