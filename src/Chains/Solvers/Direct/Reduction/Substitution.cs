using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Solves with the factors of M = −Q, less the row and column of the last state. Right-hand sides are not negative, so
/// every step adds positives. Vectors are indexed by state, unless it is said otherwise.
/// </summary>
internal static class Substitution
{
    /// <summary>The x with x Q = 0 and x = 1 at the last state.</summary>
    public static T[] NullVector<T>(this Factorization<T> factors, Work work) where T : struct, IField<T>
    {
        T[] x = LargeArray.Zeroed<T>(factors.Tree.PositionCount);
        x[^1] = T.One;
        Descend(factors, [x], FrontStep.LowerFromLeft, work);
        return Indices.Gather(x, factors.Tree.Position);
    }

    /// <summary>
    /// The time in each state from the anchored one until the anchor is hit. That is a number of whole cycles, so x Q = 0.
    /// </summary>
    /// <param name="factors">Of an anchored tree.</param>
    /// <param name="state">The anchored state.</param>
    /// <param name="space">A zero for each position; it is left with other values.</param>
    /// <param name="work">For threads and cancellation.</param>
    public static T[] TimesToAnchor<T>(this Factorization<T> factors, int state, T[] space, Work work)
        where T : struct, IField<T>
    {
        AssemblyTree tree = factors.Tree;
        space[tree.Position[state]] = T.One;
        var path = new FrontSubstitution<T>(factors, FrontStep.UpperFromLeft, work.Cancellation);
        for (int front = tree.AnchoredFront; front >= 0; front = tree.Parent[front])
            path.Forward(front, space, outside: [], spill: []);
        space[^1] = T.Zero;
        Descend(factors, [space], FrontStep.LowerFromLeft, work);
        return Indices.Gather(space, tree.Position);
    }

    /// <summary>
    /// The x with x M = c, and zero at the last state: the time spent in each state, from c until the last is hit.
    /// </summary>
    public static T[] SolveLeft<T>(this Factorization<T> factors, T[] c, Work work) where T : struct, IField<T> =>
        factors.Solve(c, fromLeft: true, work);

    /// <summary>The h with M h = b, and zero at the last state: the reward gathered at rates b until the last is hit.</summary>
    public static T[] SolveRight<T>(this Factorization<T> factors, T[] b, Work work) where T : struct, IField<T> =>
        factors.Solve(b, fromLeft: false, work);

    public static T[] Solve<T>(this Factorization<T> factors, T[] given, bool fromLeft, Work work)
        where T : struct, IField<T>
    {
        T[] vector = Indices.Gather(given, factors.Tree.States);
        factors.SolveByPosition([vector], fromLeft, work);
        return Indices.Gather(vector, factors.Tree.Position);
    }

    /// <summary>
    /// Replaces vectors that are indexed by position by their solutions. They share the passes over the factors.
    /// </summary>
    public static void SolveByPosition<T>(this Factorization<T> factors, T[][] vectors, bool fromLeft, Work work)
        where T : struct, IField<T>
    {
        Ascend(factors, vectors, fromLeft ? FrontStep.UpperFromLeft : FrontStep.LowerFromRight, work);
        foreach (T[] vector in vectors)
            vector[^1] = T.Zero;
        Descend(factors, vectors, fromLeft ? FrontStep.LowerFromLeft : FrontStep.UpperFromRight, work);
    }

    /// <summary>
    /// Visits children before parents. What a subtree adds to the positions above it is held apart, and added in a fixed order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Ascend<T>(Factorization<T> factors, T[][] vectors, FrontStep step, Work work)
        where T : struct, IField<T>
    {
        TreeSchedule schedule = factors.Passes;
        var spills = new T[schedule.Subtrees.Count][];
        ForSubtrees(factors, step, work, (substitution, index) =>
            spills[index] = AscendSubtree(substitution, factors.Tree, schedule.Subtrees[index], vectors));
        for (int index = 0; index < spills.Length; index++)
        {
            work.Check();
            int slot = 0;
            foreach (T[] vector in vectors)
            {
                foreach (int position in factors.Tree.Boundary(schedule.Subtrees[index].Root))
                    vector[position] += spills[index][slot++];
            }
        }

        if (schedule.Top.Count == 0)
            return;
        var top = new FrontSubstitution<T>(factors, step, work.Cancellation);
        for (int index = schedule.Top.Count - 1; index >= 0; index--)
        {
            foreach (T[] vector in vectors)
                top.Forward(schedule.Top[index], vector, outside: [], spill: []);
        }
    }

    /// <summary>Returns what goes to the root's boundary, one vector after the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T[] AscendSubtree<T>(
        FrontSubstitution<T> substitution, AssemblyTree tree, (int First, int Root) subtree, T[][] vectors)
        where T : struct, IField<T>
    {
        ReadOnlySpan<int> outside = tree.Boundary(subtree.Root);
        var spill = new T[vectors.Length * outside.Length];
        for (int front = subtree.First; front <= subtree.Root; front++)
        {
            if (front < subtree.Root)
                substitution.Prefetch(front + 1);
            for (int k = 0; k < vectors.Length; k++)
                substitution.Forward(front, vectors[k], outside, spill.AsSpan(k * outside.Length, outside.Length));
        }

        return spill;
    }

    /// <summary>Visits parents before children. A front writes only its own pivots, so subtrees can run at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Descend<T>(Factorization<T> factors, T[][] vectors, FrontStep step, Work work)
        where T : struct, IField<T>
    {
        TreeSchedule schedule = factors.Passes;
        if (schedule.Top.Count > 0)
        {
            var top = new FrontSubstitution<T>(factors, step, work.Cancellation);
            foreach (int front in schedule.Top)
            {
                top.Prefetch(Math.Max(front - 1, 0));
                foreach (T[] vector in vectors)
                    top.Back(front, vector);
            }
        }

        ForSubtrees(factors, step, work, (substitution, index) =>
            DescendSubtree(substitution, schedule.Subtrees[index], vectors));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DescendSubtree<T>(FrontSubstitution<T> substitution, (int First, int Root) subtree, T[][] vectors)
        where T : struct, IField<T>
    {
        for (int front = subtree.Root; front >= subtree.First; front--)
        {
            if (front > subtree.First)
                substitution.Prefetch(front - 1);
            foreach (T[] vector in vectors)
                substitution.Back(front, vector);
        }
    }

    private static void ForSubtrees<T>(
        Factorization<T> factors, FrontStep step, Work work, Action<FrontSubstitution<T>, int> visit)
        where T : struct, IField<T>
    {
        int count = factors.Passes.Subtrees.Count;
        int taken = -1;
        Work.OnThreads(factors.Passes.Threads == 1 ? 1 : Math.Min(work.Threads, count), () =>
        {
            var substitution = new FrontSubstitution<T>(factors, step, work.Cancellation);
            for (int index = Interlocked.Increment(ref taken); index < count; index = Interlocked.Increment(ref taken))
                visit(substitution, index);
        });
    }
}
