namespace MarkovSolver.Models;

/// <summary>
/// D/M/1;m (Cosmetatos and Prastacos, 1985): one arrival a period, exponential service, and a customer leaves after m periods,
/// served or not. The state is the number present at the end of a period. The next period starts with min(i + 1, m), of whom
/// a Poisson(1/ρ) number could be served.
/// </summary>
/// <example><code>WideDouble lost = new DM1(rho: 0.9, m: 10).Solve()["rejectionProbability"];</code></example>
public sealed class DM1 : QueueModel
{
    internal static readonly ModelParameter RhoParameter =
        new("rho", ParameterDomain.Positive, "Mean service time, in periods; any load is allowed");

    internal static readonly ModelParameter MParameter =
        new("m", ParameterDomain.PositiveCount, "Periods that a customer stays at most: the shelf life");

    internal static readonly ModelMeasure Rejection = new("rejectionProbability", "Share of customers who leave unserved, W");

    private static readonly ModelMeasure Empty = ModelMeasure.Empty.Described("Share of periods that end with no customer");
    private static readonly ModelMeasure AtPeriodEnd = new("meanAtPeriodEnd", "Mean number present at the end of a period");

    /// <summary>The queue with this mean service time and this limit on the stay, both in periods.</summary>
    public DM1(Rational rho, int m)
    {
        Rho = RhoParameter.Check(rho);
        M = MParameter.CheckCount((Rational)m);
    }

    /// <summary>The mean service time, in periods.</summary>
    public Rational Rho { get; }

    /// <summary>The periods that a customer stays at most.</summary>
    public int M { get; }

    /// <inheritdoc/>
    public override bool HasFiniteChain => true;

    internal static ModelDeclaration Declaration { get; } = new(
        "dm1",
        "D/M/1;m: regular arrivals who leave after m periods, served or not",
        "--rho 0.9 --m 10",
        [RhoParameter, MParameter],
        [Empty, Rejection, ModelMeasure.Utilization, AtPeriodEnd],
        given => new DM1(given.Number(RhoParameter), given.Count(MParameter)))
    {
        FiniteExample = "--rho 0.9 --m 10",
    };

    /// <summary>Some customers are always lost and the server is sometimes idle, and all who are not lost are served.</summary>
    internal static void AddLimits<T>(Readings<T> readings, Rational rho, Estimate<T> rejection)
        where T : struct, IScalar<T>
    {
        readings.Below(ModelMeasure.Utilization, rho, () => rejection * rho);
        readings.StrictlyBetween(ModelMeasure.Utilization, 0, Scalar.Min(rho, 1));
        readings.StrictlyBetween(Rejection, Scalar.Max(0, 1 - (1 / rho)), 1);
    }

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => Named(Build<T>());

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (IsAlmostEmpty<T>() && evaluation.Work.Options.Method is SolverMethod.Auto or SolverMethod.SkipFree)
            return EvaluateAlmostEmpty(evaluation);
        Levels<T> present = Levels<T>.Of(evaluation.Build(Build<T>), evaluation.Work);
        evaluation.Set(Empty, present.At(0));
        evaluation.Set(Rejection, present.At(M));
        evaluation.Set(ModelMeasure.Utilization, () => present.Mass(0, M) * Rho);
        evaluation.Set(AtPeriodEnd, () => present.Excess(0));
        if (evaluation.Readings is { } readings)
        {
            AddLimits(readings, Rho, present.At(M));
            readings.Below(Empty, 1, () => present.Mass(1));
        }

        return present.Table;
    }

    /// <summary>Whether the last state is too rare for any scalar, and e^(−1/ρ) far below one rounding.</summary>
    private bool IsAlmostEmpty<T>() where T : struct, IScalar<T> =>
        Vanishing.Decays<T>(M / Rho) && 1 / Rho > 100 - T.UnitRoundoff.BinaryExponent;

    /// <summary>In each cut's balance only the first term counts, so each state is e^(−1/ρ) times the one before.</summary>
    private StateTable<T> EvaluateAlmostEmpty<T>(Evaluation<T> evaluation) where T : struct, IScalar<T>
    {
        Estimate<T> ProbabilityAt(long present) => Vanishing.Decay<T>(present / Rho).Plus(1);
        evaluation.Set(Empty, ProbabilityAt(0));
        evaluation.SetVanishing(Rejection);
        evaluation.Set(ModelMeasure.Utilization, ProbabilityAt(0) * Rho);
        if (Vanishing.Decays<T>(1 / Rho))
            evaluation.SetVanishing(AtPeriodEnd);
        else
            evaluation.Set(AtPeriodEnd, ProbabilityAt(1).Plus(1));
        evaluation.Readings?.StrictlyBetween(Rejection, 0, 1);
        return new(M + 1L, new(SolverMethod.SkipFree, SkipFreeSolver.Reason, Elementary.Roundings + 1), ProbabilityAt);
    }

    private MarkovChain<int, T> Build<T>() where T : struct, IScalar<T> =>
        SkipFree.Upward<T>(M, CountDistribution.Poisson(1 / Rho));
}
