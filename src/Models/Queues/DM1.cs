namespace MarkovSolver.Models;

/// <summary>
/// D/M/1;m (Cosmetatos and Prastacos, 1985): one arrival a period, exponential service, and a customer leaves after m periods, served or not.
/// The state is the number present at the end of a period. The next period starts with min(i + 1, m), of whom a Poisson(1/ρ) number could be served.
/// </summary>
public sealed class DM1 : QueueModel
{
    internal static readonly ModelParameter RhoParameter = new("rho", ParameterDomain.Positive, "Mean service time, in periods; any load is allowed");
    internal static readonly ModelParameter MParameter = new("m", ParameterDomain.PositiveCount, "Periods that a customer stays at most: the shelf life");
    internal static readonly ModelMeasure Rejection = new("rejectionProbability", "Share of customers who leave unserved, W");

    private static readonly ModelMeasure Empty = ModelMeasure.Empty.Described("Share of periods that end with no customer");
    private static readonly ModelMeasure AtPeriodEnd = new("meanAtPeriodEnd", "Mean number present at the end of a period");

    /// <summary>The queue with this mean service time and this limit on the stay, both in periods.</summary>
    public DM1(Rational rho, int m) => (Rho, M) = (RhoParameter.Check(rho), MParameter.CheckCount((Rational)m));

    /// <summary>The mean service time, in periods.</summary>
    public Rational Rho { get; }

    /// <summary>The periods that a customer stays at most.</summary>
    public int M { get; }

    /// <inheritdoc/>
    public override bool HasFiniteChain => true;

    internal static ModelDeclaration Declaration { get; } = new(
        "dm1", "D/M/1;m: regular arrivals who leave after m periods, served or not", "--rho 0.9 --m 10",
        [RhoParameter, MParameter], [Empty, Rejection, ModelMeasure.Utilization, AtPeriodEnd],
        given => new DM1(given.Number(RhoParameter), given.Count(MParameter)))
    {
        FiniteExample = "--rho 0.9 --m 10",
    };

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => Named(Build<T>());

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        Levels<T> present = Levels<T>.Of(evaluation.Build(Build<T>), evaluation.Work);
        evaluation.Set(Empty, present.At(0));
        evaluation.Set(Rejection, present.At(M));
        evaluation.Set(ModelMeasure.Utilization, () => present.Mass(0, M) * Rho);
        evaluation.Set(AtPeriodEnd, () => present.Excess(0));
        return present.Table;
    }

    private MarkovChain<int, T> Build<T>() where T : struct, IScalar<T> => SkipFree.Upward<T>(M, CountDistribution.Poisson(1 / Rho));
}
