namespace MarkovSolver.Formats;

/// <summary>The operators P, S, R and T, and the quantifiers E and A.</summary>
internal sealed partial class FormulaBinder<T>
{
    private PathSolver<T> Solver => context.Solver;

    private StateFunction OfQuery(Query query)
    {
        Bounded<Rational>? threshold = query.Threshold is null
            ? default(Bounded<Rational>?)
            : context.Scope.Constant(query.Threshold, DataType.Real, "A threshold");
        if (query.Letter is 'R' or 'T')
            return Compared(BindReward(query), query, threshold);

        if (threshold?.Value < Rational.Zero || threshold?.Value > Rational.One)
            throw query.Threshold!.Place.Error("A probability's threshold lies between 0 and 1.");
        RunSet runs = BindRuns(query);
        if (query.Letter == 'E')
            return OfStates(() => runs.Exists!(true));
        if (query.Letter == 'A')
            return OfStates(() => Until.Not(runs.Exists!(false)));
        if (threshold is { IsExact: true, Value.IsInteger: true } certain && runs.Possible is not null)
            return Qualitative(runs.Possible, query.Relation!, isAtOne: !certain.Value.IsZero);
        return Compared(Probability(runs, isNearOne: threshold?.Value > new Rational(1, 2)), query, threshold);
    }

    private StateFunction Compared(Func<int, Quantity<T>> at, Query query, Bounded<Rational>? threshold)
    {
        if (threshold is null)
            return new Numbers<T>(DataType.Real, at);
        Quantity<T> limit = Quantity<T>.Near(threshold.Value);
        return new Truths(state => arithmetic.Holds(at(state), query.Relation!, limit));
    }

    /// <summary>A comparison with 0 or 1 needs only to know whether the formula, or its negation, has any probability.</summary>
    private Truths Qualitative(Func<bool, bool[]> possible, string relation, bool isAtOne)
    {
        bool ifEqual = arithmetic.Holds(Rational.Zero, relation, Rational.Zero);
        bool ifApart = arithmetic.Holds(isAtOne ? -Rational.One : Rational.One, relation, Rational.Zero);
        return OfStates(() => Array.ConvertAll(possible(!isAtOne), isApart => isApart ? ifApart : ifEqual));
    }

    /// <summary>
    /// Near 1 it is the complement that is known accurately, and that is exactly 0 where the formula is certain.
    /// </summary>
    private Func<int, Quantity<T>> Probability(RunSet runs, bool isNearOne)
    {
        Func<int, Quantity<T>> Of(bool holds) =>
            Solved(() => runs.Probability(holds), state => runs.ProbabilityFrom?.Invoke(state, holds));

        Func<int, Quantity<T>> direct = Of(true);
        Func<int, Quantity<T>> complement = Of(false);
        Quantity<T> FromComplement(int state)
        {
            Quantity<T> miss = complement(state);
            return new(1 - miss.Exact, -miss.Rest);
        }

        if (isNearOne)
            return FromComplement;
        T half = T.FromRational(new(1, 2));
        return state =>
        {
            Quantity<T> probability = direct(state);
            Bounded<T> rest = probability.Rest;
            if (rest.Value <= half)
                return probability;
            if (context.UsesComplements)
                return FromComplement(state);
            Trail.HasLargeProbability = true;
            return rest.Value > T.One ? new Bounded<T>(T.One, rest.AbsoluteErrorBound) : probability;
        };
    }

    /// <param name="solve">Solves for all states.</param>
    /// <param name="solveFrom">Solves for one, or gives null. It is used where no other state will be asked about.</param>
    private Func<int, Quantity<T>> Solved(Func<Solution<T>> solve, Func<int, Solution<T>?>? solveFrom = null)
    {
        int onlyState = nesting == 0 && Setting.InitialStates is [int initial] ? initial : -1;
        Func<Solution<T>> ofAll = Once(() => Recorded(solve()));
        Func<Solution<T>?> ofOne = Once(() => solveFrom?.Invoke(onlyState) is { } solved ? Recorded(solved) : null);
        return state => state == onlyState && ofOne() is { } alone ? alone.At(0) : ofAll().At(state);
    }

    private Solution<T> Recorded(Solution<T> solved)
    {
        WideDouble counted = Roundoff.ToBound<T>(solved.Provenance.Roundings);

        // A solve with no useful relative bound has met the tolerance instead.
        Trail.Accuracy = WideDouble.Max(Trail.Accuracy, counted < 1e-4 ? counted : context.Work.Options.Tolerance);
        if (solved.Provenance.Method != SolverMethod.Auto)
            Trail.Method = solved.Provenance.Method;
        return solved;
    }

    private RunSet BindRuns(Query query)
    {
        PathFormula path = query.Path;
        if (path.Operator is not ("" or "X"))
            return BindUntil(query);

        Func<bool[]> right = BindStates(path.Right!);
        bool[] States(bool holds) => holds == path.IsNegated ? Until.Not(right()) : right();
        if (query.Letter == 'S')
            return new(holds => Solver.LongRunShare(States(holds)), null, null);
        if (path.Operator == "")
            return new(holds => PathSolver<T>.Now(States(holds)), States, States);
        bool[] Before(bool holds) => Solver.Graph.Before(States(holds));
        return new(holds => Solver.Next(States(holds)), Before, Before);
    }

