using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// Where an endless queue is cut. The cut chain is the true one until a run passes the cut, so a probability is off by at most
/// the chance of that. The cut moves out until that chance is below the errors that the results have anyway.
/// </summary>
/// <param name="queue">The queue.</param>
/// <param name="firstCount">The states that a run may start in, or that are asked about.</param>
internal sealed class QueueCut<T>(EndlessModel queue, int firstCount) where T : struct, IScalar<T>
{
    private const int MaxSteps = 50_000_000;

    /// <summary>For the sake of very small results, the cut goes this far beyond twice what the others need.</summary>
    private const int SpareSteps = 4000;

    private readonly Overflow overflow = new(queue.Up, queue.Down);
    private int steps = 1;
    private WideDouble shortfall = 1;

    /// <summary>The states that are kept as they are.</summary>
    public int StateCount => firstCount - 1 + steps;

    public int Jobs => queue.JobsAt(StateCount - 1);

    public string Reason => Invariant($" The chain was cut at {Jobs:N0} jobs, and the bound counts what lies beyond.");

    /// <summary>The chance that is aimed at first.</summary>
    private static double LogGoal => Overflow.Log(T.UnitRoundoff * 1e-9);

    /// <summary>The time after which a discount leaves nothing that matters.</summary>
    public static Rational Horizon(Rational time, Rational discountRate)
    {
        if (discountRate.IsZero)
            return time;
        Elementary.BitsOf<T>(() => "the transform of a busy period (give a capacity to get fractions)");
        return Scalar.Min(time, (long)(-10 * LogGoal) / discountRate);
    }

    /// <summary>Moves the cut out as far as a time needs. Returns whether it moved.</summary>
    public bool Cover(Rational time)
    {
        if (time.IsZero)
            return false;
        Elementary.BitsOf<T>(() => "exponentials");
        double needed = overflow.StepsFor(time, LogGoal);
        if (!(needed <= MaxSteps))
        {
            throw new LimitExceededException(
                Invariant($"By time {time.ToString(6)} the queue can grow by more than {MaxSteps:N0} jobs, which is the limit. ")
                + "Use a shorter time, a lower load or a capacity.");
        }

        return MoveTo(needed);
    }

    /// <summary>Bounds the chance of passing the cut by a time, where a pass at time t counts e^(−rt).</summary>
    public WideDouble Chance(Rational time, Rational discountRate = default)
    {
        if (time.IsZero)
            return 0;
        Rational horizon = Horizon(time, discountRate);
        WideDouble later = horizon == time ? 0 : Overflow.Exp(-0.99 * (horizon * discountRate).ToDouble());
        return Bounds.Add(Overflow.Exp(overflow.LogProbability(steps, horizon)), later);
    }

    /// <summary>A result of the cut chain as one of the true chain. It is noted if the cut costs it digits.</summary>
    public Bounded<T> Count(Bounded<T> value, WideDouble error)
    {
        if (error.IsZero || !value.Value.IsFinite)
            return value;
        WideDouble harmless = value.AbsoluteErrorBound / 64;
        if (!harmless.IsZero && harmless < error)
            shortfall = WideDouble.Min(shortfall, harmless / error);
        return value.Widen(error);
    }

    /// <summary>The same for a probability. What the cut chain cannot reach, the true one cannot either.</summary>
    public Bounded<T> CountProbability(Bounded<T> value, WideDouble chance) =>
        value == default ? value : Count(value, chance);

    /// <summary>Moves the cut out if it has cost digits since the last call, within reason. Returns whether it moved.</summary>
    public bool Tighten(Rational time)
    {
        WideDouble factor = shortfall;
        shortfall = 1;
        if (factor == 1)
            return false;
        double wanted = overflow.StepsFor(time, overflow.LogProbability(steps, time) + Overflow.Log(factor * 1e-6));
        double most = Math.Min((2 * overflow.StepsFor(time, LogGoal)) + SpareSteps, MaxSteps);
        return MoveTo(Math.Min(wanted, most));
    }

    private bool MoveTo(double needed)
    {
        if (needed <= steps)
            return false;

        // A step of a quarter at least keeps a long list of times from moving it at each.
        steps = (int)Math.Max(needed, 1.25 * steps);
        return true;
    }
}
