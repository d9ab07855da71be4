using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The M/M/c queue whose waiting jobs give up (Erlang A). With no capacity its death rates grow for ever, so it is cut off where all that lies
/// beyond is provably below one rounding of the number asked for, and solved again further out if a later question needs that.
/// </summary>
internal sealed class Abandonment<T> where T : struct, IScalar<T>
{
    private readonly MMC queue;
    private readonly Work work;
    private Levels<T> widest;

    public Abandonment(MMC queue, Evaluation<T> evaluation)
    {
        (this.queue, work) = (queue, evaluation.Work);
        if (queue.Capacity is null)
            Elementary.BitsOf<T>(() => "an incomplete gamma function (give a capacity to get fractions)");

        // Every measure includes the first level past both the servers and the likeliest state.
        Rational mode = queue.Servers + Scalar.Max(0, (queue.Lambda - (queue.Mu * queue.Servers)) / queue.AbandonRate);
        int top = queue.Capacity ?? CutOff((long)Scalar.Min(mode, int.MaxValue).Floor() + 1, 1);
        Jobs = widest = Levels<T>.Of(evaluation.Build(() => queue.Build<T>(top, work)), work);
    }

    public Levels<T> Jobs { get; }

    public StateTable<T> Table => queue.Capacity is not null ? Jobs.Table : Jobs.Table with
    {
        Count = null,
        Provenance = Jobs.Provenance with { Reason = Jobs.Provenance.Reason + Invariant($" All that lies beyond {Jobs.End - 1:N0} jobs is below one rounding.") },
        ProbabilityAt = index => (index < widest.End ? widest : UpTo(index + (index / 2))).At(index),
    };

    /// <summary>
    /// The shares of admitted jobs that have started service by a time, and that are still waiting then. With j jobs ahead the wait passes through
    /// the rates cμ + jθ, …, cμ + θ, cμ. Read backwards that is a Yule process, whose count at a time is negative binomial.
    /// </summary>
    public (Estimate<T> Served, Estimate<T> Waiting) WaitAt(Rational time)
    {
        (Estimate<T> served, Estimate<T> waiting) = WaitAt(time, Jobs);
        if (queue.Capacity is not null)
            return (served, waiting);

        // A long wait is likeliest from far up the queue, so its cut-off must be judged against that small result.
        WideDouble share = (waiting.Value / Elementary.Exp<T>(-queue.AbandonRate * time) / Jobs.At(Jobs.End - 1).Value).ToWideDouble();
        return share * T.UnitRoundoff > Jobs.End ? (served, waiting) : WaitAt(time, UpTo(CutOff(Jobs.End - 1, share)));
    }

    private (Estimate<T> Served, Estimate<T> Waiting) WaitAt(Rational time, Levels<T> jobs)
    {
        (int c, Rational theta, Rational shape) = (queue.Servers, queue.AbandonRate, queue.Mu * queue.Servers / queue.AbandonRate);
        int ahead = (int)(jobs.End - c - (queue.Capacity is null ? 0 : 1));
        Estimate<T> Decay(Rational rate) => new(Elementary.Exp<T>(-rate * time), Elementary.Roundings);
        Estimate<T> moved = time.IsZero ? Rational.Zero
            : theta * time > 1 ? new Estimate<T>(T.One - Decay(theta).Value, Elementary.Roundings + 1)
            : 1 - Elementary.ExpFraction(-theta * time, Elementary.BitsOf<T>(() => "exponentials") - (int)(theta * time).ToWideDouble().BinaryExponent);

        // The job's own patience adds θ to every rate on the way to being served.
        CountTable<T> patient = NegativeBinomial.Table(shape, moved, Decay(theta), Decay(shape * theta), ahead + 1, needsTails: false, work);
        CountTable<T> racing = NegativeBinomial.Table(shape + 1, moved, Decay(theta), Decay((shape + 1) * theta), ahead + 1, needsTails: true, work);
        (T below, T scaledShape) = (T.Zero, T.FromRational(shape));
        Estimate<T> waiting = jobs.Expect(n => below += patient.Probabilities[n - c], c, c + ahead).Plus(patient.Roundings(ahead) + ahead) * Decay(theta);
        Estimate<T> served = jobs.Mass(0, c) + jobs.Expect(n => scaledShape / (scaledShape + (n - c + 1)) * racing.Tails[n - c + 1], c, c + ahead).Plus(racing.Roundings(ahead) + 5);
        Estimate<T> admitted = jobs.Mass(0, c + ahead);
        return (served / admitted, waiting / admitted);
    }

    private Levels<T> UpTo(long top)
    {
        Limits.CheckStates(top + 1);
        return widest = Levels<T>.Of(queue.Build<T>((int)top, work), work);
    }

    /// <summary>From a level past the likeliest, the level beyond which the mass and the mean are below one rounding of this share of the first level's probability.</summary>
    private int CutOff(long level, WideDouble share)
    {
        (double lambda, double offset) = ((queue.Lambda / queue.AbandonRate).ToDouble(), ((queue.Mu * queue.Servers / queue.AbandonRate) - queue.Servers).ToDouble());
        for (double logLeft = -WideDouble.Log10(T.UnitRoundoff * share) + 1; ; level++)
        {
            if (level >= ModelParameter.DefaultMaxCount || !double.IsFinite(lambda + offset))
                throw new ModelParameterException(Invariant($"With this {{abandon-rate}} more than {ModelParameter.DefaultMaxCount:N0} states matter, which is the limit. Raise it, or give a {{capacity}}."));
            double ratio = lambda / (offset + level + 1);
            if (ratio < 1 && logLeft + Math.Log10(level + 1) - (2 * Math.Log10(1 - ratio)) < 0)
                return (int)level;
            logLeft += Math.Log10(ratio);
        }
    }
}
