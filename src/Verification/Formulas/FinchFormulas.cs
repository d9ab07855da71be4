using System.Numerics;

namespace MarkovSolver.Verification;

/// <summary>
/// Finch's exact results for E_k/M/1 with a limit on the wait, (5) to (8) and (21) in Cosmetatos and Prastacos (1985), through
/// the roots of (7). The dominant root, whose term cancels near ρ = 1, is carried in as many bits as that needs, and the others
/// in doubles. No bound is proved: <see cref="EkM1"/> gives the same quantities with one.
/// </summary>
public static class FinchFormulas
{
    private const int MaxSteps = 10_000;

    /// <summary>ρ is moved this far from 1, where the formulas are 0/0.</summary>
    private static readonly Rational Nudge = Rational.Pow(10, -40);

    /// <summary>
    /// (7): the k roots other than 0 of (ρk + z)^k (z − 1) + (ρk)^k. The first is real and has the sign of 1 − ρ.
    /// </summary>
    public static IReadOnlyList<Complex> Roots(Rational rho, int stages) =>
        [DominantRoot(OffOne(rho), stages).ToDouble(), .. OtherRoots(rho.ToDouble(), stages)];

    /// <summary>(6): the weight of a root, in doubles.</summary>
    public static Complex Weight(Rational rho, int stages, Rational maxWait, Complex root)
    {
        Complex shifted = (rho.ToDouble() * stages) + root;
        Complex growth = Complex.Exp(root * (maxWait / rho).ToDouble());
        return shifted * growth / ((shifted + (stages * (root - 1))) * (1 - root));
    }

    /// <summary>(8): the rejection probability.</summary>
    public static WideDouble Rejection(Rational rho, int stages, Rational maxWait)
    {
        rho = OffOne(rho);
        return (1 / (WeightSum(rho, stages, maxWait) - (rho / (1 - rho)))).ToWideDouble();
    }

    /// <summary>(5): the utilization.</summary>
    public static WideDouble Utilization(Rational rho, int stages, Rational maxWait)
    {
        rho = OffOne(rho);
        Real sum = WeightSum(rho, stages, maxWait);
        return (rho * (sum - (1 / (1 - rho))) / (sum - (rho / (1 - rho)))).ToWideDouble();
    }

    /// <summary>(21): the mean wait of all customers, those who are rejected included.</summary>
    public static WideDouble MeanWait(Rational rho, int stages, Rational maxWait)
    {
        rho = OffOne(rho);
        Real z = DominantRoot(rho, stages);
        Real dominant = (1 - z) / z * DominantWeight(rho, stages, maxWait, z) * (1 - Real.Exp(z * (-maxWait / rho)));
        double Term(Complex root) =>
            ((1 - root) / root * (Weight(rho, stages, maxWait, root) - Weight(rho, stages, 0, root))).Real;
        Rational others = OtherRoots(rho.ToDouble(), stages).Sum(Term);
        Real waited = rho * (dominant + others - (maxWait / (1 - rho)));
        return (waited / (WeightSum(rho, stages, maxWait) - (rho / (1 - rho)))).ToWideDouble();
    }

    /// <summary>The real root of (7), with a proven bound. It is 0 at ρ = 1.</summary>
    internal static Real DominantRoot(Rational rho, int stages)
    {
        Rational load = Require.Positive(rho) * Require.Positive(stages);
        return rho == 1 || stages == 1 ? 1 - rho : (new FinchRoot(rho, stages) - 1) * load;
    }

    /// <summary>(6) for that root, away from ρ = 1.</summary>
    internal static Real DominantWeight(Rational rho, int stages, Rational maxWait, Real z)
    {
        // For a tiny ρ the root is so close to 1 that 1 − z is had only from (7) itself.
        Real shifted = (rho * stages) + z;
        Real complement = Real.WholePower(rho * stages / shifted, stages);
        Real growth = Real.Exp(z * (Require.NonNegative(maxWait) / rho));
        return shifted * growth / ((shifted - (stages * complement)) * complement);
    }

    private static Rational OffOne(Rational rho) => rho == 1 ? 1 + Nudge : rho;

    private static Real WeightSum(Rational rho, int stages, Rational maxWait)
    {
        Real dominant = DominantWeight(rho, stages, maxWait, DominantRoot(rho, stages));
        Rational others = OtherRoots(rho.ToDouble(), stages).Sum(root => Weight(rho, stages, maxWait, root).Real);
        return dominant + others;
    }

    private static IEnumerable<Complex> OtherRoots(double rho, int stages) =>
        Enumerable.Range(1, stages - 1).Select(j => OtherRoot(rho, stages, j));

    /// <summary>Each other k-th root of unity ω gives one fixed point of w = ω (1 − z)^(−1/k) in the unit disc.</summary>
    private static Complex OtherRoot(double rho, int stages, int j)
    {
        var unity = Complex.FromPolarCoordinates(1, 2 * Math.PI * j / stages);
        Complex w = 0;
        for (int step = 0; step < MaxSteps; step++)
        {
            Complex before = w;
            w = unity * Complex.Pow(1 + (rho * stages * (1 - w)), -1.0 / stages);
            if (Complex.Abs(w - before) < 1e-15)
                return rho * stages * (w - 1);
        }

        throw new AccuracyException("A root of Finch's equation did not settle. Use the ekm1 model, which needs no roots.");
    }
}
