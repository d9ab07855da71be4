using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Solves with the factors of M = −Q, less the row and column of the last state. For a non-negative right-hand side every step adds
/// positives. Vectors are indexed by state.
/// </summary>
internal static class Substitution
{
    private delegate void FrontStep<T>(Factorization<T> factors, int front, Span<T> local, Span<T> scratch) where T : struct, IField<T>;

    /// <summary>The x with x Q = 0 and x = 1 at the last state.</summary>
    public static T[] NullVector<T>(this Factorization<T> factors, Work work) where T : struct, IField<T>
    {
        T[] x = LargeArray.Zeroed<T>(factors.Tree.States.Length);
        x[^1] = T.One;
        Descend(factors, x, work, static (factors, front, local, scratch) =>
        {
            int pivots = factors.Tree.Pivots(front);
            if (factors.Lower[front].TrySubstitute(local, factors.Pivots.AsSpan(factors.Tree.First(front), pivots)))
                return;
            local[..pivots].Clear();
            ThroughLowerFromLeft(factors, front, local, scratch);
        });
        return Indices.Gather(x, factors.Tree.Position);
    }

    /// <summary>The x with x M = c, and zero at the last state: the time spent in each state, starting from c, until the last is hit.</summary>
    public static T[] SolveLeft<T>(this Factorization<T> factors, T[] c, Work work) where T : struct, IField<T> =>
        Solve(factors, c, ThroughUpperFromLeft, ThroughLowerFromLeft, work);

    /// <summary>The h with M h = b, and zero at the last state: the reward gathered from each state, at rates b, until the last is hit.</summary>
    public static T[] SolveRight<T>(this Factorization<T> factors, T[] b, Work work) where T : struct, IField<T> =>
        Solve(factors, b, ThroughLowerFromRight, ThroughUpperFromRight, work);

    private static T[] Solve<T>(Factorization<T> factors, T[] given, FrontStep<T> forward, FrontStep<T> back, Work work) where T : struct, IField<T>
    {
        AssemblyTree tree = factors.Tree;
        T[] vector = Indices.Gather(given, tree.States), local = new T[factors.LargestFront], scratch = new T[factors.LargestFront];
        for (int front = 0; front < tree.FrontCount; front++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Visit(factors, front, vector, local, scratch, forward);
            ReadOnlySpan<int> boundary = tree.Boundary(front);
            for (int i = 0; i < boundary.Length; i++)
                vector[boundary[i]] = local[tree.Pivots(front) + i];
        }

        vector[^1] = T.Zero;
        Descend(factors, vector, work, back);
        return Indices.Gather(vector, tree.Position);
    }

    /// <summary>Visits parents before children. A front writes only its own pivots, so subtrees can run at once.</summary>
    private static void Descend<T>(Factorization<T> factors, T[] vector, Work work, FrontStep<T> step) where T : struct, IField<T>
    {
        var schedule = new TreeSchedule(factors.Tree, work.Threads, slowdown: 0.1);
        T[] local = new T[factors.LargestFront], scratch = new T[factors.LargestFront];
        foreach (int front in schedule.Top)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Visit(factors, front, vector, local, scratch, step);
        }

        work.For(schedule.Subtrees.Count, schedule.Threads, index =>
        {
            (int first, int root) = schedule.Subtrees[index];
            int largest = Enumerable.Range(first, root - first + 1).Max(factors.Tree.Size);
            T[] ownLocal = new T[largest], ownScratch = new T[largest];
            for (int front = root; front >= first; front--)
                Visit(factors, front, vector, ownLocal, ownScratch, step);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Visit<T>(Factorization<T> factors, int front, T[] vector, T[] local, T[] scratch, FrontStep<T> step) where T : struct, IField<T>
    {
        Span<T> own = vector.AsSpan(factors.Tree.First(front), factors.Tree.Pivots(front));
        own.CopyTo(local);
        int size = own.Length;
        foreach (int position in factors.Tree.Boundary(front))
            local[size++] = vector[position];
        step(factors, front, local.AsSpan(0, size), scratch);
        local.AsSpan(0, own.Length).CopyTo(own);
    }

    private static void ThroughUpperFromLeft<T>(Factorization<T> factors, int front, Span<T> c, Span<T> scratch) where T : struct, IField<T>
    {
        for (int k = 0; k < factors.Tree.Pivots(front); k++)
        {
            if (!c[k].IsZero)
                AddMultiple(c[(k + 1)..], factors.Upper![front].Row(k, k + 1, c.Length, scratch), c[k]);
        }
    }

    private static void ThroughLowerFromLeft<T>(Factorization<T> factors, int front, Span<T> x, Span<T> scratch) where T : struct, IField<T>
    {
        int pivots = factors.Tree.Pivots(front), first = factors.Tree.First(front);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            if (i < pivots)
                x[i] /= factors.Pivots[first + i];
            if (!x[i].IsZero)
                AddMultiple(x, factors.Lower[front].Row(i, 0, Math.Min(i, pivots), scratch), x[i]);
        }
    }

    private static void ThroughLowerFromRight<T>(Factorization<T> factors, int front, Span<T> b, Span<T> scratch) where T : struct, IField<T>
    {
        int pivots = factors.Tree.Pivots(front), first = factors.Tree.First(front);
        for (int i = 0; i < b.Length; i++)
        {
            b[i] = AddProducts(b[i], factors.Lower[front].Row(i, 0, Math.Min(i, pivots), scratch), b);
            if (i < pivots)
                b[i] /= factors.Pivots[first + i];
        }
    }

    private static void ThroughUpperFromRight<T>(Factorization<T> factors, int front, Span<T> h, Span<T> scratch) where T : struct, IField<T>
    {
        for (int k = factors.Tree.Pivots(front) - 1; k >= 0; k--)
            h[k] = AddProducts(h[k], factors.Upper![front].Row(k, k + 1, h.Length, scratch), h[(k + 1)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple<T>(Span<T> target, ReadOnlySpan<T> row, T factor) where T : struct, IField<T>
    {
        for (int j = 0; j < row.Length; j++)
            target[j] += factor * row[j];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T AddProducts<T>(T sum, ReadOnlySpan<T> row, ReadOnlySpan<T> vector) where T : struct, IField<T>
    {
        for (int j = 0; j < row.Length; j++)
            sum += row[j] * vector[j];
        return sum;
    }
}
