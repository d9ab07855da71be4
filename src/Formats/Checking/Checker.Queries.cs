namespace MarkovSolver.Formats;

/// <summary>The operators P, S, R and T.</summary>
internal sealed partial class Checker<T>
{
    private StateFunction<T> Answer(Query query)
    {
        Rational? threshold = query.Threshold is null ? (Rational?)null : scope.Constant(query.Threshold, DataType.Real, "A threshold");
        string relation = query.Relation ?? "";
        Solution<T> solution;
        if (query.Letter is 'P' or 'S')
        {
            if (threshold < Rational.Zero || threshold > Rational.One)
                throw query.Threshold!.Place.Error("A probability's threshold lies between 0 and 1.");

            // Near 1 the complement is the one that is known accurately, and it is exactly 0 where the formula is certain.
            bool isFlipped = threshold > new Rational(1, 2);
            solution = Probability(query.Path, holds: !isFlipped);
            if (isFlipped)
                (threshold, relation) = (1 - threshold, (relation[0] == '<' ? '>' : '<') + relation[1..]);
        }
        else
        {
            solution = Reward(query);
        }

        method = solution.Provenance.Method == SolverMethod.Auto ? method : solution.Provenance.Method;
        Bounded<T> At(int state) => new(solution.Values[state], solution.ErrorAt(state));
        return threshold is { } exact && Bounded<T>.Of(exact) is var limit ? new Truths<T>(state => Compare(At(state), relation, limit)) : new Numbers<T>(At);
    }

    /// <summary>G, W and R are each the negation of an until.</summary>
    private Solution<T> Probability(PathFormula path, bool holds)
    {
        static bool[] Not(bool[] states) => [.. states.Select(value => !value)];
        bool[] right = StatesWhere(path.Right!), left = path.Left is null ? Not(new bool[StateCount]) : StatesWhere(path.Left);
        return path.Operator switch
        {
            "" => solver.LongRunAverage(PathSolver<T>.Indicator(right, holds)),
            "X" => solver.Next(right, holds),
            "F" or "U" => solver.Until(left, right, Window(path.Bound), holds),
            "G" => solver.Until(left, Not(right), Window(path.Bound), !holds),
            "W" => solver.Until(Not(right), Not([.. left.Zip(right, (first, second) => first || second)]), Window(path.Bound), !holds),
            _ => solver.Until(Not(left), Not(right), Window(path.Bound), !holds),
        };
    }

    private Solution<T> Reward(Query query)
    {
        RewardStructure<T> rewards = query.Letter == 'T' ? new(null, () => (PathSolver<T>.Indicator(new bool[StateCount], false), null), 0) : Structure(query);
        Solution<T> solution = query.Path.Operator switch
        {
            "S" => solver.LongRunAverage(rewards.Rates),
            "F" => solver.UntilTarget(rewards.Rates, StatesWhere(query.Path.Right!)),
            "I" => solver.AtTime(rewards.ExactInStates.In<T>().Values, Window(query.Path.Bound).High!.Value, accumulates: false),
            _ => Window(query.Path.Bound).High is { } time ? solver.AtTime(rewards.Rates, time, accumulates: true) : solver.Total(rewards.Rates),
        };
        WideDouble own = Roundoff.ToBound<T>(rewards.Roundings);
        return solution with { Errors = state => Bounds.Add(solution.ErrorAt(state), own * WideDouble.Abs(solution.Values[state].ToWideDouble())) };
    }

    /// <summary>By name, by number from 1, or the first.</summary>
    private RewardStructure<T> Structure(Query query)
    {
        IReadOnlyList<RewardStructure<T>> all = model.Rewards;
        Rational number = query.Structure is null or Reference ? 1 : scope.Constant(query.Structure, DataType.Int, "The number of a reward structure");
        return (query.Structure is Reference { Name: var name } ? all.FirstOrDefault(rewards => rewards.Name == name) : number >= 1 && number <= all.Count ? all[(int)number.Numerator - 1] : null)
            ?? throw query.Place.Error(all.Count == 0
                ? "The model has no rewards. For a mean time, use T=? [ F ... ]."
                : $"There is no such reward structure. The model has {string.Join(", ", all.Select((rewards, index) => rewards.Name is null ? Invariant($"{index + 1}") : $"\"{rewards.Name}\""))}.");
    }

    private TimeWindow Window(TimeBound? bound)
    {
        bool isDtmc = model.Chain.Kind == ChainKind.Dtmc;
        Rational? Time(Expression? expression) => expression is null ? (Rational?)null
            : scope.Constant(expression, DataType.Real, "A time bound") is var time && time.Sign >= 0 && (time.IsInteger || !isDtmc) ? time
            : throw expression.Place.Error($"The time bound is {time.ToShortString()}, but it must {(isDtmc ? "be a whole number of steps, 0 or more" : "not be negative")}.");
        (Rational low, Rational? high) = (Time(bound?.Low) ?? 0, Time(bound?.High));
        return high < low
            ? throw bound!.High!.Place.Error("The interval ends before it starts.")
            : new(isDtmc && bound?.IsLowStrict == true ? low + 1 : low, bound?.IsHighStrict == true && (isDtmc || high == Rational.Zero) ? high - 1 : high);
    }
}
