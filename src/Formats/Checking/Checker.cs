using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Evaluates properties on a chain, from the innermost operator outwards.</summary>
internal sealed partial class Checker<T> : IDisposable where T : struct, IScalar<T>
{
    private readonly LabeledChain<T> model;
    private readonly PropertiesSyntax list;
    private readonly Work work;
    private readonly Scope scope;
    private readonly TermCompiler compiler;
    private readonly PathSolver<T> solver;
    private readonly Dictionary<string, StateFunction<T>?> named = [];
    private SolverMethod? method;
    private string? note;

    public Checker(LabeledChain<T> model, PropertyList list, Work work)
    {
        (this.model, this.list, this.work) = (model, list.Syntax, work);
        Definitions definitions = model.Definitions.With(list.Syntax.Constants, list.Syntax.Formulas);

        // A constant that only a property on the command line uses need not be declared.
        definitions = definitions.With(definitions.Unknown.Select(name => new ConstantSyntax(new("--const", 0, 0), name, TypeOfText(definitions.Given![name]), null)), []);
        scope = new(definitions, ExactEvaluator.For<T>());
        foreach ((string name, bool isBoolean) in model.Variables?.Variables ?? [])
            scope.Declare(name, isBoolean ? DataType.Bool : DataType.Int, new("the states", 0, 0));
        compiler = new(scope.Evaluator);
        solver = new(model.Chain, work);
    }

    /// <summary>The states in which answers are given; if there are none, in all.</summary>
    public IReadOnlyList<int> InitialStates { get => field ?? model.InitialStates; init; }

    private int StateCount => model.Chain.StateCount;

    public PropertyResult<T> Check(ChainProperty property)
    {
        (method, note) = (null, null);
        StateFunction<T> function = Evaluate(property.Syntax.Value);
        IReadOnlyList<int> states = function.IsUniform ? [0] : InitialStates.Count > 0 ? InitialStates : AllStates();
        var result = new PropertyResult<T>(property.Name, property.Text);
        if (function is Truths<T> truths)
            return result with { Holds = states.All(truths.At), Method = method, Note = note };
        (Bounded<T> least, Bounded<T> most) = function is Extent<T> extent ? (extent.Minimum, extent.Maximum) : Extremes(((Numbers<T>)function).At, states);
        bool isOne = function is not Extent<T> && least.Compare(most) is null or 0;
        WideDouble error = WideDouble.Max(least.AbsoluteErrorBound, most.AbsoluteErrorBound);
        if (isOne && least.Value != most.Value)
            error = Bounds.Add(error, (most.Value - least.Value).ToWideDouble());
        return result with
        {
            Value = isOne ? most.Value : null,
            Range = isOne ? null : (least.Value, most.Value),
            AbsoluteErrorBound = error,
            RelativeErrorBound = WideDouble.Max(Bounds.Relative(isOne ? error : least.AbsoluteErrorBound, least.Value.ToWideDouble()), Bounds.Relative(most.AbsoluteErrorBound, most.Value.ToWideDouble())),
            Method = method,
            Note = isOne || function is Extent<T> ? note : $"The value differs among the {(InitialStates.Count > 0 ? "initial states" : "states, and none is initial")}, so its range is given. Choose one with --initial, or use a filter.",
        };
    }

    public bool[] StatesWhere(Expression expression) => StateSpace.Numbered(StateCount).Tabulate(TruthsOf(expression).At);

    /// <summary>A number in each state; a truth value counts as 1 or 0.</summary>
    public T[] Tabulate(Expression expression) => Evaluate(expression) is Truths<T> truths
        ? PathSolver<T>.Indicator(StateSpace.Numbered(StateCount).Tabulate(truths.At))
        : [.. StateSpace.Numbered(StateCount).Tabulate(NumbersOf(expression).At).Select(number => number.Value)];

    public ExactVector Vector(Expression expression)
    {
        if (IsPlain(expression) && scope.Bind(expression) is { Type: not DataType.Bool } term)
        {
            long[] ids = (model.Variables ?? new([], StateCount, (_, _) => { })).Tabulate(compiler.Real(term), work);
            return new([.. compiler.Values], Array.ConvertAll(ids, id => (int)id)) { Slack = scope.Evaluator.Slack };
        }

        StateFunction<T> function = Evaluate(expression);
        if (function is Truths<T> truths)
            return ExactVector.Where(StateSpace.Numbered(StateCount).Tabulate(truths.At), 1);
        Bounded<T>[] values = StateSpace.Numbered(StateCount).Tabulate(NumbersOf(expression).At);
        return new([.. values.Select(value => value.Value.ToRational())]) { Slack = values.Max(value => value.RelativeErrorBound) };
    }

    public void Dispose() => solver.Dispose();

