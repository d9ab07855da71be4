using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Turns expressions into terms: expands formulas, applies a module's renaming, checks types, and works out what is constant.
/// </summary>
internal sealed class Scope
{
    /// <summary>Formulas that use each other can double an expression at every level.</summary>
    private const int MaxNodes = 5_000_000;

    /// <summary>About what a term takes, and the closure that it is compiled to.</summary>
    private const int BytesPerNode = 160;

    private readonly Definitions definitions;
    private readonly MemoryAccount memory;
    private readonly Dictionary<string, ConstantSyntax> constants = [];
    private readonly Dictionary<string, Definition> formulas = [];
    private readonly Dictionary<string, (int Index, DataType Type)> variables = [];
    private readonly Dictionary<string, Term> values = [];
    private readonly HashSet<string> expanding = [];
    private int nodes;

    public Scope(Definitions definitions, ExactEvaluator evaluator, MemoryAccount memory)
    {
        this.definitions = definitions;
        this.memory = memory;
        Evaluator = evaluator;
        foreach (ConstantSyntax constant in definitions.Constants)
        {
            RequireNew(constant.Name, constant.Place);
            constants[constant.Name] = constant;
            if (constant.Value is not null && IsGiven(constant.Name))
            {
                throw constant.Place.Error(
                    $"The constant {constant.Name} has a value here, so {Definitions.GivenSource} cannot set it. "
                    + "Declare it without one.");
            }
        }

        foreach (Definition formula in definitions.Formulas)
        {
            RequireNew(formula.Name, formula.Place);
            formulas[formula.Name] = formula;
        }
    }

    public ExactEvaluator Evaluator { get; }

    public void Declare(string name, DataType type, Place place)
    {
        RequireNew(name, place);
        variables[name] = (variables.Count, type);
    }

    public (int Index, DataType Type)? FindVariable(string name) =>
        variables.TryGetValue(name, out (int, DataType) variable) ? variable : null;

    public bool IsFormula(string name) => formulas.ContainsKey(name);

    /// <summary>An expression that must have a type; where that is Real, an integer will do.</summary>
    public Term Bind(
        Expression expression, DataType type, string role, IReadOnlyDictionary<string, string>? renaming = null)
    {
        Term term = Bind(expression, renaming, 0);
        Typing.Require(term.Type, term.Place, type, role);
        return term;
    }

    public Term Bind(Expression expression) => Bind(expression, null, 0);

    /// <summary>The value of an expression that must not depend on the state.</summary>
    public Bounded<Rational> Constant(
        Expression expression, DataType type, string role, IReadOnlyDictionary<string, string>? renaming = null)
    {
        Term term = Bind(expression, type, role, renaming);
        if (!term.IsConstant)
            throw expression.Place.Error($"{role} must be a constant: it may not depend on a variable.");
        return type == DataType.Real ? Evaluator.Real(term, []) : new(Evaluator.Whole(term, []), 0);
    }

    /// <summary>The operand that a conditional or a junction comes down to, whatever the state; null if there is none.</summary>
    private static ValueTerm? ShortCut(OperationTerm term)
    {
        if (term is { Operator: "?", Arguments: [ValueTerm condition, var whenTrue, var whenFalse] })
            return (condition.Value.IsZero ? whenFalse : whenTrue) as ValueTerm;
        if (term is { Operator: "=>", Arguments: [ValueTerm { Value.IsZero: true } premise, _] })
            return premise with { Value = 1 };
        if (term is { Operator: "&" or "|", Arguments: [ValueTerm first, ..] })
            return first.Value.IsZero == (term.Operator == "&") ? first : null;
        return null;
    }

    /// <summary>A module's renaming can exchange functions too, such as min for max.</summary>
    private static string OperatorOf(Operation operation, IReadOnlyDictionary<string, string>? renaming)
    {
        if (operation.Operator == "^")
            return "pow";
        if (renaming is null || !renaming.TryGetValue(operation.Operator, out string? renamed))
            return operation.Operator;
        Functions.RequireKnown(renamed, operation.Place);
        Functions.RequireArguments(renamed, operation.Arguments.Length, operation.Place);
        return renamed;
    }

    private bool IsGiven(string name) => definitions.Given?.ContainsKey(name) == true;

