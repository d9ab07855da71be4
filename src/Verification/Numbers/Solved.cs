using System.Collections.Concurrent;

namespace MarkovSolver.Verification;

/// <summary>A number that a solver gives. It is solved once in each scalar, however many formulas use it.</summary>
/// <param name="work">The options. If they are for doubles, each solve in more bits has a budget.</param>
internal abstract class Solved(Work work) : Real
{
    /// <summary>That budget, in predicted seconds.</summary>
    private const double Seconds = 10;

    private readonly ConcurrentDictionary<Type, object> values = [];

    protected abstract Bounded<T> Solve<T>(Work work) where T : struct, IScalar<T>;

    private protected sealed override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation, cancellation);
        Budget? budget = work.Options.IsForDoubles && typeof(T) != typeof(WideDouble) ? new(Seconds) : null;
        SolverOptions options = work.Options with { Budget = budget, IsForDoubles = false };
        return (Bounded<T>)values.GetOrAdd(typeof(T), _ => Solve<T>(new Work(options, either.Token)));
    }
}
