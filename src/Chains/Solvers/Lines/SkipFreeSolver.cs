namespace MarkovSolver.Chains;

/// <summary>
/// Flow balance across the cut below state d, in a chain of M/G/1 type (the scalar case of Ramaswami's recursion):
/// x(d) P(A = 0) = x(0) P(B ≥ d) + Σ x(d − k) P(A ≥ k + 1), k = 1 … d − 1. Every term is positive.
/// </summary>
internal static class SkipFreeSolver
{
    public const string Reason =
        "The chain moves by single steps in one direction, so the flow across each cut gives the next probability.";

    /// <summary>
    /// Beyond one for each term: the product, the flow from state 0, the quotient, the dropped terms, and the kernel's
    /// own.
    /// </summary>
    private const int StateRoundings = 12;

    /// <summary>The states that are solved first, to see whether the recursion settles.</summary>
    private const int FirstPrefix = 128;

    /// <summary>Null if the single step has probability zero, so that the chain is reducible.</summary>
    public static Solution<T>? TrySolve<T>(SkipFreeMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (matrix is SkipFreeMatrix<WideDouble> wide && work.Options.Certify && FitsInPairs(matrix.StateCount, work))
            return (Solution<T>?)(object?)TrySolveInPairs(wide, work);
        if (Weights<T>(matrix.StateCount, matrix.Jump, matrix.FirstJump, work) is not (T[] weights, double roundings))
            return null;
        if (matrix.IsMirrored)
            Array.Reverse(weights);
        return Solution<T>.Normalized(weights, new(SolverMethod.SkipFree, Reason, roundings), work);
    }

    /// <summary>x(0) = 1 to x(count − 1), which do not depend on where the chain ends, and their error.</summary>
    public static (T[] Weights, double Roundings)? Weights<T>(
        int count, CountDistribution jump, CountDistribution firstJump, Work work)
        where T : struct, IScalar<T>
    {
        work.CheckMemory(count * Scalar.Bytes<T>(), "The distribution");
        bool maySettle = MaySettle<T>() && jump.TailRatio(count) < 1 && firstJump.TailRatio(count) < 1;
        if (!maySettle)
            CheckTables<T>(count, count, ReferenceEquals(jump, firstJump), work);
        T[] x = LargeArray.Uninitialized<T>(count);
        for (long prefix = maySettle ? FirstPrefix : count; ; prefix *= 4)
        {
            if (Balance(x, (int)Math.Min(prefix, count), jump, firstJump, work) is not (int done, double roundings))
                return null;
            if (done == count)
                return (x, roundings);
        }
    }

    /// <summary>Doubles have their kernel, whose count is smaller, and fractions never settle.</summary>
    private static bool MaySettle<T>() where T : struct, IScalar<T> =>
        typeof(T) != typeof(WideDouble) && !Scalar.IsExact<T>();

    /// <summary>Whether there is room for the weights twice, and for tables that may have to be as long.</summary>
    private static bool FitsInPairs(int count, Work work) => 6.0 * count * Scalar.Bytes<WidePair>() <= work.MemoryLimit;

    private static Solution<WideDouble>? TrySolveInPairs(SkipFreeMatrix<WideDouble> matrix, Work work)
    {
        var rows = new SkipFreeMatrix<WidePair>(matrix.StateCount, matrix.Jump, matrix.FirstJump, matrix.IsMirrored);
        if (TrySolve(rows, work) is not { } precise)
            return null;
        WideDouble[] rounded = LargeArray.Uninitialized<WideDouble>(matrix.StateCount);
        for (int state = 0; state < rounded.Length; state++)
        {
            work.Tick<WideDouble>(state);
            rounded[state] = precise.Values[state].ToWideDouble();
        }

        return new(rounded, precise.Provenance with { Roundings = Pairs.Roundings(precise.Provenance.Roundings) });
    }

    private static void CheckTables<T>(int count, int prefix, bool hasOneLaw, Work work) where T : struct, IScalar<T> =>
        work.CheckMemory((count + (prefix * (hasOneLaw ? 2.0 : 4.0))) * Scalar.Bytes<T>(), "The distribution");

    /// <summary>Fills a prefix of x, and all the rest if the recursion settles there. Returns how far, and the error.</summary>
    private static (int Done, double Roundings)? Balance<T>(
        T[] x, int count, CountDistribution jump, CountDistribution firstJump, Work work)
        where T : struct, IScalar<T>
    {
        bool hasOneLaw = ReferenceEquals(jump, firstJump);
        CheckTables<T>(x.Length, count, hasOneLaw, work);
        CountTable<T> table = jump.Table<T>(count + 1, work);
        CountTable<T> first = hasOneLaw ? table : firstJump.Table<T>(count + 1, work);
        if (table.Probabilities[0].IsZero)
            return null;
        var window = new CutWindow<T>(table.Tails);
        CutKernel? kernel = table is CountTable<WideDouble> wide && work.Options.UseDoubleKernels != false
            ? new(jump, wide, work)
            : null;
        x[0] = T.One;

        double roundings = first.Roundings(count);
        int chunk = kernel is null ? 8 : CutKernel.Chunk;
        for (int d = 1; d < count;)
        {
            int end = Math.Min(d < CutWindow<T>.FirstCut ? CutWindow<T>.FirstCut : d + chunk, count);
            int terms = window.Length;
            bool isDone = kernel is not null
                && kernel.TryAdvance(
                    (WideDouble[])(object)x, d, end, terms, window.Growth, first.Tails[d].ToWideDouble());
            if (!isDone)
                terms = Advance(x, d, end, table, first.Tails, window, work);
            double perState = table.Roundings(terms + 1) + table.Roundings(0) + terms + StateRoundings;
            roundings += (end - d) * perState;
            work.Report("Balancing cuts", (double)end / x.Length);
            bool isWindowSteady = d >= CutWindow<T>.FirstCut && terms == window.Length;
            d = end;
            if (!MaySettle<T>() || !isWindowSteady || d == x.Length)
                continue;

            T fromStart = first.Tails[d - 1] / table.Probabilities[0];
            if (SettledCuts<T>.Find(x.AsSpan(0, d), window, count + 1, fromStart, jump, firstJump) is { } settled)
            {
                settled.Continue(x, d, work);
                return (x.Length, roundings + ((x.Length - d) * (perState + settled.Roundings)));
            }
        }

        return (count, roundings);
    }

    /// <summary>Returns the most terms that a sum had.</summary>
    private static int Advance<T>(
        T[] x, int first, int end, CountTable<T> table, T[] firstTails, CutWindow<T> window, Work work)
        where T : struct, IScalar<T>
    {
        int most = 0;
        for (int d = first; d < end; d++)
        {
            work.Check();
            int terms = Math.Min(d - 1, window.Length);
            T fromBelow = Convolution.Of<T>(x.AsSpan(d - terms, terms), table.Tails.AsSpan(Math.Min(2, d), terms), work);
            x[d] = (fromBelow + firstTails[d]) / table.Probabilities[0];
            if (d > 1)
                window.Observe(x[d - 1], x[d], d);
            most = Math.Max(most, terms);
        }

        return most;
    }
}
