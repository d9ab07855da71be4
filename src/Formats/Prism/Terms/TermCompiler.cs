namespace MarkovSolver.Formats;

/// <summary>
/// Compiles terms to closures over a state's variables. Integers and truth values run natively. A term with real numbers in it is evaluated
/// exactly, once for each combination of the integers that it reads, and looked up after that. The closures are for one thread.
/// </summary>
internal sealed class TermCompiler(ExactEvaluator evaluator)
{
    private readonly Dictionary<Rational, int> ids = [];

    /// <summary>The distinct real values met so far, which <see cref="Real"/> gives by index.</summary>
    public List<Rational> Values { get; } = [];

    public int Intern(Rational value)
    {
        if (ids.TryAdd(value, Values.Count))
            Values.Add(value);
        return ids[value];
    }

    public Func<int[], long> Real(Term term) => Remembered(term, value => Intern(value));

    public Func<int[], bool> Boolean(Term term)
    {
        switch (term)
        {
            case ValueTerm { Value.IsZero: var isFalse }:
                return _ => !isFalse;
            case VariableTerm { Index: var index }:
                return state => state[index] != 0;
            case OperationTerm { Operator: "!", Arguments: [var operand] } when Boolean(operand) is var inner:
                return state => !inner(state);
            case OperationTerm { Operator: "&" or "|" } junction:
                return Junction([.. junction.Arguments.Select(Boolean)], junction.Operator == "|");
            case OperationTerm { Operator: "=>", Arguments: [var premise, var conclusion] } when (Boolean(premise), Boolean(conclusion)) is var (given, then):
                return state => !given(state) || then(state);
            case OperationTerm { Operator: "?", Arguments: [var condition, var first, var second] } when (Boolean(condition), Boolean(first), Boolean(second)) is var (test, yes, no):
                return state => test(state) ? yes(state) : no(state);
            case OperationTerm { Arguments: [{ Type: not DataType.Real } left, { Type: not DataType.Real } right] } comparison:
                return Comparison(comparison.Operator, left, right);
            default:
                Func<int[], long> exact = Remembered(term, value => value.Sign);
                return state => exact(state) != 0;
        }
    }

    /// <summary>An integer, or a truth value as 0 or 1.</summary>
    public Func<int[], long> Integer(Term term)
    {
        switch (term)
        {
            case ValueTerm constant when ToLong(constant.Value, term) is var value:
                return _ => value;
            case VariableTerm { Index: var index }:
                return state => state[index];
            case { Type: DataType.Bool } when Boolean(term) is var holds:
                return state => holds(state) ? 1 : 0;
            case OperationTerm { Operator: "+" or "-", Arguments: [VariableTerm { Index: var index }, ValueTerm step] } shift when ToLong(shift.Operator == "+" ? step.Value : -step.Value, step) is var offset:
                return state => state[index] + offset;
            case OperationTerm { Operator: "?", Arguments: [var condition, var first, var second] } when (Boolean(condition), Integer(first), Integer(second)) is var (test, yes, no):
                return state => test(state) ? yes(state) : no(state);
            case OperationTerm { Operator: "+" or "-" or "*" or "min" or "max" } operation:
                return Arithmetic(operation, [.. operation.Arguments.Select(Integer)]);
            default:
                return Remembered(term, value => ToLong(value, term));
        }
    }

    private static long ToLong(Rational value, Term term) => value.Numerator.GetBitLength() < 62 ? (long)value.Numerator : throw Overflow(term);

    private static ChainFormatException Overflow(Term term) => term.Place.Error("The integer is larger than 2^61, which is the limit.");

    private static Func<int[], bool> Junction(Func<int[], bool>[] parts, bool isAny)
    {
        if (parts is [var first, var second])
            return isAny ? state => first(state) || second(state) : state => first(state) && second(state);
        return state =>
        {
            foreach (Func<int[], bool> part in parts)
            {
                if (part(state) == isAny)
                    return isAny;
            }

            return !isAny;
        };
    }

    private static Func<int[], long> Arithmetic(OperationTerm term, Func<int[], long>[] operands)
    {
        char symbol = term.Operator == "min" ? '<' : term.Operator == "max" ? '>' : term.Operator[0];
        return state =>
        {
            long result = operands.Length == 1 ? -operands[0](state) : operands[0](state);
            for (int k = 1; k < operands.Length; k++)
            {
                long next = operands[k](state);
                result = symbol switch
                {
                    '+' => result + next,
                    '-' => result - next,
                    '*' => Math.Abs((double)result * next) < 1L << 61 ? result * next : long.MaxValue,
                    '<' => Math.Min(result, next),
                    _ => Math.Max(result, next),
                };
                if (result is > 1L << 61 or < -(1L << 61))
                    throw Overflow(term);
            }

            return result;
        };
    }

    /// <summary>Whether evaluating a term early, outside the branch that guards it, can do no harm.</summary>
    private static bool IsPlain(Term term) => term.Type != DataType.Real && (term is not OperationTerm operation || (operation.Operator is not ("mod" or "pow" or "*") && operation.Arguments.All(IsPlain)));

    /// <summary>Every comparison of a difference with zero is a test that it lies in a range, or outside one.</summary>
    private Func<int[], bool> Comparison(string symbol, Term left, Term right)
    {
        const long Far = long.MaxValue / 2;
        (long low, long high) = symbol switch { "<" => (-Far, -1), "<=" => (-Far, 0), ">=" => (0, Far), ">" => (1, Far), _ => (0L, 0L) };
        (ulong width, bool isInside) = ((ulong)(high - low), symbol != "!=");
        if (left is VariableTerm { Index: var index } && right is ValueTerm constant && ToLong(constant.Value, right) + low is var start)
            return state => (ulong)(state[index] - start) <= width == isInside;
        (Func<int[], long> first, Func<int[], long> second) = (Integer(left), Integer(right));
        return state => (ulong)(first(state) - second(state) - low) <= width == isInside;
    }

    private Func<int[], long> Remembered(Term term, Func<Rational, long> encode)
    {
        if (term is ValueTerm constant && encode(constant.Value) is var known)
            return _ => known;
        List<Func<int[], long>> found = [];
        void FindInputs(Term part)
        {
            if (part is not ValueTerm && IsPlain(part))
                found.Add(Integer(part));
            else if (part is OperationTerm operation)
                Array.ForEach(operation.Arguments, FindInputs);
        }

        FindInputs(term);
        Func<int[], long>[] inputs = [.. found];
        var seen = new KeyTable(Math.Max(inputs.Length, 1));
        ulong[] key = new ulong[seen.Width];
        List<long> results = [];
        return state =>
        {
            for (int k = 0; k < inputs.Length; k++)
                key[k] = (ulong)inputs[k](state);
            if (seen.Find(key) is >= 0 and int index)
                return results[index];
            results.Add(encode(evaluator.Evaluate(term, state)));
            return results[seen.FindOrAdd(key)];
        };
    }
}
