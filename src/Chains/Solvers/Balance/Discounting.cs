namespace MarkovSolver.Chains;

/// <summary>
/// Discounting at a rate r is killing: a reward at time t counts e^(−rt), or (1 + r)^−t in discrete time, which is the
/// probability of not yet having jumped to one more, absorbing state. So it needs no method and no proof of its own.
/// </summary>
internal static class Discounting
{
    /// <summary>The chain with that last state added.</summary>
    public static SparseMatrix<T> Kill<T>(SparseMatrix<T> matrix, ChainKind kind, Rational rate, Work work)
        where T : struct, IScalar<T>
    {
        int count = matrix.StateCount;
        bool isDtmc = kind == ChainKind.Dtmc;
        T survives = isDtmc ? T.FromRational(1 / (1 + rate)) : T.One;
        T dies = T.FromRational(isDtmc ? rate / (1 + rate) : rate);
        long entries = (long)matrix.Pattern.EntryCount + count + 2;
        Limits.CheckTransitions(entries);
        work.CheckMemory(entries * (sizeof(int) + Scalar.Bytes<T>()), "The discounted chain");

        double own = Scalar.Holds<T>(rate) ? 0 : 1;
        var builder = new SparseMatrixBuilder<T>(
            isDtmc ? matrix.EntryRoundings + 2 : Math.Max(matrix.EntryRoundings, own), (int)entries, work);
        for (int state = 0; state < count; state++)
        {
            work.Step("Discounting", state, count);
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
                builder.Add(matrix.Pattern.Columns[entry], matrix.Values[entry] * survives);
            builder.Add(state, matrix.SelfLoop(state) * survives);
            builder.Add(count, dies);
            builder.EndRow();
        }

        builder.Add(count, isDtmc ? T.One : T.Zero);
        builder.EndRow();
        RowRule rule = isDtmc
            ? RowRule.Same with { Factor = 1 / (1 + rate), Added = rate / (1 + rate) }
            : RowRule.Same with { Added = rate };
        return builder.Build().MadeOf(matrix, rule);
    }

    /// <summary>A result on the killed chain, without its last state.</summary>
    public static Solution<T> Living<T>(Solution<T> solution) where T : struct, IScalar<T> =>
        solution with { Values = solution.Values[..^1] };

    /// <exception cref="ArgumentOutOfRangeException">The rate is negative or infinite.</exception>
    public static Rational Checked(Rational discountRate)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(discountRate, Rational.Zero);
        ArgumentOutOfRangeException.ThrowIfEqual(discountRate, Rational.PositiveInfinity);
        return discountRate;
    }
}
