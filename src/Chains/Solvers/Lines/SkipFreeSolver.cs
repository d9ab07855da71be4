namespace MarkovSolver.Chains;

/// <summary>
/// Flow balance across the cut below state d, in a chain of M/G/1 type (the scalar case of Ramaswami's recursion):
/// x(d) P(A = 0) = x(0) P(B ≥ d) + Σ x(d − k) P(A ≥ k + 1), k = 1 … d − 1. Every term is positive.
/// </summary>
internal static class SkipFreeSolver
{
    public const string Reason = "The chain moves by single steps in one direction, so the flow across each cut gives the next probability.";

    /// <summary>Null if the single step has probability zero, so that the chain is reducible.</summary>
    public static Solution<T>? TrySolve<T>(SkipFreeMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (Weights<T>(matrix.StateCount, matrix.Jump, matrix.FirstJump, work) is not (T[] weights, double roundings))
            return null;
        if (matrix.IsMirrored)
            Array.Reverse(weights);
        return Solution<T>.Normalized(weights, new(SolverMethod.SkipFree, Reason, roundings), work);
    }

    /// <summary>x(0) = 1 to x(count − 1), which do not depend on where the chain ends, and their error.</summary>
    public static (T[] Weights, double Roundings)? Weights<T>(int count, CountDistribution jump, CountDistribution firstJump, Work work) where T : struct, IScalar<T>
    {
        work.CheckMemory(count * (ReferenceEquals(jump, firstJump) ? 3.0 : 5.0) * Scalar.Bytes<T>(), "The distribution");
        CountTable<T> table = jump.Table<T>(count + 1, work), first = ReferenceEquals(jump, firstJump) ? table : firstJump.Table<T>(count + 1, work);
        T step = table.Probabilities[0];
        if (step.IsZero)
            return null;
        var window = new CutWindow<T>(table.Tails);
        var fast = table is CountTable<WideDouble> wide && work.Options.UseDoubleKernels != false ? new CutKernel(jump, wide, work) : null;
        T[] x = LargeArray.Uninitialized<T>(count);
        x[0] = T.One;

        double roundings = first.Roundings(count);
        int chunk = fast is null ? 8 : CutKernel.Chunk;
        for (int d = 1, end; d < count; d = end)
        {
            end = Math.Min(d < CutWindow<T>.FirstCut ? CutWindow<T>.FirstCut : d + chunk, count);
            int terms = window.Length;
            if (fast?.TryAdvance((WideDouble[])(object)x, d, end, terms, window.Growth, first.Tails[d].ToWideDouble()) != true)
                terms = Advance(x, d, end, table.Tails, first.Tails, step, window);
            roundings += (end - d) * (table.Roundings(terms + 1) + table.Roundings(0) + terms + 12);
            work.Report("Balancing cuts", (double)end / count);
        }

        return (x, roundings);
    }

    /// <summary>Returns the most terms that a sum had.</summary>
    private static int Advance<T>(T[] x, int first, int end, T[] tails, T[] firstTails, T step, CutWindow<T> window) where T : struct, IScalar<T>
    {
        int most = 0;
        for (int d = first; d < end; d++)
        {
            int terms = Math.Min(d - 1, window.Length);
            x[d] = (Convolve(x.AsSpan(d - terms, terms), tails.AsSpan(Math.Min(2, d), terms)) + firstTails[d]) / step;
            if (d > 1)
                window.Observe(x[d - 1], x[d], d);
            most = Math.Max(most, terms);
        }

        return most;
    }

    /// <summary>Σ x[i] · tails[^(i + 1)], the farthest and smallest terms first.</summary>
    private static T Convolve<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> tails) where T : struct, IScalar<T>
    {
        T sum = T.Zero;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * tails[tails.Length - 1 - i];
        return sum;
    }
}
