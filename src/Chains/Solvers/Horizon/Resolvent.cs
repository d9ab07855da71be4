namespace MarkovSolver.Chains;

/// <summary>
/// R = σ (σ − Q)⁻¹, with Q = P − I in discrete time: where the chain is at a random time of mean 1/σ. It is stochastic, and it is
/// applied by state reduction, so its error does not depend on how stiff the chain is.
/// </summary>
internal sealed class Resolvent<T> : IDisposable where T : struct, IScalar<T>
{
    /// <summary>For each entry of the chain: building the equations, and the work around one solve.</summary>
    private const double SetUpSeconds = 1e-7, PassSeconds = 3e-8;

    private readonly AbsorbingSystem<T> system;
    private readonly Direction direction;
    private readonly T scale;

    /// <summary>The bound of the latest solve without a certificate.</summary>
    private WideDouble? countedBound;

    /// <param name="matrix">The chain.</param>
    /// <param name="shift">σ, a power of two, so that scaling by it is exact.</param>
    /// <param name="direction">The side that vectors stand on.</param>
    /// <param name="work">The options.</param>
    public Resolvent(SparseMatrix<T> matrix, Rational shift, Direction direction, Work work)
    {
        this.direction = direction;
        Shift = shift;
        scale = T.FromRational(shift);
        system = new(Discounting.Kill(matrix, ChainKind.Ctmc, shift, work), work);
    }

    public Rational Shift { get; }

    private bool IsForward => direction == Direction.Forward;

    /// <summary>Null as soon as factoring is seen to take longer than this.</summary>
    public static ResolventCost? Foresee(SparseMatrix<T> matrix, double mostSeconds, Work work)
    {
        double slowdown = Scalar.Seconds<T>() / Scalar.Seconds<WideDouble>();
        double size = (double)matrix.Pattern.EntryCount + matrix.StateCount;
        var cost = new ResolventCost(SetUpSeconds * size * slowdown, PassSeconds * size * slowdown, 4 * size * Scalar.Bytes<T>());
        if (cost.FactorSeconds > mostSeconds || cost.Bytes > work.MemoryLimit)
            return null;
        using var system =
            new AbsorbingSystem<T>(Discounting.Kill(matrix, ChainKind.Ctmc, 1, work), work.With(SolverMethod.Auto));
        foreach (Planner planner in system.Planners)
        {
            // The first guesses are rough, and are trusted only when they are far out.
            if (planner.GuessedSeconds.Any(guess => guess > 30 * mostSeconds))
                return null;
            EliminationPlan plan = planner.Plan;
            bool isDouble = typeof(T) == typeof(WideDouble);
            cost = new(
                cost.FactorSeconds + (isDouble ? 2 * plan.Seconds : plan.Flops * Scalar.Seconds<T>() / 2),
                cost.SolveSeconds + (2 * plan.FactorEntries * Scalar.Seconds<T>()),
                cost.Bytes + plan.Bytes(isDouble ? sizeof(double) : Scalar.Bytes<T>(), keepsUpper: true));
            if (cost.FactorSeconds > mostSeconds)
                return null;
        }

        return cost;
    }

    /// <summary>The image of a vector v. Its error is at most the bound times the image of |v|, entry by entry.</summary>
    /// <param name="vector">Of any signs.</param>
    /// <param name="allowed">A bound that is good enough. The certificate is spared if the counted one is within it.</param>
    public (T[] Values, WideDouble Bound) Apply(T[] vector, WideDouble allowed)
    {
        if (countedBound is not { } counted || counted <= allowed)
        {
            (T[] Values, WideDouble Bound) rough = Rough(vector, IsForward);
            if (rough.Bound <= allowed)
                return rough;
        }

        (T[] gains, WideDouble gainBound) = Certified(Array.ConvertAll(vector, value => Scalar.Max(value, T.Zero)));
        if (!Array.Exists(vector, value => value.Sign < 0))
            return (gains, gainBound);
        (T[] losses, WideDouble lossBound) = Certified(Array.ConvertAll(vector, value => Scalar.Max(-value, T.Zero)));
        WideDouble bound = Bounds.Add(WideDouble.Max(gainBound, lossBound), 2 * T.UnitRoundoff);
        return ([.. gains.Zip(losses, (gain, loss) => gain - loss)], bound);
    }

    /// <summary>About the image of a non-negative vector that stands on the other side.</summary>
    public T[] ApplyOpposite(T[] vector) => Rough(vector, !IsForward).Values;

    /// <summary>An upper bound on the image of a vector of bounds.</summary>
    public WideDouble[] Spread(WideDouble[] bounds)
    {
        (T[] values, WideDouble bound) = Rough(Array.ConvertAll(bounds, Scalar.Convert<WideDouble, T>), IsForward);
        WideDouble margin = Bounds.Add(bound, 1 + 1e-9);
        return Array.ConvertAll(values, value => Bounds.Times(value.ToWideDouble(), margin));
    }

    public void Dispose() => system.Dispose();

    private (T[] Values, WideDouble Bound) Rough(T[] vector, bool fromLeft)
    {
        (T[] values, WideDouble bound) = Scaled(system.SolveRough([.. vector, T.Zero], fromLeft));
        countedBound = bound;
        return (values, bound);
    }

    private (T[] Values, WideDouble Bound) Certified(T[] vector) =>
        Scaled(IsForward ? system.SolveLeft([.. vector, T.Zero]) : system.SolveRight([.. vector, T.Zero]));

    /// <summary>Times σ, and without the state that stands for the random time.</summary>
    private (T[] Values, WideDouble Bound) Scaled(Solution<T> solved)
    {
        var values = new T[solved.Values.Length - 1];
        for (int state = 0; state < values.Length; state++)
            values[state] = solved.Values[state] * scale;
        return (values, solved.Provenance.RelativeBound<T>());
    }
}

/// <summary>The predicted cost of a resolvent.</summary>
internal readonly record struct ResolventCost(double FactorSeconds, double SolveSeconds, double Bytes);
