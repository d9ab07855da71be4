namespace MarkovSolver.Chains;

/// <summary>
/// Answers in doubles by working in pairs of them, and in ever more bits where a load near 1 or a cancellation uses those up.
/// Each rung is solved once, when a reading first needs it. Safe for several threads.
/// </summary>
/// <typeparam name="TAnswer">What a rung gives, already rounded to doubles.</typeparam>
internal sealed class DoubleLadder<TAnswer>
{
    /// <summary>A bound that needs no more bits.</summary>
    private const double Goal = 1e-13;

    /// <summary>The same without the certificate.</summary>
    private const double LooseGoal = 1e-8;

    /// <summary>What each rung above the first may cost, in predicted seconds.</summary>
    private const double Seconds = 240;

    private static readonly int[] Bits = [118, 256, 512, 1024, 2048];

    private readonly Lazy<TAnswer>[] rungs;
    private readonly double goal;

    /// <param name="computation">Gives the computation for some options.</param>
    /// <param name="work">The options.</param>
    /// <param name="isFinite">Whether only cancellation can ask for more bits, so that pairs throughout are tried second.</param>
    public DoubleLadder(Func<Work, IScalarComputation<TAnswer>> computation, Work work, bool isFinite = false)
    {
        goal = work.Options.Certify ? Goal : LooseGoal;
        IScalarComputation<TAnswer> With(bool isForDoubles, Budget? budget) =>
            computation(new(work.Options with { IsForDoubles = isForDoubles, Budget = budget }, work.Cancellation));
        Lazy<TAnswer> Rung(int bits) => new(() => PrecisionLadder.Run(bits, With(bits == Bits[0], new(Seconds))));
        Lazy<TAnswer> second = isFinite ? new(() => With(false, new(Seconds)).Run<WidePair>()) : Rung(Bits[0]);
        rungs = [new(() => With(true, work.Options.Budget).Run<WidePair>()), second, .. Bits[1..].Select(Rung)];
    }

    /// <summary>The first reading that meets the goal, or else the best.</summary>
    /// <param name="read">Takes it from a rung.</param>
    /// <param name="bound">Gives its relative bound.</param>
    /// <exception cref="AccuracyException">No rung gave one.</exception>
    public TResult Best<TResult>(Func<TAnswer, TResult> read, Func<TResult, WideDouble> bound)
    {
        (TResult Result, WideDouble Bound)? best = null;
        AccuracyException? failure = null;
        foreach (Lazy<TAnswer> rung in rungs)
        {
            try
            {
                TResult result = read(rung.Value);
                WideDouble error = bound(result);
                if (error <= goal)
                    return result;
                if (best is null || error < best.Value.Bound)
                    best = (result, error);
            }
            catch (AccuracyException fault)
            {
                failure ??= fault;
            }
            catch (Exception fault) when (rung != rungs[0] && fault is NotRefinableException or LimitExceededException)
            {
                break;
            }
        }

        return best is { } found ? found.Result : throw failure!;
    }
}
