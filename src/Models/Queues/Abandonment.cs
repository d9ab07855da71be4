using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The M/M/c queue whose waiting jobs give up (Erlang A). With no capacity its death rates grow for ever, so it is cut off where
/// all that lies beyond is provably below one rounding of the number asked for, and solved again further out if a later question
/// needs that.
/// </summary>
internal sealed class Abandonment<T> where T : struct, IScalar<T>
{
    private const int MaxLevel = ModelParameter.DefaultMaxCount;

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
        int top = queue.Capacity
            ?? CutOff((long)Scalar.Min(mode, int.MaxValue).Floor() + 1, share: 1, MaxLevel)
            ?? throw TooManyStates();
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

    private Rational Shape => queue.FullRate / queue.AbandonRate;

    public static ModelParameterException TooManyStates() => new(
        Invariant($"With this {{abandon-rate}} more than {MaxLevel:N0} states matter, which is the limit. ")
        + "Raise it, or give a {capacity}.");

    /// <summary>
    /// The share of admitted jobs that have started service by a time. With j jobs ahead the wait passes through the rates
    /// cμ + jθ, …, cμ + θ, cμ. Read backwards that is a Yule process, whose count at a time is negative binomial.
    /// The job's own patience adds θ to every rate on the way to being served.
    /// </summary>
    public Estimate<T> ServedBy(Rational time)
    {
        int c = queue.Servers;
        int end = AdmittedEnd(Jobs);
        CountTable<T>? racing =
            IsAllOver(time) ? null : Moves(Shape + 1, time).Table(end - c + 1, needsTails: true, work);
        T shape = T.FromRational(Shape);
        T ServedFrom(int level) => shape / (shape + (level - c + 1)) * (racing?.Tails[level - c + 1] ?? T.One);
        Estimate<T> servedLater = Jobs.Expect(ServedFrom, c, end).Plus((racing?.Roundings(end - c) ?? 1) + 5);
        return (Jobs.Mass(0, c) + servedLater) / Jobs.Mass(0, end);
    }

    /// <summary>The share of admitted jobs that are still waiting at a time.</summary>
    public Estimate<T> WaitingAt(Rational time)
    {
        if (queue.Capacity == queue.Servers)
            return Rational.Zero;
        if (IsAllOver(time))
            throw new OutOfReachException(Vanishing.Why);
        Estimate<T> waiting = WaitingAt(time, Jobs);
        if (queue.Capacity is not null)
            return waiting;

        // A long wait is likeliest from far up the queue, so its cut-off must be judged against that small result.
        T patience = Elementary.Exp<T>(-queue.AbandonRate * time);
        WideDouble share = (waiting.Value / patience / Jobs.At(Jobs.End - 1).Value).ToWideDouble();
        if (share * T.UnitRoundoff > Jobs.End)
            return waiting;
        long enough = Math.Max(CutOffAtAnyTime(), Jobs.End - 1);
        long top = CutOff(Jobs.End - 1, share, Math.Min(enough, MaxLevel)) ?? enough;
        if (top > MaxLevel)
            throw new OutOfReachException(Invariant($"it depends on more than {MaxLevel:N0} states"));
        return WaitingAt(time, UpTo(top)).Plus(1);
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

    private bool IsAllOver(Rational time) => Vanishing.Decays<T>((queue.FullRate + queue.AbandonRate) * time);

    private int AdmittedEnd(Levels<T> jobs) => (int)(queue.Capacity is null ? jobs.End : jobs.End - 1);

    private NegativeBinomial<T> Moves(Rational shape, Rational time)
    {
        Rational exposure = queue.AbandonRate * time;
        return new(shape, Decayed(exposure), Decay(exposure), Decay(shape * exposure));
    }

    private Estimate<T> WaitingAt(Rational time, Levels<T> jobs)
    {
        int c = queue.Servers;
        int end = AdmittedEnd(jobs);
        int ahead = end - c;
        CountTable<T> patient = Moves(Shape, time).Table(ahead + 1, needsTails: false, work);
        T below = T.Zero;
        T StillWaitingFrom(int level)
        {
            below += patient.Probabilities[level - c];
            return below;
        }

        Estimate<T> unmoved = jobs.Expect(StillWaitingFrom, c, end).Plus(patient.Roundings(ahead) + ahead);
        return unmoved * Decay(queue.AbandonRate * time) / jobs.Mass(0, end);
    }

    /// <summary>
    /// Whatever the time, the share of those who still wait that had j + 1 jobs ahead is at most λ / (θ (j + 1)) of that with j.
    /// So it falls as fast as a Poisson law does past its mean, which has less than one rounding left at this level.
    /// </summary>
    private long CutOffAtAnyTime()
    {
        double mean = (queue.Lambda / queue.AbandonRate).ToDouble();
        double bits = 20 - T.UnitRoundoff.BinaryExponent;
        return (long)Math.Min(queue.Servers + mean + (2 * Math.Sqrt(mean * bits)) + bits, long.MaxValue / 2);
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
    /// the first level's probability. Null if it is not below the limit.
    /// </summary>
    private int? CutOff(long level, WideDouble share, long limit)
    {
        double lambda = (queue.Lambda / queue.AbandonRate).ToDouble();
        double offset = ((queue.FullRate / queue.AbandonRate) - queue.Servers).ToDouble();
        double logLeft = -WideDouble.Log10(T.UnitRoundoff * share) + 1;
        for (; level < limit && double.IsFinite(lambda + offset); level++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            double ratio = lambda / (offset + level + 1);
            if (ratio < 1 && logLeft + Math.Log10(level + 1) - (2 * Math.Log10(1 - ratio)) < 0)
                return (int)level;
            logLeft += Math.Log10(ratio);
        }

        return null;
    }
}
