using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Turns expressions into terms: expands formulas, applies a module's renaming, checks types, and works out what is constant.</summary>
internal sealed class Scope
{
    /// <summary>Formulas that use each other can double an expression at every level.</summary>
    private const int MaxNodes = 5_000_000;

    private readonly Definitions definitions;
    private readonly Dictionary<string, ConstantSyntax> constants = [];
    private readonly Dictionary<string, Definition> formulas = [];
    private readonly Dictionary<string, (int Index, DataType Type)> variables = [];
    private readonly Dictionary<string, ValueTerm> values = [];
    private readonly HashSet<string> expanding = [];
    private int nodes;

    public Scope(Definitions definitions, ExactEvaluator evaluator)
    {
        (this.definitions, Evaluator) = (definitions, evaluator);
        foreach (ConstantSyntax constant in definitions.Constants)
        {
            constants[RequireNew(constant.Name, constant.Place)] = constant;
            if (constant.Value is not null && definitions.Given?.ContainsKey(constant.Name) == true)
                throw constant.Place.Error($"The constant {constant.Name} has a value here, so --const cannot set it. Declare it without one.");
        }

        foreach (Definition formula in definitions.Formulas)
            formulas[RequireNew(formula.Name, formula.Place)] = formula;
    }

    public ExactEvaluator Evaluator { get; }

    public void Declare(string name, DataType type, Place place) => variables[RequireNew(name, place)] = (variables.Count, type);

    public (int Index, DataType Type)? FindVariable(string name) => variables.TryGetValue(name, out (int, DataType) variable) ? variable : null;

    /// <summary>An expression that must have a type; where that is Real, an integer will do.</summary>
    public Term Bind(Expression expression, DataType type, string role, IReadOnlyDictionary<string, string>? renaming = null) => Require(Bind(expression, renaming), type, role);

    public Term Bind(Expression expression, IReadOnlyDictionary<string, string>? renaming = null) => Bind(expression, renaming, 0);

    /// <summary>The value of an expression that must not depend on the state.</summary>
    public Rational Constant(Expression expression, DataType type, string role, IReadOnlyDictionary<string, string>? renaming = null) =>
        Bind(expression, type, role, renaming) is ValueTerm constant ? constant.Value : throw expression.Place.Error($"{role} must be a constant with a value: it may not depend on a variable, or divide by zero.");

    private static Term Require(Term term, DataType type, string role) => term.Type == type || (type == DataType.Real && term.Type == DataType.Int) ? term
        : throw term.Place.Error($"{role} must be {Describe(type)}, but this is {(term.Type == DataType.Real ? "a real number" : Describe(term.Type))}.{(type == DataType.Int && term.Type == DataType.Real ? " Division is always real: use floor or ceil." : "")}");

    private static string Describe(DataType type) => type switch { DataType.Bool => "true or false", DataType.Int => "an integer", _ => "a number" };

    private static DataType TypeOf(string symbol, Term[] arguments)
    {
        DataType All(DataType type, int skipped = 0)
        {
            foreach (Term argument in arguments[skipped..])
                Require(argument, type, $"An operand of '{symbol}'");
            return type == DataType.Real && arguments[skipped..].All(argument => argument.Type == DataType.Int) ? DataType.Int : type;
        }

        if (symbol == "?")
            Require(arguments[0], DataType.Bool, "The condition before '?'");
        DataType operands = symbol switch
        {
            "!" or "&" or "|" or "=>" or "<=>" => All(DataType.Bool),
            "=" or "!=" or "?" => All(arguments[^2].Type == DataType.Bool ? DataType.Bool : DataType.Real, arguments.Length - 2),
            "mod" => All(DataType.Int),
            _ => All(DataType.Real),
        };
        return symbol switch
        {
            "=" or "!=" or "<" or "<=" or ">=" or ">" => DataType.Bool,
            "/" or "log" => DataType.Real,
            "floor" or "ceil" or "round" => DataType.Int,
            _ => operands,
        };
    }

