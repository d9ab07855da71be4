using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Exact solutions by p-adic lifting (Dixon, 1982). The sparse factors are found once, modulo a prime. Each solve with them gives
/// one more base-p digit of the answer, from which the fractions are rebuilt. No number grows during elimination, and no gcd is
/// taken until the end. A candidate is returned only if it satisfies the equations exactly.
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

    /// <summary>
    /// Bounds the determinant, and so the denominators: that of an M-matrix is at most the product of its diagonal.
    /// </summary>
    private readonly double determinantBits;

    private PAdicSolver(SparseMatrix<Rational> matrix, EliminationPlan analysis, Work work)
    {
        pattern = matrix.Pattern;
        this.work = work;
        scales = new BigInteger[pattern.StateCount];
        exits = new BigInteger[pattern.StateCount];
        entries = new BigInteger[pattern.EntryCount];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            (BigInteger[] row, BigInteger scale) = OverCommonDenominator(matrix.RowValues(state).ToArray());
            scales[state] = scale;
            row.CopyTo(entries, pattern.RowStart[state]);
            exits[state] = row.Aggregate(BigInteger.Zero, BigInteger.Add);
            determinantBits += ExactWork.Bits(exits[state]);
        }

        Factorization.Admit(analysis, sizeof(ulong), keepsUpper: true, work);
        double liftedDigits = 2 * determinantBits / Residue.Bits;
        double secondsPerDigit = (2e-8 * analysis.FactorEntries) + (3e-7 * pattern.EntryCount);
        work.Spend((2e-9 * analysis.Flops) + (liftedDigits * secondsPerDigit));
        ExactWork.Announce(pattern.StateCount, determinantBits, work);
        Residue[] residues = Vectors.Map(entries, Residue.Of, work);
        factors =
            Multifrontal<Residue>.Run(analysis, residues, keepsUpper: true, work, job => new PlainFronts<Residue>(job));
        string reason = Invariant($"The fractions were lifted from {analysis.FactorEntries:N0} factor entries modulo a prime, ")
            + "and checked exactly against the equations.";
        provenance = new(SolverMethod.PAdic, reason, 0);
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
        weights = Times(weights, scales);
        return Fractions(weights, weights.Aggregate(BigInteger.Zero, BigInteger.Add));
    }

    public Solution<Rational> SolveLeft(Rational[] c)
    {
        (BigInteger[] given, BigInteger scale) = OverCommonDenominator(c);
        (BigInteger[] numerators, BigInteger denominator) = Lift(given, fromLeft: true);
        return Fractions(Times(numerators, scales), denominator * scale);
    }

    public Solution<Rational> SolveRight(Rational[] b)
    {
        (BigInteger[] given, BigInteger scale) = OverCommonDenominator(b);
        (BigInteger[] numerators, BigInteger denominator) = Lift(Times(given, scales), fromLeft: false);
        return Fractions(numerators, denominator * scale);
    }

    public void Dispose() => factors.Dispose();

    private (BigInteger[] Numerators, BigInteger Denominator) OverCommonDenominator(Rational[] fractions)
    {
        BigInteger common = 1;
        foreach (Rational fraction in fractions)
        {
            work.Check();
            if (!(common % fraction.Denominator).IsZero)
                common *= fraction.Denominator / BigInteger.GreatestCommonDivisor(common, fraction.Denominator);
        }

        return (Vectors.Map(fractions, fraction => fraction.Numerator * (common / fraction.Denominator), work), common);
    }

    private (BigInteger[] Numerators, BigInteger Denominator) Lift(BigInteger[] given, bool fromLeft)
    {
        given[factors.LastState] = 0;
        double numeratorBits = determinantBits + given.Max(value => value.GetBitLength()) + Math.Log2(given.Length);
        double mostDigits = (2 * numeratorBits / Residue.Bits) + 4;
        BigInteger[] residual = given;
        List<Residue[]> digits = [];
        int nextTry = 2;
        while (true)
        {
            work.Report("Lifting digits", Math.Min(1, digits.Count / mostDigits));
            work.CheckMemory(
                20.0 * digits.Count * given.Length,
                Invariant($"Holding {given.Length:N0} fractions of over {digits.Count * 9:N0} digits"));
            digits.Add(NextDigit(residual, fromLeft));
            residual = Remainder(residual, digits[^1], fromLeft);
            if (digits.Count < nextTry)
                continue;

            // The answer is often far shorter than its bound, so it is tried for along the way.
            nextTry = digits.Count + 1 + (digits.Count / 5);
            if (new Reconstruction(digits, work).TryAll() is { } candidate && Satisfies(candidate, given, fromLeft))
                return candidate;
            if (digits.Count > 2 * mostDigits)
            {
                throw new AccuracyException(
                    "Lifting found no fractions that satisfy the equations. "
                    + "Use SolverOptions.Method = Sparse, which eliminates on the fractions themselves.");
            }
        }
    }

    private Residue[] NextDigit(BigInteger[] residual, bool fromLeft)
    {
        Residue[] reduced = Vectors.Map(residual, Residue.Of, work);
        return fromLeft ? factors.SolveLeft(reduced, work) : factors.SolveRight(reduced, work);
    }

    /// <summary>What a digit leaves of the residual, which the prime divides.</summary>
    private BigInteger[] Remainder(BigInteger[] residual, Residue[] digit, bool fromLeft)
    {
        BigInteger[] explained = Multiply(Vectors.Map(digit, residue => (BigInteger)residue.Value, work), fromLeft);
        return Vectors.Tabulate(residual.Length, state => (residual[state] - explained[state]) / Residue.Prime, work);
    }

    private bool Satisfies(
        (BigInteger[] Numerators, BigInteger Denominator) candidate, BigInteger[] given, bool fromLeft) =>
        Multiply(candidate.Numerators, fromLeft)
            .SequenceEqual(Vectors.Map(given, value => value * candidate.Denominator, work));

    /// <summary>x M or M x, in whole numbers, for an x that is zero at the last state.</summary>
    private BigInteger[] Multiply(BigInteger[] x, bool fromLeft)
    {
        BigInteger[] product = Times(x, exits);
        for (int state = 0; state < x.Length; state++)
        {
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
            {
                work.Check();
                int next = pattern.Columns[entry];
                if (fromLeft)
                    product[next] -= entries[entry] * x[state];
                else
                    product[state] -= entries[entry] * x[next];
            }
        }

        product[factors.LastState] = 0;
        return product;
    }

    private BigInteger[] Times(BigInteger[] left, BigInteger[] right) =>
        Vectors.Tabulate(left.Length, state => left[state] * right[state], work);

    private Solution<Rational> Fractions(BigInteger[] numerators, BigInteger denominator)
    {
        var values = new Rational[numerators.Length];
        work.ForRanges(values.Length, 16, (first, end) =>
        {
            work.Report("Reducing fractions", (double)first / values.Length);
            for (int i = first; i < end; i++)
            {
                work.Check();
                values[i] = new(numerators[i], denominator);
            }
        });
        return new(values, provenance);
    }
}
