using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Evaluates terms in fractions, and what is no fraction in one scalar. For one thread.</summary>
internal sealed class TermEvaluation<T> where T : struct, IScalar<T>
{
    private readonly int maxBits;
    private readonly Dictionary<Term, (Quantity<T> Value, Findings Findings)> constants;
    private readonly Arithmetic<T> arithmetic;

    /// <param name="maxBits">A longer fraction is rounded.</param>
    /// <param name="constants">The values of the named constants so far, by their definitions.</param>
    public TermEvaluation(int maxBits, Dictionary<Term, (Quantity<T> Value, Findings Findings)> constants)
    {
        this.maxBits = maxBits;
        this.constants = constants;
        arithmetic = new(Findings, maxBits);
    }

    public Findings Findings { get; } = new();

    public Quantity<T> Evaluate(Term term, int[] state) => term switch
    {
        ValueTerm constant => constant.Value,
        VariableTerm variable => (Rational)state[variable.Index],
        ConstantTerm constant => Constant(constant),
        OperationTerm { Operator: "?", Arguments: [var condition, var whenTrue, var whenFalse] } =>
            Evaluate(Holds(condition, state) ? whenTrue : whenFalse, state),
        OperationTerm { Type: DataType.Bool } test => Quantity<T>.Truth(Test(test, state)),
        _ => Calculate((OperationTerm)term, state),
    };

    private bool Holds(Term term, int[] state) => !Evaluate(term, state).Exact.IsZero;

    private Quantity<T> Constant(ConstantTerm constant)
    {
        if (!constants.TryGetValue(constant.Definition, out (Quantity<T> Value, Findings Findings) known))
        {
            if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
                throw Expression.TooDeep(constant.Place);
            var own = new TermEvaluation<T>(maxBits, constants);
            known = (own.Evaluate(constant.Definition, []), own.Findings);
            constants[constant.Definition] = known;
        }

        Findings.Include(known.Findings);
        return known.Value;
    }

    /// <summary>&amp;, | and => look no further than they must.</summary>
    private bool Test(OperationTerm term, int[] state)
    {
        Term[] arguments = term.Arguments;
        return term.Operator switch
        {
            "!" => !Holds(arguments[0], state),
            "&" => !Any(arguments, state, value: false),
            "|" => Any(arguments, state, value: true),
            "=>" => !Holds(arguments[0], state) || Holds(arguments[1], state),
            _ => arithmetic.Holds(Evaluate(arguments[0], state), term.Operator, Evaluate(arguments[1], state)),
        };
    }

    private bool Any(Term[] conditions, int[] state, bool value)
    {
        foreach (Term condition in conditions)
        {
            if (Holds(condition, state) == value)
                return true;
        }

        return false;
    }

    private Quantity<T> Calculate(OperationTerm term, int[] state)
    {
        Quantity<T> result = Evaluate(term.Arguments[0], state);
        if (term.Arguments.Length == 1)
            return term.Operator == "-" ? -result : arithmetic.Apply(term.Operator, result, result, term.Place);
        foreach (Term argument in term.Arguments.AsSpan(1))
        {
            Quantity<T> next = Evaluate(argument, state);
            if (term is { Operator: "pow", Type: DataType.Int } && next.Compare(Rational.Zero) < 0)
                throw term.Place.Error($"pow({result}, {next}) has no integer value; write the base with a decimal point.");
            result = arithmetic.Apply(term.Operator, result, next, term.Place);
        }

        return result;
    }
}
