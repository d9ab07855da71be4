namespace MarkovSolver.Chains;

/// <summary>
/// Solves with the factors of M = −Q, less the row and column of the last state. For a non-negative right-hand side every
/// step adds positives. Vectors are indexed by state.
/// </summary>
internal static class Substitution
{
    /// <summary>What substitution through a front takes, as a multiple of its elimination.</summary>
    private const double Slowdown = 0.1;

    /// <summary>The x with x Q = 0 and x = 1 at the last state.</summary>
    public static T[] NullVector<T>(this Factorization<T> factors, Work work) where T : struct, IField<T>
    {
        T[] x = LargeArray.Zeroed<T>(factors.Tree.States.Length);
        x[^1] = T.One;
        Descend(factors, x, FrontStep.NullVector, work);
        return Indices.Gather(x, factors.Tree.Position);
    }

    /// <summary>
    /// The x with x M = c, and zero at the last state: the time spent in each state, from c until the last is hit.
    /// </summary>
    public static T[] SolveLeft<T>(this Factorization<T> factors, T[] c, Work work) where T : struct, IField<T> =>
        Solve(factors, c, FrontStep.UpperFromLeft, FrontStep.LowerFromLeft, work);

    /// <summary>The h with M h = b, and zero at the last state: the reward gathered at rates b until the last is hit.</summary>
    public static T[] SolveRight<T>(this Factorization<T> factors, T[] b, Work work) where T : struct, IField<T> =>
        Solve(factors, b, FrontStep.LowerFromRight, FrontStep.UpperFromRight, work);

    private static T[] Solve<T>(Factorization<T> factors, T[] given, FrontStep forward, FrontStep back, Work work)
        where T : struct, IField<T>
    {
        T[] vector = Indices.Gather(given, factors.Tree.States);
        Ascend(factors, vector, forward, work);
        vector[^1] = T.Zero;
        Descend(factors, vector, back, work);
        return Indices.Gather(vector, factors.Tree.Position);
    }

    /// <summary>Visits children before parents. A front adds to its boundary, so they go one at a time.</summary>
    private static void Ascend<T>(Factorization<T> factors, T[] vector, FrontStep step, Work work)
        where T : struct, IField<T>
    {
        var substitution = new FrontSubstitution<T>(factors, vector, factors.LargestFront, work.Cancellation);
        for (int front = 0; front < factors.Tree.FrontCount; front++)
        {
            substitution.Visit(front, step);
            substitution.StoreBoundary(front);
        }
    }

    /// <summary>Visits parents before children. A front writes only its own pivots, so subtrees can run at once.</summary>
    private static void Descend<T>(Factorization<T> factors, T[] vector, FrontStep step, Work work)
        where T : struct, IField<T>
    {
        var schedule = new TreeSchedule(factors.Tree, work.Threads, Slowdown);
        var top = new FrontSubstitution<T>(factors, vector, factors.LargestFront, work.Cancellation);
        foreach (int front in schedule.Top)
            top.Visit(front, step);

        work.For(schedule.Subtrees.Count, schedule.Threads, index =>
        {
            (int first, int root) = schedule.Subtrees[index];
            int largest = Enumerable.Range(first, root - first + 1).Max(factors.Tree.Size);
            var subtree = new FrontSubstitution<T>(factors, vector, largest, work.Cancellation);
            for (int front = root; front >= first; front--)
                subtree.Visit(front, step);
        });
    }
}
