using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The M/M/c queue whose waiting jobs give up (Erlang A). With no capacity its death rates grow for ever, so it is cut off where
/// all that lies beyond is provably below one rounding of the number asked for, and solved again further out if a later question
/// needs that.
/// </summary>
internal sealed class Abandonment<T> where T : struct, IScalar<T>
{
    private readonly MMC queue;
    private readonly Work work;
    private Levels<T> widest;

    public Abandonment(MMC queue, Evaluation<T> evaluation)
    {
        this.queue = queue;
        work = evaluation.Work;
        if (queue.Capacity is null)
            Elementary.BitsOf<T>(() => "an incomplete gamma function (give a capacity to get fractions)");

        // Every measure includes the first level past both the servers and the likeliest state.
        Rational mode = queue.Servers + Scalar.Max(0, (queue.Lambda - queue.FullRate) / queue.AbandonRate);
        int top = queue.Capacity ?? CutOff((long)Scalar.Min(mode, int.MaxValue).Floor() + 1, 1);
        Jobs = Levels<T>.Of(evaluation.Build(() => queue.Build<T>(top, work)), work);
        widest = Jobs;
    }

    public Levels<T> Jobs { get; }

    public StateTable<T> Table
    {
        get
        {
            if (queue.Capacity is not null)
                return Jobs.Table;
            string cutOff = Invariant($" All that lies beyond {Jobs.End - 1:N0} jobs is below one rounding.");
            return Jobs.Table with
            {
                Count = null,
                Provenance = Jobs.Provenance with { Reason = Jobs.Provenance.Reason + cutOff },
                ProbabilityAt = ProbabilityAt,
            };
        }
    }

    /// <summary>
    /// The shares of admitted jobs that have started service by a time, and that are still waiting then. With j jobs ahead the
    /// wait passes through the rates cμ + jθ, …, cμ + θ, cμ. Read backwards that is a Yule process, whose count at a time is
    /// negative binomial.
    /// </summary>
    public (Estimate<T> Served, Estimate<T> Waiting) WaitAt(Rational time)
    {
        (Estimate<T> served, Estimate<T> waiting) = WaitAt(time, Jobs);
        if (queue.Capacity is not null)
            return (served, waiting);

        // A long wait is likeliest from far up the queue, so its cut-off must be judged against that small result.
        T patience = Elementary.Exp<T>(-queue.AbandonRate * time);
        WideDouble share = (waiting.Value / patience / Jobs.At(Jobs.End - 1).Value).ToWideDouble();
        if (share * T.UnitRoundoff > Jobs.End)
            return (served, waiting);
        return WaitAt(time, UpTo(CutOff(Jobs.End - 1, share)));
    }

    private static Estimate<T> Decay(Rational exponent) => new(Elementary.Exp<T>(-exponent), Elementary.Roundings);

    /// <summary>1 − e^−x, which for a small x is taken in as many more bits as it cancels.</summary>
    private static Estimate<T> Decayed(Rational x)
    {
        if (x.IsZero)
            return Rational.Zero;
        if (x > 1)
            return new(T.One - Decay(x).Value, Elementary.Roundings + 1);
        int bits = Elementary.BitsOf<T>(() => "exponentials") - (int)x.ToWideDouble().BinaryExponent;
        return 1 - Elementary.ExpFraction(-x, bits);
    }

    private Estimate<T> ProbabilityAt(long index)
    {
        Levels<T> known = widest;
        return (index < known.End ? known : UpTo(index + (index / 2))).At(index);
    }

    private (Estimate<T> Served, Estimate<T> Waiting) WaitAt(Rational time, Levels<T> jobs)
    {
        int c = queue.Servers;
        Rational shape = queue.FullRate / queue.AbandonRate;
        Rational exposure = queue.AbandonRate * time;
        int admittedEnd = (int)(queue.Capacity is null ? jobs.End : jobs.End - 1);
        int ahead = admittedEnd - c;
        NegativeBinomial<T> Moves(Rational r) => new(r, Decayed(exposure), Decay(exposure), Decay(r * exposure));

        // The job's own patience adds θ to every rate on the way to being served.
        CountTable<T> patient = Moves(shape).Table(ahead + 1, needsTails: false, work);
        CountTable<T> racing = Moves(shape + 1).Table(ahead + 1, needsTails: true, work);
        T scaledShape = T.FromRational(shape);
        T ServedFrom(int level) => scaledShape / (scaledShape + (level - c + 1)) * racing.Tails[level - c + 1];
        T below = T.Zero;
        T StillWaitingFrom(int level)
        {
            below += patient.Probabilities[level - c];
            return below;
        }

        Estimate<T> unmoved = jobs.Expect(StillWaitingFrom, c, admittedEnd).Plus(patient.Roundings(ahead) + ahead);
        Estimate<T> servedLater = jobs.Expect(ServedFrom, c, admittedEnd).Plus(racing.Roundings(ahead) + 5);
        Estimate<T> admitted = jobs.Mass(0, admittedEnd);
        return ((jobs.Mass(0, c) + servedLater) / admitted, unmoved * Decay(exposure) / admitted);
    }

    private Levels<T> UpTo(long top)
    {
        Limits.CheckStates(top + 1);
        Levels<T> wider = Levels<T>.Of(queue.Build<T>((int)top, work), work);
        widest = wider;
        return wider;
    }

    /// <summary>
    /// From a level past the likeliest, the level beyond which the mass and the mean are below one rounding of this share of
    /// the first level's probability.
    /// </summary>
    private int CutOff(long level, WideDouble share)
    {
        const int MaxLevel = ModelParameter.DefaultMaxCount;
        double lambda = (queue.Lambda / queue.AbandonRate).ToDouble();
        double offset = ((queue.FullRate / queue.AbandonRate) - queue.Servers).ToDouble();
        double logLeft = -WideDouble.Log10(T.UnitRoundoff * share) + 1;
        for (; level < MaxLevel && double.IsFinite(lambda + offset); level++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            double ratio = lambda / (offset + level + 1);
            if (ratio < 1 && logLeft + Math.Log10(level + 1) - (2 * Math.Log10(1 - ratio)) < 0)
                return (int)level;
            logLeft += Math.Log10(ratio);
        }

        throw new ModelParameterException(
            Invariant($"With this {{abandon-rate}} more than {MaxLevel:N0} states matter, which is the limit. ")
            + "Raise it, or give a {capacity}.");
    }
}
