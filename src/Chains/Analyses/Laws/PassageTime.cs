namespace MarkovSolver.Chains;

/// <summary>The law of a first-passage time: with the target made absorbing, the distribution at t tells how much has arrived.</summary>
internal sealed class PassageTime<T>(Hitting<T> hitting, T[] initial, double initialRoundings) : TimeDistribution<T> where T : struct, IScalar<T>
{
    public override Estimate<T> Mean => Weigh(new(initial, Provenance.Given), hitting.MeanTime());

    internal override bool IsDiscrete => hitting.Kind == ChainKind.Dtmc;

    internal override Estimate<T> Mass => Mean.Value.IsFinite ? base.Mass : Weigh(new(initial, Provenance.Given), hitting.Probability());

    internal override WideDouble Scale => Weigh(new(initial, Provenance.Given), hitting.TimeToEnd()).Value.ToWideDouble();

    internal override TimePoint<T> At(Rational time) => Along([time]).Single();

    /// <summary>At ascending times, each reached from the one before.</summary>
    internal IEnumerable<TimePoint<T>> Along(IEnumerable<Rational> times)
    {
        SparseMatrix<T> matrix = hitting.Stopped;
        var evolution = new Evolution<T>(matrix, hitting.Kind, Direction.Forward, initial, keepsIntegral: false, hitting.Work);
        Solution<T> Weights(Func<int, T> weight, double roundings) => new(StateSpace.Numbered(initial.Length).Tabulate(weight), Provenance.Given.Plus(roundings));
        Solution<T> arrived = Weights(state => hitting.IsTarget[state] ? T.One : T.Zero, 0), away = Weights(state => T.One - arrived.Values[state], 0);
        Solution<T> inflow = Weights(state => matrix.Flow(state, next => arrived.Values[next]), matrix.RowRoundings);
        foreach (Rational time in times)
        {
            evolution.AdvanceTo(IsDiscrete ? time.Floor() : time);
            Solution<T> now = evolution.Point;
            Estimate<T> survival = Weigh(now, away);

            // Between two steps nothing moves, and the excess just runs down.
            Rational elapsed = IsDiscrete ? time - time.Floor() : 0;
            Estimate<T> Excess()
            {
                Solution<T> remaining = hitting.MeanTime();
                return elapsed.IsZero ? Weigh(now, remaining) : Weigh(now, Weights(
                    state => remaining.Values[state] is { IsFinite: true, IsZero: false } mean ? mean - T.FromRational(elapsed) : remaining.Values[state],
                    (remaining.Provenance.Roundings + 2) / (1 - elapsed).ToDouble()));
            }

            yield return new(Weigh(now, arrived), survival, Weigh(now, inflow), Excess) { Provenance = now.Provenance };
        }
    }

    private Estimate<T> Weigh(Solution<T> distribution, Solution<T> weights)
    {
        Bounded<T> sum = distribution.Weigh(weights.Values);
        return new(sum.Value, sum.Value.IsFinite ? Roundoff.FromBound<T>(sum.RelativeErrorBound) + initialRoundings + weights.Provenance.Roundings : 0);
    }
}
