using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Turns one formula into a function of the state. Names and types are checked at once, but a solve waits until a value needs it,
/// so that &amp;, |, => and ? look no further than they must.
/// </summary>
internal sealed partial class FormulaBinder<T> where T : struct, IScalar<T>
{
    /// <summary>A longer fraction is rounded; where the scalar is exact, the limit is that of all fractions.</summary>
    private static readonly int MaxBits = Scalar.IsExact<T>() ? 1 << 26 : 1 << 14;

    private readonly CheckContext<T> context;
    private readonly string? ownName;
    private readonly Arithmetic<T> arithmetic;

    /// <summary>How many filters and path formulas surround what is being bound. Each of them asks about many states.</summary>
    private int nesting;

    /// <param name="context">The chain, and what earlier formulas have bound.</param>
    /// <param name="ownName">The formula's name, if it has one.</param>
    public FormulaBinder(CheckContext<T> context, string? ownName)
    {
        this.context = context;
        this.ownName = ownName;
        arithmetic = new(Trail.Findings, MaxBits);
    }

    public Trail Trail { get; } = new();

    private CheckSetting Setting => context.Setting;

    public StateFunction Bind(Expression expression)
    {
        RequireStack(expression.Place);
        return expression switch
        {
            { IsPlain: true } => OfTerm(context.Scope.Bind(expression)),
            Reference reference => Resolve(reference),
            Query query => OfQuery(query),
            Filter filter => Nested(() => OfFilter(filter)),
            _ => OfOperation((Operation)expression),
        };
    }

    public Truths BindTruths(Expression expression) => Bind(expression) as Truths
        ?? throw expression.Place.Error("This must be true or false, but it is a number. Compare it with something.");

    /// <summary>A number that is to be shown. It may be infinite.</summary>
    /// <exception cref="ChainFormatException">It is undefined.</exception>
    public Bounded<T> Defined(Quantity<T> number, Place place) =>
        number.IsUndefined ? throw Trail.Whole().Findings.NoValue(place) : number.Total;

    private static void RequireStack(Place place)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(place);
    }

    /// <summary>A value that is worked out when first needed.</summary>
    private static Func<TValue> Once<TValue>(Func<TValue> compute)
    {
        var lazy = new Lazy<TValue>(compute, LazyThreadSafetyMode.None);
        return () => lazy.Value;
    }

    /// <summary>Remembers the latest state's value, as names that each use the one before twice would double the work.</summary>
    private static Func<int, TValue> Latest<TValue>(Func<int, TValue> function, Place place)
    {
        int latest = -1;
        TValue value = default!;
        return state =>
        {
            if (state != latest)
            {
                RequireStack(place);
                value = function(state);
                latest = state;
            }

            return value;
        };
    }

    private static Truths OfStates(Func<bool[]> find)
    {
        bool[]? marked = null;
        return new(state => (marked ??= find())[state]);
    }

    private Numbers<T> BindNumbers(Expression expression) =>
        Bind(expression) as Numbers<T> ?? throw expression.Place.Error("This must be a number.");

    private Func<bool[]> BindStates(Expression expression)
    {
        Truths truths = Nested(() => BindTruths(expression));
        return Once(() => context.Tabulate(truths.At));
    }

    private TFunction Nested<TFunction>(Func<TFunction> bind)
    {
        nesting++;
        TFunction function = bind();
        nesting--;
        return function;
    }

    private StateFunction OfTerm(Term term)
    {
        Valuations variables = context.Variables;
        int[] values = new int[variables.Variables.Count];
        int[] ValuesAt(int state)
        {
            variables.Unpack(state, values);
            return values;
        }

        if (term.Type == DataType.Bool)
        {
            Func<int[], bool> holds = context.Compiler.Boolean(term);
            return new Truths(state => holds(ValuesAt(state))) { IsUniform = term.IsConstant };
        }

        Func<int[], long> index = context.Compiler.Real(term, mayBeInfinite: true);
        return new Numbers<T>(term.Type, state => Quantity<T>.Near(context.Numbers[(int)index(ValuesAt(state))]))
        {
            IsUniform = term.IsConstant,
        };
    }

    /// <summary>A label of the model or of the properties, a named property, or the name of a state.</summary>
    private StateFunction Resolve(Reference reference)
    {
        string name = reference.Name;
        Label? ofModel = Setting.Annotations.FindLabel(name);
        Expression? ofList = Setting.FindLabel(name);
        Expression? property = Setting.FindProperty(name);
        bool isLabel = ofModel is not null || ofList is not null;
        if (isLabel && name != ownName && property is not (null or Query { IsNumeric: true }))
            throw reference.Place.Error($"\"{name}\" is the name of both a label and a property. Rename the property.");
        if (ofModel is not null)
            return OfStates(() => ofModel.Marked(context.Work));
        if ((ofList ?? property) is { } definition)
            return OfNamed(reference, definition, isLabel);

        // Looking a name up indexes all the names, which a million states that are named by their variables should be spared.
        bool mayBeState = Setting.Annotations.Variables is null || !char.IsLetter(name.FirstOrDefault());
        int index = mayBeState
            ? Math.Max(Setting.States.IndexOf(name), Setting.States.IndexOf(Spelling.Normal(name)))
            : -1;
        if (index >= 0)
            return new Truths(state => state == index);
        if (name == "init" && Setting.InitialStates.Count > 0)
            return new Truths(Setting.InitialStates.ToHashSet().Contains);
        string known = Setting.LabelNames.Any() ? $" The labels are {string.Join(", ", Setting.LabelNames.Take(30))}." : "";
        throw reference.Place.Error($"There is no label, property or state \"{name}\".{known}");
    }

    private StateFunction OfNamed(Reference reference, Expression definition, bool isLabel)
    {
        if (context.Named.TryAdd(reference.Name, null))
        {
            var binder = new FormulaBinder<T>(context, reference.Name) { nesting = nesting };
            StateFunction bound = isLabel ? binder.BindTruths(definition) : binder.Bind(definition);
            StateFunction remembered = bound switch
            {
                Truths truths => truths with { At = Latest(truths.At, reference.Place) },
                Numbers<T> numbers => numbers with { At = Latest(numbers.At, reference.Place) },
                _ => bound,
            };
            context.Named[reference.Name] = (remembered, binder.Trail);
        }

        (StateFunction function, Trail trail) = context.Named[reference.Name]
            ?? throw reference.Place.Error($"\"{reference.Name}\" is defined in terms of itself.");
        Trail.Sources.Add(trail);
        return function;
    }
}
