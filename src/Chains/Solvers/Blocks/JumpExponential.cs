namespace MarkovSolver.Chains;

/// <summary>
/// X e^(s(P − I)) for non-negative X and P, by Taylor's series. Once term k is below ε times the sum in every entry, all the
/// rest is below (k + 1)ε times the result.
/// </summary>
internal static class JumpExponential
{
    /// <summary>The product, and its error apart from that of X.</summary>
    public static (DenseMatrix<T> Product, double Roundings) Apply<T>(
        DenseMatrix<T> rows, SparseBlock<T> jumps, Rational mean, Work work)
        where T : struct, IScalar<T>
    {
        if (mean.IsZero)
            return (rows, 0);
        T none = Elementary.Exp<T>(-mean);
        DenseMatrix<T> term = rows.Map(work, entry => entry * none);
        DenseMatrix<T> sum = term.Part(.., ..);
        double roundings = Elementary.Roundings + 1;
        for (int k = 1; ; k++)
        {
            work.Check();
            (DenseMatrix<T> moved, double ofProduct) = jumps.FromLeft(term, work);
            T factor = T.FromRational(mean / k);
            term = moved.Map(work, entry => entry * factor);
            roundings += ofProduct + 3;
            T share = Rough.Convert<WideDouble, T>(T.UnitRoundoff / (2.0 * (k + 1)));
            if (term.IsSmallPartOf(sum.Add(term), share))
                return (sum, roundings + 1);
        }
    }
}
