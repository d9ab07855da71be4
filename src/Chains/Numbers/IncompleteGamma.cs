namespace MarkovSolver.Chains;

/// <summary>The gamma law of scale 1, and the normal law through it, with bounds.</summary>
internal static class IncompleteGamma
{
    private const int MaxTerms = 20_000_000;

    /// <summary>P(X ≤ x), P(X &gt; x), and x times the density at x, for the shape a.</summary>
    /// <exception cref="IrrationalResultException">The scalar is exact.</exception>
    public static (Bounded<T> Lower, Bounded<T> Upper, Bounded<T> Weight) Of<T>(Rational a, Rational x, CancellationToken token)
        where T : struct, IScalar<T>
    {
        if (x.IsZero)
            return (Rational.Zero, Rational.One, Rational.Zero);
        int bits = Elementary.BitsOf<T>(() => "an incomplete gamma function");

        // So far out, nearly all of Γ(a) lies below, and the asymptotic series gives the rest.
        Rational far = (a + bits).Floor() + (long)(2 * Math.Sqrt(a.ToDouble() * bits));
        Bounded<T> whole = Front<T>(a, far) * (Series<T>(a, far, token) + Asymptotic<T>(a, far, token));
        Bounded<T> weight = Front<T>(a, x) / whole;
        if (x >= far)
        {
            Bounded<T> upper = weight * Asymptotic<T>(a, x, token);
            return (Rational.One - upper, upper, weight);
        }

        Bounded<T> lower = weight * Series<T>(a, x, token);
        Bounded<T> rest = Rational.One - lower;
        Bounded<T> direct = x > a + 1 ? weight * Asymptotic<T>(a, x, token) : Bounded<T>.Unknown;
        return (lower, direct.AbsoluteErrorBound < rest.AbsoluteErrorBound ? direct : rest, weight);
    }

    /// <summary>P(Z &gt; z) for the standard normal law.</summary>
    public static Bounded<T> NormalTail<T>(Rational z, CancellationToken token) where T : struct, IScalar<T>
    {
        var half = new Rational(1, 2);
        (Bounded<T> within, Bounded<T> beyond, _) = Of<T>(half, z * z / 2, token);
        return half * (z.Sign >= 0 ? beyond : Rational.One + within);
    }

    /// <summary>The standard normal density.</summary>
    public static Bounded<T> NormalDensity<T>(Rational z, CancellationToken token) where T : struct, IScalar<T>
    {
        Bounded<T> atOne = Of<T>(new(1, 2), new(1, 2), token).Weight;
        return atOne * new Estimate<T>(Elementary.Exp<T>((1 - (z * z)) / 2), Elementary.Roundings);
    }

    /// <summary>xᵃ e⁻ˣ.</summary>
    private static Bounded<T> Front<T>(Rational a, Rational x) where T : struct, IScalar<T> =>
        new Estimate<T>(Elementary.Pow<T>(x, a) * Elementary.Exp<T>(-x), (2 * Elementary.Roundings) + 1);

    /// <summary>Σ xⁿ / a(a + 1)…(a + n).</summary>
    private static Bounded<T> Series<T>(Rational a, Rational x, CancellationToken token) where T : struct, IScalar<T>
    {
        (Estimate<T> shape, Estimate<T> point) = (a, x);
        Estimate<T> term = 1 / a;
        Estimate<T> sum = term;
        for (int n = 1; Goes(n, token); n++)
        {
            Estimate<T> ratio = point / (shape + (Rational)n);
            WideDouble gap = 1 - ratio.Value.ToWideDouble() - 1e-14;
            if (gap.Sign > 0 && 2 * term.Value.ToWideDouble() <= gap * T.UnitRoundoff * sum.Value.ToWideDouble())
                break;
            term *= ratio;
            sum += term;
        }

        return sum.Plus(1);
    }

    /// <summary>
    /// Σ (a − 1)…(a − n) / xⁿ⁺¹, for x above a. What follows a term's place is at most that term times x / (x − a).
    /// </summary>
    private static Bounded<T> Asymptotic<T>(Rational a, Rational x, CancellationToken token) where T : struct, IScalar<T>
    {
        WideDouble reach = 1.01 * (x / (x - a)).ToWideDouble();
        Bounded<T> term = 1 / x;
        Bounded<T> sum = default;
        for (int n = 1; Goes(n, token) && n < a + x && term.Size * reach > T.UnitRoundoff * sum.Size; n++)
        {
            sum += term;
            term *= (a - n) / x;
        }

        return sum.Widen(Bounds.Times(Bounds.Add(term.Size, term.AbsoluteErrorBound), reach));
    }

    private static bool Goes(int terms, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        return terms < MaxTerms
            ? true
            : throw new LimitExceededException("This gamma law's shape is too large. Use a smaller one.");
    }
}