    private Term Bind(Expression expression, IReadOnlyDictionary<string, string>? renaming, int depth)
    {
        if (depth > Expression.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(expression.Place);
        nodes++;
        if (nodes > MaxNodes)
        {
            throw expression.Place.Error(
                Invariant($"With its formulas expanded, the model has more than {MaxNodes:N0} terms, which is the limit."));
        }

        memory.Work.Check();
        memory.Take(BytesPerNode);
        return expression switch
        {
            Literal literal => new ValueTerm(literal.Place, literal.Type, literal.Value),
            Identifier name => Resolve(name, renaming, depth),
            Operation operation => BindOperation(operation, renaming, depth),
            _ => throw expression.Place.Error("A label or a property cannot stand here."),
        };
    }

    private Term BindOperation(Operation operation, IReadOnlyDictionary<string, string>? renaming, int depth)
    {
        var arguments = new Term[operation.Arguments.Length];
        var types = new (DataType, Place)[arguments.Length];
        for (int k = 0; k < arguments.Length; k++)
        {
            arguments[k] = Bind(operation.Arguments[k], renaming, depth + 1);
            types[k] = (arguments[k].Type, arguments[k].Place);
        }

        string symbol = OperatorOf(operation, renaming);
        var term = new OperationTerm(operation.Place, Typing.Of(symbol, types), symbol, arguments);
        Rational? value = ShortCut(term)?.Value;
        if (value is null && term.IsConstant)
            value = Evaluator.TryFold(term);
        return value is { } known ? new ValueTerm(term.Place, term.Type, known) : term;
    }

    /// <summary>Formulas are expanded before a renaming is applied, so the names inside them are renamed too.</summary>
    private Term Resolve(Identifier identifier, IReadOnlyDictionary<string, string>? renaming, int depth)
    {
        string name = renaming?.GetValueOrDefault(identifier.Name) ?? identifier.Name;
        if (variables.TryGetValue(name, out (int Index, DataType Type) variable))
            return new VariableTerm(identifier.Place, variable.Type, variable.Index);
        if (values.TryGetValue(name, out Term? known))
            return known with { Place = identifier.Place };
        if (!expanding.Add(name))
            throw identifier.Place.Error($"{name} is defined in terms of itself.");
        try
        {
            if (formulas.TryGetValue(name, out Definition? formula))
                return Bind(formula.Value, name == identifier.Name ? renaming : null, depth + 1);
            if (!constants.TryGetValue(name, out ConstantSyntax? constant))
            {
                throw identifier.Place.Error(
                    $"{Source.Quote(name)} is not a variable, a constant or a formula. "
                    + "Check its spelling; a label goes in double quotes.");
            }

            values[name] = constant.Value is { } expression
                ? Defined(constant, expression, depth)
                : Given(constant, depth);
            return values[name] with { Place = identifier.Place };
        }
        finally
        {
            expanding.Remove(name);
        }
    }

    private Term Defined(ConstantSyntax constant, Expression expression, int depth)
    {
        Term term = Bind(expression, null, depth + 1);
        DataType type = constant.Type ?? term.Type;
        Typing.Require(term.Type, term.Place, type, $"The constant {constant.Name}");
        return Named(constant, term, type);
    }

    private static Term Named(ConstantSyntax constant, Term term, DataType type)
    {
        if (!term.IsConstant)
            throw constant.Place.Error($"The constant {constant.Name} depends on a variable. Make it a formula.");
        if (term is OperationTerm)
            return new ConstantTerm(term.Place, type, term);
        return term.Type == type ? term : term with { Type = type };
    }

    /// <summary>A value from outside: a number, or an expression in the other constants. Any whole value is an integer.</summary>
    private Term Given(ConstantSyntax constant, int depth)
    {
        if (definitions.Given?.GetValueOrDefault(constant.Name)?.Trim() is not { } text)
            throw Missing(constant);
        Term term = Rational.TryParse(text, out Rational number) && number.IsFinite
            ? new ValueTerm(constant.Place, DataType.Real, number)
            : GivenExpression(constant, text, depth);
        DataType actual = term is ValueTerm { Type: DataType.Real, Value.IsInteger: true } ? DataType.Int : term.Type;
        DataType type = constant.Type ?? actual;
        if (actual != type && (actual, type) is not (DataType.Int, DataType.Real))
        {
            throw constant.Place.Error(
                $"The constant {constant.Name} must be {Typing.Describe(type)}, "
                + $"but {Definitions.GivenSource} gives it {Source.Quote(text)}.");
        }

        return Named(constant, term, type);
    }

    private Term GivenExpression(ConstantSyntax constant, string text, int depth)
    {
        string source = $"{Definitions.GivenSource} {constant.Name}";
        try
        {
            var parser = new ExpressionParser(text, source, memory.Work);
            Expression expression = parser.ParseAll();
            parser.Notes.ForEach(Evaluator.Note);
            return Bind(expression, null, depth + 1);
        }
        catch (ChainFormatException fault) when (fault.Origin == source)
        {
            string wanted = constant.Type is { } type ? Typing.Describe(type) : "a number, true or false";
            throw constant.Place.Error(
                $"The constant {constant.Name} must be {wanted}, but {Definitions.GivenSource} gives it {Source.Quote(text)}. "
                + fault.Cause);
        }
    }

    private ChainFormatException Missing(ConstantSyntax constant)
    {
        IEnumerable<string> missing =
            from other in constants.Values
            where other.Value is null && other.Place.Source == constant.Place.Source && !IsGiven(other.Name)
            select other.Name + "=...";
        return constant.Place.Error(
            $"The constant {constant.Name} has no value. Give one: {Definitions.GivenSource} {string.Join(',', missing)}");
    }

    private void RequireNew(string name, Place place)
    {
        if (constants.ContainsKey(name) || formulas.ContainsKey(name) || variables.ContainsKey(name))
            throw place.Error($"The name {name} is declared twice. A renamed module must rename each of its variables.");
    }
}
