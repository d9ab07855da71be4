namespace MarkovSolver.Verification;

/// <summary>
/// The positive w with 1/w + … + 1/w^k = ρk, from which the dominant root of (7) in Cosmetatos and Prastacos is z = ρk (w − 1).
/// The left side falls and is convex, so Newton's method from below rises to it. A change of sign then proves the bound.
/// </summary>
internal sealed class FinchRoot(Rational rho, int stages) : Real
{
    private const double WidestBracket = 1e-3;

    private readonly Rational load = rho * stages;

    private protected override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation)
    {
        T root = Newton<T>(cancellation);
        for (WideDouble width = T.UnitRoundoff * 16; width < WidestBracket; width *= 16)
        {
            T offset = root * Scalar.Convert<WideDouble, T>(width);
            if (Side(root - offset, cancellation) > 0 && Side(root + offset, cancellation) < 0)
                return new(root, Bounds.Times(2 * width, root.ToWideDouble()));
        }

        return Bounded<T>.Unknown;
    }

    /// <summary>The first term alone, or the last, is at least ρk there.</summary>
    private Rational Start() => rho < 1
        ? Scalar.Max(1, 1 / load)
        : (Elementary.Pow<WideDouble>(load, new(-1, stages)) * (1 - 1e-12)).ToRational();

    private T Newton<T>(CancellationToken cancellation) where T : struct, IScalar<T>
    {
        T target = T.FromRational(load);
        T w = T.FromRational(Start());
        while (true)
        {
            T inverse = T.One / w;
            T power = T.One;
            T sum = T.Zero;
            T slope = T.Zero;
            for (int j = 1; j <= stages; j++)
            {
                cancellation.ThrowIfCancellationRequested();
                power *= inverse;
                sum += power;
                slope += j * power;
            }

            // Steps are positive until rounding takes over.
            T relativeStep = (sum - target) / slope;
            w += w * relativeStep;
            if (relativeStep.ToWideDouble() <= 8 * T.UnitRoundoff)
                return w;
        }
    }

    /// <summary>The sign of the left side less the right; null if rounding leaves it open.</summary>
    private int? Side<T>(T w, CancellationToken cancellation) where T : struct, IScalar<T>
    {
        var one = new Estimate<T>(T.One, 0);
        Estimate<T> inverse = one / new Estimate<T>(w, 0);
        Estimate<T> sum = default;
        for (int j = 1; j <= stages; j++)
        {
            cancellation.ThrowIfCancellationRequested();
            sum = (sum + one) * inverse;
        }

        return ((Bounded<T>)sum).Compare(load);
    }
}
