namespace MarkovSolver.Chains;

/// <summary>
/// The law of a first-passage time: with the target made absorbing, the distribution at t tells how much has arrived.
/// </summary>
internal sealed class PassageTime<T>(Hitting<T> hitting, T[] initial, double initialRoundings) : TimeDistribution<T>
    where T : struct, IScalar<T>
{
    public override Estimate<T> Mean => FromStart(hitting.MeanTime()).ToEstimate();

    /// <summary>How to find a quantile in more bits, if the chain can be had in them.</summary>
    internal Func<Rational, IRecipe<Bounded<T>>>? QuantileAgain { get; init; }

    internal override bool IsDiscrete => hitting.Kind == ChainKind.Dtmc;

    internal override (Bounded<T> Finite, Bounded<T> Infinite) Mass =>
        CanMiss ? (FromStart(hitting.Probability()), FromStart(hitting.MissProbability())) : base.Mass;

    /// <summary>
    /// A run that has not arrived within as many steps as there are states has gone round a cycle, and may again.
    /// </summary>
    internal override Rational? Longest
    {
        get
        {
            SparseMatrix<T> matrix = hitting.Stopped;
            bool[] reached = hitting.Reached(initial);
            var classes = StrongComponents.Of(matrix.Pattern, hitting.Work);
            bool IsOnTheWay(int state) => reached[state] && hitting.CanHit[state] && !hitting.IsTarget[state];
            bool CanLinger(int state) =>
                !IsDiscrete || !matrix.SelfLoop(state).IsZero || classes.Members(classes.ClassOf[state]).Length > 1;
            int[] onTheWay = [.. Enumerable.Range(0, initial.Length).Where(IsOnTheWay)];
            return onTheWay.Any(CanLinger) ? null : (Rational)onTheWay.Length;
        }
    }

    internal override WideDouble Scale => FromStart(hitting.TimeToEnd()).Size;

    private bool CanMiss => Enumerable.Range(0, initial.Length).Any(state => hitting.CanMiss[state] && !initial[state].IsZero);

    internal override TimePoint<T> At(Rational time) => Along([time]).Single();

    /// <summary>The times share one trajectory, and may be chosen as the points come.</summary>
    internal override IEnumerable<TimePoint<T>> Along(IEnumerable<Rational> times)
    {
        SparseMatrix<T> matrix = hitting.Stopped;
        T[] arrived = Tabulate(state => hitting.IsTarget[state] ? T.One : T.Zero);
        T[] away = Tabulate(state => hitting.IsTarget[state] ? T.Zero : T.One);
        T[] inflow = Tabulate(state => matrix.Flow(state, next => arrived[next]));
        using var trajectory = new Trajectory<T>(
            matrix, hitting.Kind, Direction.Forward, initial, keepsIntegral: false, hitting.Work)
        {
            Focus = [arrived, away],
        };
        foreach (Rational time in times)
        {
            Rational whole = IsDiscrete ? time.Floor() : time;
            Solution<T> now = trajectory.At(whole).Point;
            Bounded<T> below = now.Weigh(arrived, initialRoundings);
            Bounded<T> above = now.Weigh(away, initialRoundings);
            Bounded<T> density = now.Weigh(inflow, initialRoundings + matrix.RowRoundings);
            yield return new(below.ToEstimate(), above.ToEstimate(), density.ToEstimate(), () => Excess(now, time - whole))
            {
                Below = below,
                Above = above,
            };
        }
    }

    internal override Refinement<T, Bounded<T>>? Refine(Rational probability) =>
        QuantileAgain is null ? null : new(QuantileAgain(probability), hitting.Work);

    /// <summary>Between two steps nothing moves, and the mean time to go, which is 1 or more, just runs down.</summary>
    private Estimate<T> Excess(Solution<T> now, Rational elapsed)
    {
        if (CanMiss)
            return new(T.PositiveInfinity, 0);
        Solution<T> toGo = hitting.TimeToEnd();
        T past = T.FromRational(elapsed);
        T[] left = Tabulate(state => hitting.IsTarget[state] || hitting.CanMiss[state] ? T.Zero : toGo.Values[state] - past);
        double roundings = (toGo.Provenance.Roundings + 2) / (1 - elapsed).ToDouble();
        return now.Weigh(left, initialRoundings + roundings).ToEstimate();
    }

    private Bounded<T> FromStart(Solution<T> values) => values.Weigh(initial, initialRoundings);

    private T[] Tabulate(Func<int, T> value) => StateSpace.Numbered(initial.Length).Tabulate(value, hitting.Work);
}
