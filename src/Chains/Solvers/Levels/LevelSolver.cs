namespace MarkovSolver.Chains;

/// <summary>
/// The public answers about a level chain. Doubles are worked out in more bits, and any other scalar in itself.
/// </summary>
internal static class LevelSolver
{
    public static LevelDistribution<T> Stationary<T>(LevelLayout layout, Work work) where T : struct, IScalar<T> =>
        Solve<T, LevelDistribution<T>>(layout.Blocks, attempt => new Steady<T>(layout, attempt), work);

    /// <summary>R of a chain that rises one level at a time: the last level of a group against the first of the next.</summary>
    /// <param name="groups">The groups, each with all the phases of all its levels, in order.</param>
    /// <param name="phases">The phases of one level.</param>
    /// <param name="work">The options.</param>
    public static PhaseMatrix<T> RateMatrix<T>(LevelBlocks groups, int phases, Work work) where T : struct, IScalar<T> =>
        Solve<T, PhaseMatrix<T>>(groups, attempt => new Root<T>(groups, phases, isPassage: false, attempt), work);

    /// <summary>
    /// G of a chain that falls one level at a time: the first level of a group against the last of the one before.
    /// </summary>
    /// <inheritdoc cref="RateMatrix" path="/param"/>
    public static PhaseMatrix<T> FirstPassageMatrix<T>(LevelBlocks groups, int phases, Work work) where T : struct, IScalar<T> =>
        Solve<T, PhaseMatrix<T>>(groups, attempt => new Root<T>(groups, phases, isPassage: true, attempt), work);

    private static TResult Solve<T, TResult>(
        LevelBlocks chain, Func<Work, IScalarComputation<Proved<TResult>>> computation, Work work)
        where T : struct, IScalar<T>
    {
        Elementary.BitsOf<T>(() => "the root of a matrix quadratic");
        work = work.With(SolverMethod.Auto);
        MatrixGeometric<T>.CheckSize(chain.PhaseCount, rising: 0, work);
        LevelDrift.RequireStable(chain, work);
        return typeof(T) == typeof(WideDouble)
            ? new DoubleLadder<Proved<TResult>>(computation, work).Best(proved => proved, proved => proved.Bound).Result
            : computation(work).Run<T>().Result;
    }

    private sealed record Proved<TResult>(TResult Result, WideDouble Bound);

    private sealed class Steady<T>(LevelLayout layout, Work work) : IScalarComputation<Proved<LevelDistribution<T>>>
        where T : struct, IScalar<T>
    {
        public Proved<LevelDistribution<T>> Run<TWork>() where TWork : struct, IScalar<TWork>
        {
            var solution = new MatrixGeometric<TWork>(layout.Blocks, work);
            var queries = new LevelQueries<TWork>(layout, solution);
            Estimate<TWork> mean = queries.MeanLevel(work);

            // The distribution outlives this call, with its token and its budget.
            var later = new Work(work.Options with { Budget = null, Progress = null });
            var distribution = new LevelDistribution<T>(
                level => Array.ConvertAll(queries.Level(level, later), probability => probability.In<T>()),
                level => queries.Tail(level, later).In<T>(),
                Array.ConvertAll(queries.Phases(), probability => probability.In<T>()),
                mean.In<T>());
            return new(distribution, Roundoff.ToBound<TWork>(mean.Roundings + solution.FarRoundings));
        }
    }

    private sealed class Root<T>(LevelBlocks groups, int phases, bool isPassage, Work work)
        : IScalarComputation<Proved<PhaseMatrix<T>>>
        where T : struct, IScalar<T>
    {
        public Proved<PhaseMatrix<T>> Run<TWork>() where TWork : struct, IScalar<TWork>
        {
            MatrixGeometric<TWork>.CheckSize(groups.PhaseCount, groups.PhaseCount, work);
            LeastSolution<TWork> root = isPassage
                ? LeastSolution<TWork>.TransposedPassage(groups, work)
                : LeastSolution<TWork>.Rate(groups, work);
            int lastLevel = groups.PhaseCount - phases;
            Estimate<T> Entry(int row, int column) =>
                (isPassage ? root.At(lastLevel + column, row) : root.At(lastLevel + row, column)).In<T>();
            return new(new(phases, Entry), Roundoff.ToBound<TWork>(root.Roundings));
        }
    }
}