    private Term Bind(Expression expression, IReadOnlyDictionary<string, string>? renaming, int depth)
    {
        if (depth > Expression.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(expression.Place);
        if (++nodes > MaxNodes)
            throw expression.Place.Error(Invariant($"With its formulas expanded, the model has more than {MaxNodes:N0} terms, which is the limit."));
        return expression switch
        {
            Literal literal => new ValueTerm(literal.Place, literal.Type, literal.Value),
            Identifier name => Resolve(name, renaming, depth),
            Operation operation => Fold(operation, [.. operation.Arguments.Select(argument => Bind(argument, renaming, depth + 1))]),
            _ => throw expression.Place.Error("A label or a property cannot stand here."),
        };
    }

    /// <summary>Formulas are expanded before a renaming is applied, so the names inside them are renamed too.</summary>
    private Term Resolve(Identifier identifier, IReadOnlyDictionary<string, string>? renaming, int depth)
    {
        string name = formulas.ContainsKey(identifier.Name) ? identifier.Name : renaming?.GetValueOrDefault(identifier.Name) ?? identifier.Name;
        if (variables.TryGetValue(name, out (int Index, DataType Type) variable))
            return new VariableTerm(identifier.Place, variable.Type, variable.Index);
        if (values.TryGetValue(name, out ValueTerm? known))
            return known with { Place = identifier.Place };
        if (!expanding.Add(name))
            throw identifier.Place.Error($"{name} is defined in terms of itself.");
        try
        {
            return formulas.TryGetValue(name, out Definition? formula) ? Bind(formula.Value, name == identifier.Name ? renaming : null, depth + 1)
                : constants.TryGetValue(name, out ConstantSyntax? constant) ? (values[name] = Evaluate(constant, depth)) with { Place = identifier.Place }
                : throw identifier.Place.Error($"{Source.Quote(name)} is not a variable, a constant or a formula. Check its spelling; a label goes in double quotes.");
        }
        finally
        {
            expanding.Remove(name);
        }
    }

    private ValueTerm Evaluate(ConstantSyntax constant, int depth)
    {
        if (constant.Value is { } expression)
        {
            return Require(Bind(expression, null, depth + 1), constant.Type, $"The constant {constant.Name}") is ValueTerm value
                ? value with { Type = constant.Type }
                : throw constant.Place.Error($"The constant {constant.Name} has no value: it depends on a variable, or divides by zero. For the former, use a formula.");
        }

        if (definitions.Given?.GetValueOrDefault(constant.Name)?.Trim() is not { } text)
        {
            string[] missing = [.. constants.Values.Where(other => other.Value is null && other.Place.Source == constant.Place.Source && definitions.Given?.ContainsKey(other.Name) != true).Select(other => other.Name + "=...")];
            throw constant.Place.Error($"The constant {constant.Name} has no value. Give one: --const {string.Join(',', missing)}");
        }

        return constant.Type == DataType.Bool && text is "true" or "false" ? new(constant.Place, DataType.Bool, text == "true" ? 1 : 0)
            : constant.Type != DataType.Bool && Rational.TryParse(text, out Rational number) && (number.IsInteger || constant.Type == DataType.Real) ? new(constant.Place, constant.Type, number)
            : throw constant.Place.Error($"The constant {constant.Name} must be {Describe(constant.Type)}, but --const gives it {Source.Quote(text)}.");
    }

    private Term Fold(Operation operation, Term[] arguments)
    {
        var term = new OperationTerm(operation.Place, TypeOf(operation.Operator, arguments), operation.Operator, arguments);
        if (term is { Operator: "?", Arguments: [ValueTerm condition, var whenTrue, var whenFalse] } && (condition.Value.IsZero ? whenFalse : whenTrue) is ValueTerm chosen)
            return chosen with { Type = term.Type };
        try
        {
            return arguments.All(argument => argument is ValueTerm) ? new ValueTerm(term.Place, term.Type, Evaluator.Evaluate(term, [])) : term;
        }
        catch (ChainFormatException)
        {
            // A division by zero is a fault only if some state evaluates it.
            return term;
        }
    }

    private string RequireNew(string name, Place place) =>
        constants.ContainsKey(name) || formulas.ContainsKey(name) || variables.ContainsKey(name) ? throw place.Error($"The name {name} is declared twice. A renamed module must rename each of its variables.") : name;
}
