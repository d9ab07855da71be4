namespace MarkovSolver.Chains;

/// <summary>
/// The course of a chain from a start: where it is at each time, and where it has been. Each time is reached from the one before.
/// An infinite time is the long run. Safe for several threads.
/// </summary>
internal sealed class Course<T>(SparseMatrix<T> matrix, ChainKind kind, Start start, bool keepsTimeSpent, Work work)
    where T : struct, IScalar<T>
{
    private readonly Lock gate = new();
    private Walk? plain;
    private Walk? discounted;

    public Solution<T> Distribution(Rational time)
    {
        if (time == Rational.PositiveInfinity)
            return new LongRunQuestion(start).Ask(matrix, kind, ForBalance());
        lock (gate)
            return WalkTo(time, 0).Point.Plus(EntryCheck.InitialRoundings);
    }

    /// <summary>The mean time in each state until then, with each moment discounted at this rate.</summary>
    public Solution<T> TimeSpent(Rational time, Rational discountRate)
    {
        Solution<T> spent;
        if (time == Rational.PositiveInfinity)
        {
            (SparseMatrix<T> chain, T[] initial) = Killed(discountRate);
            using var hitting = new Hitting<T>(chain, kind, new bool[initial.Length], null, ForBalance());
            spent = hitting.TimeSpent(initial);
        }
        else
        {
            lock (gate)
                spent = WalkTo(time, discountRate).Integral.Plus(EntryCheck.InitialRoundings);
        }

        return discountRate.IsZero ? spent : Discounting.Living(spent);
    }

    /// <summary>A method for a finite time says nothing about the long run.</summary>
    private Work ForBalance() =>
        work.Options.Method is SolverMethod.Uniformization or SolverMethod.Squaring ? work.With(SolverMethod.Auto) : work;

    private (SparseMatrix<T> Matrix, T[] Initial) Killed(Rational discountRate) => discountRate.IsZero
        ? (matrix, start.In<T>())
        : (Discounting.Kill(matrix, kind, discountRate, work), [.. start.In<T>(), T.Zero]);

    private Evolution<T> WalkTo(Rational time, Rational discountRate)
    {
        ref Walk? walk = ref discountRate.IsZero ? ref plain : ref discounted;

        // Discounted times are asked of snapshots, in any order. The others must ascend.
        if (walk is null || walk.DiscountRate != discountRate || (!discountRate.IsZero && time < walk.Time))
        {
            (SparseMatrix<T> chain, T[] initial) = Killed(discountRate);
            walk = new(new(chain, kind, Direction.Forward, initial, keepsTimeSpent, work), discountRate, 0);
        }

        walk.Evolution.AdvanceTo(time);
        walk = walk with { Time = time };
        return walk.Evolution;
    }

    private sealed record Walk(Evolution<T> Evolution, Rational DiscountRate, Rational Time);
}

/// <summary>The distribution at a time.</summary>
internal sealed class DistributionQuestion(Start start, Rational time) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T> =>
        new Course<T>(matrix, kind, start, keepsTimeSpent: false, work).Distribution(time);
}

/// <summary>The discounted time spent in each state until a time.</summary>
internal sealed class TimeSpentQuestion(Start start, Rational time, Rational discountRate) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T> =>
        new Course<T>(matrix, kind, start, keepsTimeSpent: true, work).TimeSpent(time, discountRate);
}
