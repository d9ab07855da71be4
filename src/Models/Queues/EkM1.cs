using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// E_k/M/1;m_q (Finch, 1960): Erlang arrivals, one a period on average, exponential service, and a customer leaves unserved
/// after waiting m_q.
/// </summary>
/// <remarks>
/// The state is the work present and the arrival stage. Below m_q the densities of the k stages obey a linear equation in the
/// depth whose off-diagonal rates are positive, so uniformization solves it with no roots and no subtraction, for any ρ.
/// docs/models/ekm1.md has the equations.
/// </remarks>
/// <example><code>WideDouble wait = new EkM1(rho: 0.9, stages: 4, maxWait: 3).Solve()["meanWait"];</code></example>
public sealed class EkM1 : QueueModel
{
    private const int MaxTerms = 200_000_000;

    private const string Reason =
        "The densities of the work present are a Poisson series in the depth below the limit, with positive terms.";

    private static readonly ModelParameter StagesParameter =
        new("stages", ParameterDomain.PositiveCount, "Stages k of the Erlang time between arrivals") { MaxCount = 1_000_000 };

    private static readonly ModelParameter MaxWaitParameter =
        new("max-wait", ParameterDomain.NonNegative, "Periods that a customer waits at most, m_q");

    private static readonly ModelMeasure Immediate = new("immediateProbability", "Share of customers who find the server idle");
    private static readonly ModelMeasure WaitIfServed = new("meanWaitIfServed", "Mean wait of the customers who are served");

    private static readonly ModelMeasure Wait =
        ModelMeasure.Wait.Described("Mean wait of all customers, those who leave unserved included, Q");

    /// <summary>The queue with this mean service time, so many arrival stages, and this limit on the wait.</summary>
    public EkM1(Rational rho, int stages, Rational maxWait)
    {
        Rho = DM1.RhoParameter.Check(rho);
        Stages = StagesParameter.CheckCount((Rational)stages);
        MaxWait = MaxWaitParameter.Check(maxWait);
        if (PeakTerm > MaxTerms)
        {
            throw new ModelParameterException(
                Invariant($"({{stages}} + 1/{{rho}}) × {{max-wait}} is past the limit of {MaxTerms:N0} terms. ")
                + "Use fewer stages or a shorter wait.");
        }
    }

    /// <inheritdoc cref="DM1.Rho"/>
    public Rational Rho { get; }

    /// <summary>The stages of the Erlang time between arrivals.</summary>
    public int Stages { get; }

    /// <summary>The periods that a customer waits at most.</summary>
    public Rational MaxWait { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<StateVariable> Variables => [];

    internal static ModelDeclaration Declaration { get; } = new(
        "ekm1",
        "E_k/M/1;m_q: Erlang arrivals who leave after waiting m_q",
        "--rho 0.9 --stages 4 --max-wait 3",
        [DM1.RhoParameter, StagesParameter, MaxWaitParameter],
        [Immediate, DM1.Rejection, ModelMeasure.Utilization, Wait, WaitIfServed],
        given =>
            new EkM1(given.Number(DM1.RhoParameter), given.Count(StagesParameter), given.Number(MaxWaitParameter)));

    internal override double Size => PeakTerm.ToDouble() + Stages;

    /// <summary>The terms of the series fall from here on.</summary>
    private Rational PeakTerm => (Stages + (1 / Rho)) * MaxWait;

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => throw new ModelParameterException(
        "This question needs a finite chain, but the state of this queue, the work present, is continuous.");

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (evaluation.Work.Options.Method is not (SolverMethod.Auto or SolverMethod.Uniformization))
            throw new ModelParameterException("The state of this queue is continuous, so uniformization is its only {method}.");

        // A stage ends before a service does with this probability.
        // The work comes down through m_q in stage i at a rate of its i-th power.
        Rational stageFirst = Stages / (Stages + (1 / Rho));
        (Estimate<T> idle, Estimate<T> delayed, Estimate<T> waited) =
            Arrivals(T.FromRational(stageFirst), evaluation.Work);
        var allStagesFirst = new Estimate<T>(Elementary.Pow<T>(stageFirst, Stages), Elementary.Roundings);
        Estimate<T> rejected = allStagesFirst / (1 - stageFirst);
        Estimate<T> served = idle + delayed;
        Estimate<T> all = served + rejected;
        evaluation.Set(Immediate, idle / all);
        evaluation.Set(DM1.Rejection, rejected / all);
        evaluation.Set(ModelMeasure.Utilization, served / all * Rho);
        evaluation.Set(Wait, (waited + (rejected * MaxWait)) / all);
        evaluation.Set(WaitIfServed, waited / served);
        if (evaluation.Readings is { } readings)
            DM1.AddLimits(readings, Rho, rejected / all);
        return new(null, new(SolverMethod.Uniformization, Reason, 0), null);
    }

