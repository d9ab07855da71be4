using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// The coefficients that make a step of length h out of a resolvent: Laguerre's polynomials Lₖ(σh) = Σⱼ C(k, j) (−σh)ʲ / j!.
/// In discrete time they are Meixner's, with C(h, j) (−σ)ʲ as the j-th term. They are summed in whole numbers, so that
/// each is within two roundings of the larger of itself and 1.
/// </summary>
internal static class Laguerre
{
    /// <summary>The first so many values at h.</summary>
    public static T[] Values<T>(Rational shift, Rational duration, ChainKind kind, int count) where T : struct, IScalar<T> =>
        Transform<T>(shift, duration, kind, count, integrations: 0);

    /// <summary>Their means over the step: the integral from 0 to h, or the sum over the steps before h, divided by h.</summary>
    public static T[] Means<T>(Rational shift, Rational duration, ChainKind kind, int count) where T : struct, IScalar<T> =>
        Transform<T>(shift, duration, kind, count, integrations: 1);

    /// <summary>
    /// Bₖ ≥ 1 + σ ∫ |L₀ + … + Lₖ| over the step, which also bounds |Lₖ|. The polynomials are orthogonal under the weight e^(−σs),
    /// or (1 + σ)^−s, so this follows from the Cauchy–Schwarz inequality.
    /// </summary>
    public static double Growth(int k, double shift, double reach, ChainKind kind)
    {
        double squaredNorms = (k + 1) * (kind == ChainKind.Dtmc ? Math.Pow(1 + shift, k + 1) : 1);
        return 1.001 + (Math.Sqrt(squaredNorms) * Math.Exp(reach / 2));
    }

    /// <summary>The binomial transform of the terms, by a table of differences.</summary>
    private static T[] Transform<T>(Rational shift, Rational duration, ChainKind kind, int count, int integrations)
        where T : struct, IScalar<T>
    {
        // Each truncation grows by at most e^(σh) along the terms, and by 2^k in the table.
        int point = Elementary.BitsOf<T>(() => "exponentials") + count + (2 * (int)(shift * duration).Floor()) + 16;
        var terms = new BigInteger[count];
        terms[0] = BigInteger.One << point;
        for (int j = 1; j < count; j++)
        {
            int order = j + integrations;
            Rational ratio = shift * (kind == ChainKind.Dtmc ? duration - (order - 1) : duration);
            terms[j] = terms[j - 1] * ratio.Numerator / (ratio.Denominator * order);
        }

        var values = new T[count];
        for (int k = 0; k < count; k++)
        {
            values[k] = T.FromBinary(terms[0], -point);
            for (int j = 0; j < count - k - 1; j++)
                terms[j] -= terms[j + 1];
        }

        return values;
    }
}
