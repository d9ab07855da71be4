namespace MarkovSolver.Chains;

/// <summary>
/// The course of a chain from a start: where it is at each time, and where it has been. Each time is reached from the one before.
/// An infinite time is the long run. Safe for several threads.
/// </summary>
internal sealed class Course<T>(SparseMatrix<T> matrix, ChainKind kind, Start start, bool keepsTimeSpent, Work work)
    : IDisposable
    where T : struct, IScalar<T>
{
    private readonly Lock gate = new();
    private Walk? plain;
    private Walk? discounted;

    public Solution<T> Distribution(Rational time) => time == Rational.PositiveInfinity
        ? new LongRunQuestion(start).Ask(matrix, kind, ForBalance())
        : At(time, discountRate: 0).Point.Plus(EntryCheck.InitialRoundings);

    /// <summary>The mean time in each state until then, with each moment discounted at this rate.</summary>
    public Solution<T> TimeSpent(Rational time, Rational discountRate)
    {
        Solution<T> spent = time == Rational.PositiveInfinity
            ? TimeSpentForEver(discountRate)
            : At(time, discountRate).Integral!.Plus(EntryCheck.InitialRoundings);
        return discountRate.IsZero ? spent : Discounting.Living(spent);
    }

    /// <summary>Releases what has been built so far. A later question builds it again.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            plain?.Trajectory.Dispose();
            discounted?.Trajectory.Dispose();
            plain = null;
            discounted = null;
        }
    }

    /// <summary>A method for a finite time says nothing about the long run.</summary>
    private Work ForBalance() =>
        work.Options.Method is SolverMethod.Uniformization or SolverMethod.Squaring or SolverMethod.Resolvent
        ? work.With(SolverMethod.Auto)
        : work;

    private (SparseMatrix<T> Matrix, T[] Initial) Killed(Rational discountRate) => discountRate.IsZero
        ? (matrix, start.In<T>())
        : (Discounting.Kill(matrix, kind, discountRate, work), [.. start.In<T>(), T.Zero]);

    private Solution<T> TimeSpentForEver(Rational discountRate)
    {
        (SparseMatrix<T> chain, T[] initial) = Killed(discountRate);
        using var hitting = new Hitting<T>(chain, kind, new bool[initial.Length], null, ForBalance());
        return hitting.TimeSpent(initial);
    }

    private Moment<T> At(Rational time, Rational discountRate)
    {
        lock (gate)
        {
            ref Walk? walk = ref discountRate.IsZero ? ref plain : ref discounted;
            if (walk is null || walk.DiscountRate != discountRate)
            {
                walk?.Trajectory.Dispose();
                (SparseMatrix<T> chain, T[] initial) = Killed(discountRate);
                walk = new(new(chain, kind, Direction.Forward, initial, keepsTimeSpent, work), discountRate, null, null);
            }

            if (walk.Time != time)
                walk = walk with { Moment = walk.Trajectory.At(time), Time = time };
            return walk.Moment!;
        }
    }

    /// <summary>A trajectory, and where it was last asked.</summary>
    private sealed record Walk(Trajectory<T> Trajectory, Rational DiscountRate, Rational? Time, Moment<T>? Moment);
}

/// <summary>The distribution at a time.</summary>
internal sealed class DistributionQuestion(Start start, Rational time) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using var course = new Course<T>(matrix, kind, start, keepsTimeSpent: false, work);
        return course.Distribution(time);
    }
}

/// <summary>The discounted time spent in each state until a time.</summary>
internal sealed class TimeSpentQuestion(Start start, Rational time, Rational discountRate) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using var course = new Course<T>(matrix, kind, start, keepsTimeSpent: true, work);
        return course.TimeSpent(time, discountRate);
    }
}