    /// <summary>G, W and R are each the negation of an until.</summary>
    private RunSet BindUntil(Query query)
    {
        PathFormula path = query.Path;
        Func<bool[]> left = path.Left is null ? () => Until.Not(new bool[context.StateCount]) : BindStates(path.Left);
        Func<bool[]> right = BindStates(path.Right!);
        TimeWindow window = Window(path.Bound);
        if (query.Letter is 'E' or 'A' && Setting.Kind == ChainKind.Ctmc && !window.IsUnbounded)
        {
            throw path.Place.Error(
                "E and A count steps, not time, so on a CTMC they take no time bound. Use P with a threshold.");
        }

        Func<Until> until = Once(() => path.Operator switch
        {
            "F" or "U" => new Until(left(), right(), window, !path.IsNegated),
            "G" => new Until(left(), Until.Not(right()), window, path.IsNegated),
            "W" => new Until(Until.Not(right()), Until.Not(Until.Either(left(), right())), window, path.IsNegated),
            _ => new Until(Until.Not(left()), Until.Not(right()), window, path.IsNegated),
        });
        return new(
            holds => Solver.Probability(until().Where(holds)),
            holds => Solver.Graph.Possible(until().Where(holds)),
            holds => Solver.Graph.Exists(until().Where(holds)),
            (state, holds) => Solver.ProbabilityFrom(state, until().Where(holds)));
    }

    private Func<int, Quantity<T>> BindReward(Query query)
    {
        RewardStructure? structure = query.Letter == 'T' ? null : Structure(query);
        ExactVector Ones() => new([1], new int[context.StateCount]);
        ExactVector Rates() => structure?.Vectors(context.Work).Rates ?? Ones();
        ExactVector InStates() => structure?.Vectors(context.Work).InStates ?? Ones();
        PathFormula path = query.Path;
        Func<bool[]>? target = path.Right is null ? null : BindStates(path.Right);
        Func<int, Quantity<T>> AtTime(Func<ExactVector> values, Rational time, bool accumulates) => Solved(
            () => Solver.AtTime(values(), time, accumulates),
            state => time.IsZero ? null : Solver.AtTimeFrom(state, values(), time, accumulates));

        return (path.Operator, Window(path.Bound).High) switch
        {
            ("S", _) => Solved(() => Solver.LongRunAverage(Rates())),
            ("F", _) => Solved(() => Solver.UntilTarget(Rates(), target!())),
            ("I", { } time) => AtTime(InStates, time, accumulates: false),
            (_, { } time) => AtTime(Rates, time, accumulates: true),
            _ => Solved(() => Solver.Total(Rates())),
        };
    }

    /// <summary>By name, by number from 1, or the first.</summary>
    private RewardStructure Structure(Query query)
    {
        IReadOnlyList<RewardStructure> all = Setting.Annotations.Rewards;
        if (all.Count == 0)
            throw query.Place.Error("The model has no rewards. For a mean time, use T=? [ F ... ].");
        if (query.Structure is null)
            return all[0];
        if (query.Structure is Reference { Name: var name })
            return all.FirstOrDefault(rewards => rewards.Name == name) ?? throw NoSuchStructure(query.Place, all);
        Rational number = context.Scope.Constant(query.Structure, DataType.Int, "The number of a reward structure").Value;
        return number >= 1 && number <= all.Count
            ? all[(int)number.Numerator - 1]
            : throw NoSuchStructure(query.Place, all);
    }

    private static ChainFormatException NoSuchStructure(Place place, IReadOnlyList<RewardStructure> all)
    {
        IEnumerable<string> names =
            all.Select((rewards, index) => rewards.Name is null ? Invariant($"{index + 1}") : $"\"{rewards.Name}\"");
        return place.Error($"There is no such reward structure. The model has {string.Join(", ", names)}.");
    }

    /// <summary>In continuous time a single instant has no probability, so a strict bound matters only at zero.</summary>
    private TimeWindow Window(TimeBound? bound)
    {
        bool isDtmc = Setting.Kind == ChainKind.Dtmc;
        Rational low = bound?.Low is null ? 0 : Time(bound.Low);
        Rational first = isDtmc && bound?.IsLowStrict == true ? low + 1 : low;
        if (bound?.High is null)
            return new(first, null);
        Rational high = Time(bound.High);
        if (high < low)
            throw bound.High.Place.Error("The interval ends before it starts.");
        return new(first, bound.IsHighStrict && (isDtmc || high.IsZero) ? high - 1 : high);
    }

    private Rational Time(Expression expression)
    {
        Bounded<Rational> time = context.Scope.Constant(expression, DataType.Real, "A time bound");
        bool isDtmc = Setting.Kind == ChainKind.Dtmc;
        if (time.Value.Sign >= 0 && (time.Value.IsInteger || !isDtmc))
            return time.Value;
        string rule = isDtmc ? "be a whole number of steps, 0 or more" : "not be negative";
        throw expression.Place.Error($"The time bound is {Quantity<T>.Near(time)}, but it must {rule}.");
    }

    /// <summary>
    /// The runs that satisfy a path formula. Each function is told whether to answer for them, or for all the others.
    /// </summary>
    /// <param name="Probability">Their probability.</param>
    /// <param name="Possible">Where that is positive; null if it takes a solve to tell.</param>
    /// <param name="Exists">Where there is one at all; null for the long run.</param>
    /// <param name="ProbabilityFrom">Their probability from one state, where that has a method of its own.</param>
    private sealed record RunSet(
        Func<bool, Solution<T>> Probability,
        Func<bool, bool[]>? Possible,
        Func<bool, bool[]>? Exists,
        Func<int, bool, Solution<T>?>? ProbabilityFrom = null);
}
