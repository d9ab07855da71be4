namespace MarkovSolver.Tests;

/// <summary>
/// A double stands for the decimal that it prints as, so that is the chain against which a certified bound holds.
/// </summary>
internal static class PrintedChains
{
    /// <summary>The jump probabilities, rounded to doubles and read back as decimals: the same chain in every scalar.</summary>
    public static MarkovChain<int, T> PrintedDtmc<T>(this Rates rates) where T : struct, IScalar<T>
    {
        SparseMatrix<Rational> exact = rates.Dtmc<Rational>().Sparse(new Work());
        List<Transition<T>> entries = [];
        void Add(int from, int to, Rational value) =>
            entries.Add(new(from, to, T.FromRational(value.ToWideDouble().ToPrinted()!.Value)));
        for (int state = 0; state < rates.Count; state++)
        {
            Add(state, state, exact.SelfLoop(state));
            for (int entry = exact.Pattern.RowStart[state]; entry < exact.Pattern.RowStart[state + 1]; entry++)
                Add(state, exact.Pattern.Columns[entry], exact.Values[entry]);
        }

        return Dtmc.FromTransitions(rates.Count, entries);
    }
}
