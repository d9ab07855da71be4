using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Exact solutions by p-adic lifting (Dixon, 1982). The sparse factors are found once, modulo a prime. Each solve with them gives one more
/// base-p digit of the answer, from which the fractions are rebuilt. No number grows during elimination, and no gcd is taken until the end.
/// A candidate is returned only if it satisfies the equations exactly.
/// </summary>
internal sealed class PAdicSolver : IBalanceSolver<Rational>
{
    private readonly SparsePattern pattern;
    private readonly Work work;
    private readonly Provenance provenance;
    private readonly Factorization<Residue> factors;

    // Row i times scales[i] is whole numbers.
    private readonly BigInteger[] scales;
    private readonly BigInteger[] entries;
    private readonly BigInteger[] exits;

    /// <summary>Bounds the determinant, and so the denominators: that of an M-matrix is at most the product of its diagonal.</summary>
    private readonly double determinantBits;

    private PAdicSolver(SparseMatrix<Rational> matrix, EliminationPlan analysis, Work work)
    {
        (pattern, this.work) = (matrix.Pattern, work);
        scales = new BigInteger[pattern.StateCount];
        exits = new BigInteger[pattern.StateCount];
        entries = new BigInteger[pattern.EntryCount];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            (BigInteger[] row, scales[state]) = OverCommonDenominator(matrix.RowValues(state));
            row.CopyTo(entries, pattern.RowStart[state]);
            exits[state] = row.Aggregate(BigInteger.Zero, BigInteger.Add);
            determinantBits += ExactWork.Bits(exits[state]);
        }

        Factorization.Admit(analysis, sizeof(ulong), keepsUpper: true, work);
        double liftedDigits = 2 * determinantBits / Residue.Bits;
        work.Spend((2e-9 * analysis.Flops) + (liftedDigits * ((2e-8 * analysis.FactorEntries) + (3e-7 * pattern.EntryCount))));
        ExactWork.Announce(pattern.StateCount, determinantBits, work);
        factors = Multifrontal<Residue>.Run(analysis, [.. entries.Select(Residue.Of)], keepsUpper: true, work, job => new PlainFronts<Residue>(job));
        provenance = new(SolverMethod.PAdic, Invariant($"The fractions were lifted from {analysis.FactorEntries:N0} factor entries modulo a prime, and checked exactly against the equations."), 0);
    }

    /// <summary>Null if the prime divides a pivot, which only a chain built for the purpose will manage.</summary>
    public static PAdicSolver? TryCreate(SparseMatrix<Rational> matrix, EliminationPlan analysis, Work work)
    {
        try
        {
            return new(matrix, analysis, work);
        }
        catch (DivideByZeroException)
        {
            return null;
        }
    }

    /// <summary>The last state's own equation follows from the others, since the rows of Q sum to zero.</summary>
    public Solution<Rational> Stationary()
    {
        int last = factors.LastState;
        var c = new BigInteger[pattern.StateCount];
        for (int entry = pattern.RowStart[last]; entry < pattern.RowStart[last + 1]; entry++)
            c[pattern.Columns[entry]] = entries[entry];
        (BigInteger[] weights, BigInteger denominator) = Lift(c, fromLeft: true);
        weights[last] = denominator;
        weights = [.. weights.Zip(scales, BigInteger.Multiply)];
        return Fractions(weights, weights.Aggregate(BigInteger.Zero, BigInteger.Add));
    }

    public Solution<Rational> SolveLeft(Rational[] c)
    {
        (BigInteger[] given, BigInteger scale) = OverCommonDenominator(c);
        (BigInteger[] numerators, BigInteger denominator) = Lift(given, fromLeft: true);
        return Fractions([.. numerators.Zip(scales, BigInteger.Multiply)], denominator * scale);
    }

    public Solution<Rational> SolveRight(Rational[] b)
    {
        (BigInteger[] given, BigInteger scale) = OverCommonDenominator(b);
        (BigInteger[] numerators, BigInteger denominator) = Lift([.. given.Zip(scales, BigInteger.Multiply)], fromLeft: false);
        return Fractions(numerators, denominator * scale);
    }

    public void Dispose() => factors.Dispose();

    private static (BigInteger[] Numerators, BigInteger Denominator) OverCommonDenominator(ReadOnlySpan<Rational> fractions)
    {
        BigInteger common = 1;
        foreach (Rational fraction in fractions)
        {
            if (!(common % fraction.Denominator).IsZero)
                common *= fraction.Denominator / BigInteger.GreatestCommonDivisor(common, fraction.Denominator);
        }

        return ([.. fractions.ToArray().Select(fraction => fraction.Numerator * (common / fraction.Denominator))], common);
    }

    private (BigInteger[] Numerators, BigInteger Denominator) Lift(BigInteger[] given, bool fromLeft)
    {
        given[factors.LastState] = 0;
        double mostDigits = ((2 * (determinantBits + given.Max(value => value.GetBitLength()) + Math.Log2(given.Length))) / Residue.Bits) + 4;
        BigInteger[] residual = given;
        List<Residue[]> digits = [];
        for (int nextTry = 2; ;)
        {
            work.Report("Lifting digits", Math.Min(1, digits.Count / mostDigits));
            work.CheckMemory(20.0 * digits.Count * given.Length, Invariant($"Holding {given.Length:N0} fractions of over {digits.Count * 9:N0} digits"));
            Residue[] reduced = [.. residual.Select(Residue.Of)], digit = fromLeft ? factors.SolveLeft(reduced, work) : factors.SolveRight(reduced, work);
            digits.Add(digit);
            residual = [.. residual.Zip(Multiply([.. digit.Select(residue => (BigInteger)residue.Value)], fromLeft), (left, right) => (left - right) / Residue.Prime)];
            if (digits.Count < nextTry)
                continue;

            // The answer is often far shorter than its bound, so it is tried for along the way.
            nextTry = digits.Count + 1 + (digits.Count / 5);
            if (new Reconstruction(digits, work).TryAll() is (BigInteger[] numerators, BigInteger denominator)
                && Multiply(numerators, fromLeft).SequenceEqual(given.Select(value => value * denominator)))
            {
                return (numerators, denominator);
            }

            if (digits.Count > 2 * mostDigits)
                throw new AccuracyException("Lifting found no fractions that satisfy the equations. Use the sparse method, which eliminates on the fractions themselves.");
        }
    }

    /// <summary>x M or M x, in whole numbers, for an x that is zero at the last state.</summary>
    private BigInteger[] Multiply(BigInteger[] x, bool fromLeft)
    {
        BigInteger[] product = [.. x.Zip(exits, BigInteger.Multiply)];
        for (int state = 0; state < x.Length; state++)
        {
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
                product[fromLeft ? pattern.Columns[entry] : state] -= entries[entry] * x[fromLeft ? state : pattern.Columns[entry]];
        }

        product[factors.LastState] = 0;
        return product;
    }

    private Solution<Rational> Fractions(BigInteger[] numerators, BigInteger denominator)
    {
        var values = new Rational[numerators.Length];
        work.ForRanges(values.Length, 16, (first, end) =>
        {
            work.Report("Reducing fractions", (double)first / values.Length);
            for (int i = first; i < end; i++)
                values[i] = new(numerators[i], denominator);
        });
        return new(values, provenance);
    }
}
