namespace MarkovSolver.Chains;

/// <summary>Adds up the probabilities of the states in each group.</summary>
internal sealed class Marginalizing(int[] groupOf, int groupCount) : IStep
{
    public Solution<T> Apply<T>(Solution<T> solution) where T : struct, IScalar<T>
    {
        // Laid out group by group, so that each sum is pairwise.
        int[] end = new int[groupCount + 1];
        foreach (int group in groupOf)
            end[group + 1]++;
        Indices.Accumulate(end);
        int[] start = [.. end];
        var sorted = new T[groupOf.Length];
        for (int state = 0; state < groupOf.Length; state++)
            sorted[end[groupOf[state]]++] = solution.Values[state];

        var sums = new T[groupCount];
        for (int group = 0; group < groupCount; group++)
            sums[group] = Summation<T>.Of(sorted.AsSpan(start[group]..end[group]));
        return new(sums, solution.Provenance.Then(Summation<T>.Roundings(groupOf.Length)));
    }
}

/// <summary>Keeps the probabilities of a set of states, and scales them to sum to 1.</summary>
internal sealed class Conditioning(bool[] isKept) : IStep
{
    public Solution<T> Apply<T>(Solution<T> solution) where T : struct, IScalar<T>
    {
        T[] kept = [.. solution.Values.Select((probability, state) => isKept[state] ? probability : T.Zero)];
        Provenance before = solution.Provenance;
        T total = Summation<T>.Of(kept);
        WideDouble error = before.ErrorOf(total);
        if (total.IsZero && error.IsZero)
            throw new InvalidChainException("The condition has probability zero, so nothing can be conditional on it.");

        double own = Summation<T>.Roundings(kept.Length) + 1;
        var after = new Provenance(before.Method, before.Reason, (2 * before.Roundings) + own);
        if (!(before.RelativeBound<T>() < 1))
        {
            // An error moves the kept probabilities, and their sum by no more than that.
            WideDouble absolute = Bounds.Over(Bounds.Times(error, 2.01), total.ToWideDouble());
            if (!(absolute < 1))
            {
                throw new AccuracyException(
                    $"The condition's probability cannot be told from its error bound of {error.ToString(2)}. "
                    + "Lower SolverOptions.Tolerance, or ask for more digits.");
            }

            after = new Provenance(before.Method, before.Reason, double.PositiveInfinity, absolute).Then(own);
        }

        return new(Array.ConvertAll(kept, probability => probability / total), after);
    }
}