    /// <summary>Past the peak the terms fall faster than a geometric series with this ratio, times a square.</summary>
    private static bool IsRestNegligible<T>(T term, double ratio, T sum) where T : struct, IScalar<T>
    {
        WideDouble rest = term.ToWideDouble() * (7 * Math.Max(ratio, 1e-300) / Math.Pow(1 - ratio, 3));
        return rest <= T.UnitRoundoff * sum.ToWideDouble();
    }

    /// <summary>
    /// The rates, up to a common factor, of arrivals to an idle server and of arrivals who wait and are served,
    /// and the total wait of those.
    /// </summary>
    private (Estimate<T> Idle, Estimate<T> Delayed, Estimate<T> Waited) Arrivals<T>(T stageFirst, Work work)
        where T : struct, IScalar<T>
    {
        double peak = PeakTerm.ToDouble();
        work.CheckMemory(2.0 * Stages * Scalar.Bytes<T>(), "Following the stages of the arrivals");
        work.Spend(10 * (peak + Stages + 100) * Scalar.Seconds<T>());
        var poisson = new PoissonTerms<T>(Stages * MaxWait);

        // A step moves every stage on by one, and feeds stage 0 from their sum.
        // That sum is kept as the old block's suffix plus the new block's prefix.
        var window = new T[Stages];
        var suffix = new T[Stages];
        window[^1] = T.One;
        for (int i = Stages - 1; i > 0; i--)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            window[i - 1] = window[i] * stageFirst;
        }

        T feed = T.FromRational(1 / (Rho * Stages));
        T term = poisson.First;
        T prefix = T.Zero;
        T left = T.Zero;
        T leftSum = T.Zero;
        T idle = T.Zero;
        T delayed = T.Zero;
        T waited = T.Zero;
        T Least() => Scalar.Min(idle, Scalar.Min(delayed, waited));
        for (int n = 0; ; n++)
        {
            work.Tick("Summing over the work present", n, (long)peak);
            int oldest = n % Stages;
            if (oldest == 0)
            {
                SumSuffixes(window, suffix, work);
                prefix = T.Zero;
            }

            T sum = suffix[oldest] + prefix;
            idle += term * sum;
            delayed += term * left;
            waited += term * leftSum;
            bool isFalling = n >= 2 && peak / (n + 1) < 1;
            if (MaxWait.IsZero
                || (isFalling && IsRestNegligible(term * (sum + left + leftSum), peak / (n + 1), Least())))
            {
                double roundings = poisson.TermRoundings(n) + ((n + 3.0) * (Stages + 6));
                Estimate<T> Summed(T value) => new(value, roundings);
                return (Summed(idle), Summed(delayed), Summed(waited) / (Rational)Stages);
            }

            leftSum += left;
            left += window[oldest];
            window[oldest] = feed * sum;
            prefix += window[oldest];
            term = poisson.Next(term, n);
        }
    }

    private static void SumSuffixes<T>(T[] terms, T[] suffix, Work work) where T : struct, IScalar<T>
    {
        suffix[^1] = terms[^1];
        for (int i = terms.Length - 2; i >= 0; i--)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            suffix[i] = terms[i] + suffix[i + 1];
        }
    }
}