    private static DataType TypeOfText(string text) => text is "true" or "false" ? DataType.Bool : Rational.TryParse(text, out Rational value) && value.IsInteger ? DataType.Int : DataType.Real;

    /// <summary>Whether an expression speaks only of variables and constants.</summary>
    private static bool IsPlain(Expression expression) => expression is Literal or Identifier || (expression is Operation operation && operation.Arguments.All(IsPlain));

    private static (Bounded<T> Least, Bounded<T> Most) Extremes(Func<int, Bounded<T>> at, IEnumerable<int> states) => states.Select(at).Select(value => (value, value))
        .Aggregate((range, next) => (Bounded<T>.Extreme(range.Item1, next.Item1, isMaximum: false), Bounded<T>.Extreme(range.Item2, next.Item2, isMaximum: true)));

    private int[] AllStates() => Indices.Identity(StateCount);

    private Truths<T> TruthsOf(Expression expression) => Evaluate(expression) as Truths<T> ?? throw expression.Place.Error("This must be true or false, but it is a number. Compare it with something.");

    private Numbers<T> NumbersOf(Expression expression) => Evaluate(expression) as Numbers<T> ?? throw expression.Place.Error("This must be a number.");

    private StateFunction<T> Evaluate(Expression expression)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(expression.Place);
        return expression switch
        {
            _ when IsPlain(expression) => OfVariables(scope.Bind(expression)),
            Reference reference => Resolve(reference),
            Query query => Answer(query),
            Filter filter => Reduce(filter),
            _ => Combine((Operation)expression),
        };
    }

    private StateFunction<T> OfVariables(Term term)
    {
        if (term is ValueTerm { Value: var constant } && Bounded<T>.Of(constant) is var number)
            return term.Type == DataType.Bool ? new Truths<T>(_ => !constant.IsZero) { IsUniform = true } : new Numbers<T>(_ => number) { IsUniform = true };
        Valuations variables = model.Variables ?? new([], StateCount, (_, _) => { });
        if (term.Type == DataType.Bool && variables.Tabulate(compiler.Boolean(term), work) is var holds)
            return new Truths<T>(state => holds[state]);
        long[] ids = variables.Tabulate(compiler.Real(term), work);
        Bounded<T>[] values = [.. compiler.Values.Select(Bounded<T>.Of)];
        return new Numbers<T>(state => values[ids[state]]);
    }

    /// <summary>A label of the model or of the properties, a named property, or the name of a state.</summary>
    private StateFunction<T> Resolve(Reference reference)
    {
        if (model.Marked(reference.Name) is { } marked)
            return new Truths<T>(state => marked[state]);
        if (named.TryGetValue(reference.Name, out StateFunction<T>? known))
            return known ?? throw reference.Place.Error($"\"{reference.Name}\" is defined in terms of itself.");
        if ((list.Labels.Find(label => label.Name == reference.Name)?.Value ?? list.Properties.Find(property => property.Name == reference.Name)?.Value) is { } definition)
        {
            named[reference.Name] = null;
            return named[reference.Name] = Evaluate(definition);
        }

        return (model.Variables is null || !char.IsLetter(reference.Name.FirstOrDefault())) && model.Chain.IndexOf(reference.Name) is >= 0 and int index
            ? new Truths<T>(state => state == index)
            : throw reference.Place.Error($"There is no label, property or state \"{reference.Name}\".{(model.LabelNames.Count > 0 ? $" The labels are {string.Join(", ", model.LabelNames.Take(30))}." : "")}");
    }

    private StateFunction<T> Reduce(Filter filter)
    {
        int[] states = filter.States is null ? AllStates() : [.. AllStates().Where(TruthsOf(filter.States).At)];
        if (filter.Kind is "forall" or "exists" or "count")
        {
            int count = states.Count(TruthsOf(filter.Property).At);
            return filter.Kind == "count" ? new Numbers<T>(_ => Bounded<T>.Of(count)) { IsUniform = true } : new Truths<T>(_ => filter.Kind == "forall" ? count == states.Length : count > 0) { IsUniform = true };
        }

        if ((states.Length == 0 && filter.Kind != "sum") || (states.Length > 1 && filter.Kind == "state"))
            throw filter.Place.Error(Invariant($"filter({filter.Kind}, ...) needs {(filter.Kind == "state" ? "exactly" : "at least")} one state, but {states.Length:N0} satisfy its condition."));
        if (filter.Kind is "first" or "state" && Evaluate(filter.Property) is var function)
            return (function switch { Truths<T> truths => new Truths<T>(_ => truths.At(states[0])), Numbers<T> numbers => new Numbers<T>(_ => numbers.At(states[0])), _ => function }) with { IsUniform = true };
        Func<int, Bounded<T>> at = NumbersOf(filter.Property).At;
        if (filter.Kind is "sum" or "avg")
        {
            Bounded<T> total = Guarded(filter, () => states.Select(at).Aggregate(default(Bounded<T>), (sum, next) => sum + next) / Bounded<T>.Of(filter.Kind == "avg" ? states.Length : 1));
            return new Numbers<T>(_ => total) { IsUniform = true };
        }

        (Bounded<T> least, Bounded<T> most) = Extremes(at, states);
        Bounded<T> extreme = filter.Kind.EndsWith("min", StringComparison.Ordinal) ? least : most;
        return filter.Kind switch
        {
            "range" => new Extent<T>(least, most) { IsUniform = true },
            "min" or "max" => new Numbers<T>(_ => extreme) { IsUniform = true },
            _ => new Truths<T>(state => Array.BinarySearch(states, state) >= 0 && at(state).Compare(extreme) is null or 0),
        };
    }

    /// <summary>Operators whose operands include properties.</summary>
    private StateFunction<T> Combine(Operation operation)
    {
        StateFunction<T>[] operands = [.. operation.Arguments.Select(Evaluate)];
        Func<int, bool>[]? truths = operands.All(operand => operand is Truths<T>) ? [.. operands.Select(operand => ((Truths<T>)operand).At)] : null;
        Func<int, Bounded<T>>[]? numbers = operands.All(operand => operand is Numbers<T>) ? [.. operands.Select(operand => ((Numbers<T>)operand).At)] : null;
        Numbers<T> Fold(Func<Bounded<T>, Bounded<T>, Bounded<T>> step) => new(state => Guarded(operation, () => numbers.Select(operand => operand(state)).Aggregate(step)));
        StateFunction<T> result = (operation.Operator, operands) switch
        {
            ("?", [Truths<T> test, Truths<T> yes, Truths<T> no]) => new Truths<T>(state => (test.At(state) ? yes : no).At(state)),
            ("?", [Truths<T> test, Numbers<T> yes, Numbers<T> no]) => new Numbers<T>(state => (test.At(state) ? yes : no).At(state)),
            ("!", _) when truths is not null => new Truths<T>(state => !truths[0](state)),
            ("&", _) when truths is not null => new Truths<T>(state => truths.All(part => part(state))),
            ("|", _) when truths is not null => new Truths<T>(state => truths.Any(part => part(state))),
            ("=>", _) when truths is not null => new Truths<T>(state => !truths[0](state) || truths[1](state)),
            ("<=>" or "=" or "!=", _) when truths is not null => new Truths<T>(state => (truths[0](state) == truths[1](state)) == (operation.Operator != "!=")),
            ("=" or "!=" or "<" or "<=" or ">=" or ">", _) when numbers is not null => new Truths<T>(state => Compare(numbers[0](state), operation.Operator, numbers[1](state))),
            ("-", [Numbers<T> only]) => new Numbers<T>(state => -only.At(state)),
            ("+", _) when numbers is not null => Fold((left, right) => left + right),
            ("-", _) when numbers is not null => Fold((left, right) => left + -right),
            ("*", _) when numbers is not null => Fold((left, right) => left * right),
            ("/", _) when numbers is not null => Fold((left, right) => left / right),
            ("min" or "max", _) when numbers is not null => Fold((left, right) => Bounded<T>.Extreme(left, right, operation.Operator == "max")),
            ("pow", [Numbers<T> factor, _]) when IsPlain(operation.Arguments[1]) && scope.Bind(operation.Arguments[1]) is ValueTerm { Type: DataType.Int, Value: var n } && n > 0 && n <= 1000 =>
                new Numbers<T>(state => Guarded(operation, () => Enumerable.Repeat(factor.At(state), (int)n.Numerator).Aggregate((left, right) => left * right))),
            ("floor" or "ceil" or "round" or "mod" or "pow" or "log", _) => throw operation.Place.Error($"The function {operation.Operator} of a property's value is not supported, apart from small whole powers."),
            _ => throw operation.Place.Error($"The operands of '{operation.Operator}' have the wrong types: numbers and truth values do not mix here."),
        };
        return result with { IsUniform = operands.All(operand => operand.IsUniform) };
    }

    private bool Compare(Bounded<T> left, string relation, Bounded<T> right)
    {
        int? sign = left.Compare(right);
        if (sign is null)
            note = $"{left.Value.ToString(12)} and {right.Value.ToString(12)} differ by less than their error bounds, and were taken as equal. Exact arithmetic can decide.";
        return relation switch { "<" => sign < 0, "<=" => sign is null or <= 0, ">=" => sign is null or >= 0, ">" => sign > 0, "=" => sign is null or 0, _ => sign is not (null or 0) };
    }

    private static Bounded<T> Guarded(Expression expression, Func<Bounded<T>> compute)
    {
        try
        {
            return compute();
        }
        catch (ArithmeticException)
        {
            throw expression.Place.Error("This has no value: it divides by zero, or combines infinities that cancel.");
        }
    }
}
