using System.Runtime.CompilerServices;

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
    public static (T[] Weights, double Roundings)? Weights<T>(
        int count, CountDistribution jump, CountDistribution firstJump, Work work)
        where T : struct, IScalar<T>
    {
        bool hasOneLaw = ReferenceEquals(jump, firstJump);
        work.CheckMemory(count * (hasOneLaw ? 3.0 : 5.0) * Scalar.Bytes<T>(), "The distribution");
        CountTable<T> table = jump.Table<T>(count + 1, work);
        CountTable<T> first = hasOneLaw ? table : firstJump.Table<T>(count + 1, work);
        if (table.Probabilities[0].IsZero)
            return null;
        var window = new CutWindow<T>(table.Tails);
        CutKernel? kernel = table is CountTable<WideDouble> wide && work.Options.UseDoubleKernels != false
            ? new(jump, wide, work)
            : null;
        T[] x = LargeArray.Uninitialized<T>(count);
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
            roundings += (end - d) * (table.Roundings(terms + 1) + table.Roundings(0) + terms + StateRoundings);
            work.Report("Balancing cuts", (double)end / count);
            d = end;
        }

        return (x, roundings);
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
            T fromBelow = Convolve(x.AsSpan(d - terms, terms), table.Tails.AsSpan(Math.Min(2, d), terms), work);
            x[d] = (fromBelow + firstTails[d]) / table.Probabilities[0];
            if (d > 1)
                window.Observe(x[d - 1], x[d], d);
            most = Math.Max(most, terms);
        }

        return most;
    }

    /// <summary>Σ x[i] · tails[^(i + 1)], the farthest and smallest terms first.</summary>
    private static T Convolve<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> tails, Work work) where T : struct, IScalar<T>
    {
        T sum = T.Zero;
        for (int i = 0; i < x.Length; i++)
        {
            if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
                work.Check();
            sum += x[i] * tails[tails.Length - 1 - i];
        }

        return sum;
    }
}
