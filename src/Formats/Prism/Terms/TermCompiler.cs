namespace MarkovSolver.Formats;

/// <summary>
/// Compiles terms to closures over a state's variables. Integers and truth values run natively. A term with real numbers in it
/// is evaluated exactly, once for each combination of the integers that it reads, and looked up after that. For one thread.
/// </summary>
internal sealed class TermCompiler(ExactEvaluator evaluator, NumberTable numbers)
{
    private const long MaxInteger = 1L << 61;

    /// <summary>A number, as its index in the table.</summary>
    public Func<int[], long> Real(Term term, bool mayBeInfinite = false)
    {
        if (term is not ValueTerm constant)
            return Remembered(term, state => numbers.Intern(evaluator.Real(term, state, mayBeInfinite)));
        long index = numbers.Intern(constant.Value);
        return _ => index;
    }

    public Func<int[], bool> Boolean(Term term)
    {
        switch (term)
        {
            case ValueTerm { Value.IsZero: var isFalse }:
                return _ => !isFalse;
            case VariableTerm { Index: var index }:
                return state => state[index] != 0;
            case OperationTerm { Operator: "!", Arguments: [var operand] }:
                Func<int[], bool> inner = Boolean(operand);
                return state => !inner(state);
            case OperationTerm { Operator: "&" or "|" } junction:
                return Junction(Array.ConvertAll(junction.Arguments, Boolean), junction.Operator == "|");
            case OperationTerm { Operator: "=>", Arguments: [var premise, var conclusion] }:
                return Choice(Boolean(premise), Boolean(conclusion), _ => true);
            case OperationTerm { Operator: "?", Arguments: [var condition, var whenTrue, var whenFalse] }:
                return Choice(Boolean(condition), Boolean(whenTrue), Boolean(whenFalse));
            case OperationTerm { Arguments: [var left, var right] } comparison when IsNative(left) && IsNative(right):
                return Comparison(comparison, left, right);
            default:
                Func<int[], long> exact = Remembered(term, state => evaluator.Whole(term, state).Sign);
                return state => exact(state) != 0;
        }
    }

    /// <summary>A guard as its first conditions that are tests of a range, and a closure for any others.</summary>
    public (RangeTest[] Tests, Func<int[], bool>? Others) Guard(Term term)
    {
        static IEnumerable<Term> Conditions(Term whole) =>
            whole is OperationTerm { Operator: "&" } all ? all.Arguments.SelectMany(Conditions) : [whole];
        Term[] conditions = [.. Conditions(term).Where(condition => condition is not ValueTerm { Value.IsZero: false })];
        RangeTest[] tests = [.. conditions.Select(AsRangeTest).TakeWhile(test => test is not null).OfType<RangeTest>()];
        Func<int[], bool>[] others = Array.ConvertAll(conditions[tests.Length..], Boolean);
        return (tests, others.Length > 1 ? Junction(others, isAny: false) : others.FirstOrDefault());
    }

    /// <summary>The value of a constant that fits a machine word; else null.</summary>
    public static long? AsConstant(Term term) =>
        term is ValueTerm constant && IsNative(term) ? (long)constant.Value.Numerator : null;

    /// <summary>What a term adds to a variable, if that is all it does; else null.</summary>
    public static long? AsStep(Term term, int variable) =>
        term is OperationTerm { Operator: "+" or "-", Arguments: [VariableTerm first, var step] } shift && first.Index == variable
            ? (shift.Operator == "+" ? 1 : -1) * AsConstant(step)
            : null;

    /// <summary>An integer, or a truth value as 0 or 1.</summary>
    public Func<int[], long> Integer(Term term)
    {
        switch (term)
        {
            case ValueTerm constant when IsNative(constant):
                long value = (long)constant.Value.Numerator;
                return _ => value;
            case VariableTerm { Index: var index }:
                return state => state[index];
            case { Type: DataType.Bool }:
                Func<int[], bool> holds = Boolean(term);
                return state => holds(state) ? 1 : 0;
            case OperationTerm { Operator: "+" or "-", Arguments: [VariableTerm variable, ValueTerm step] } shift
                when IsNative(step):
                int shifted = variable.Index;
                long offset = (long)(shift.Operator == "+" ? step.Value : -step.Value).Numerator;
                return state => state[shifted] + offset;
            case OperationTerm { Operator: "?", Arguments: [var condition, var whenTrue, var whenFalse] }:
                return Choice(Boolean(condition), Integer(whenTrue), Integer(whenFalse));
            case OperationTerm { Operator: "+" or "-" or "*" or "min" or "max" } operation:
                return Arithmetic(operation, Array.ConvertAll(operation.Arguments, Integer));
            default:
                return Remembered(term, state => ToLong(evaluator.Whole(term, state), term));
        }
    }

    /// <summary>
    /// Whether a term is an integer or a truth value, with no constant in it that is too long for a machine word.
    /// </summary>
    private static bool IsNative(Term term) => term switch
    {
        { Type: DataType.Real } or ConstantTerm or OperationTerm { Operator: "pow", IsConstant: true } => false,
        ValueTerm constant => constant.Value.Numerator.GetBitLength() < 62,
        OperationTerm { Type: DataType.Int, Operator: "+" or "-" or "*" or "min" or "max" or "?" } operation =>
            Array.TrueForAll(operation.Arguments, IsNative),
        _ => true,
    };

    private static RangeTest? AsRangeTest(Term term) => term switch
    {
        VariableTerm truth => RangeTest.Of(truth.Index, "!=", 0),
        OperationTerm { Operator: "!", Arguments: [VariableTerm truth] } => RangeTest.Of(truth.Index, "=", 0),
        OperationTerm { Operator: "<" or "<=" or "=" or "!=" or ">=" or ">", Arguments: [VariableTerm left, var right] } test
            when AsConstant(right) is { } constant => RangeTest.Of(left.Index, test.Operator, constant),
        _ => null,
    };

    /// <summary>Whether evaluating a term early, outside the branch that guards it, can do no harm.</summary>
    private static bool IsHarmless(Term term) => term switch
    {
        OperationTerm { Type: DataType.Real } or OperationTerm { Operator: "mod" or "pow" or "*" } => false,
        OperationTerm operation => Array.TrueForAll(operation.Arguments, IsHarmless),
        _ => IsNative(term),
    };

    private static long ToLong(Rational value, Term term) =>
        value.Numerator.GetBitLength() < 62 ? (long)value.Numerator : throw Overflow(term);

    private static ChainFormatException Overflow(Term term) =>
        term.Place.Error("The integer is larger than 2^61, which is the limit.");

    private static Func<int[], TValue> Choice<TValue>(
        Func<int[], bool> test, Func<int[], TValue> yes, Func<int[], TValue> no) =>
        state => test(state) ? yes(state) : no(state);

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
        if (term.Operator == "-" && operands is [var only])
            return state => -only(state);
        char symbol = term.Operator switch { "min" => '<', "max" => '>', var other => other[0] };
        return state =>
        {
            long result = operands[0](state);
            for (int k = 1; k < operands.Length; k++)
            {
                long next = operands[k](state);
                result = symbol switch
                {
                    '+' => result + next,
                    '-' => result - next,
                    '*' => Math.Abs((double)result * next) < MaxInteger ? result * next : long.MaxValue,
                    '<' => Math.Min(result, next),
                    _ => Math.Max(result, next),
                };
                if (result is > MaxInteger or < -MaxInteger)
                    throw Overflow(term);
            }

            return result;
        };
    }

    private Func<int[], bool> Comparison(OperationTerm comparison, Term left, Term right)
    {
        if (AsRangeTest(comparison) is { } test)
            return state => test.Holds(state);
        var ofDifference = RangeTest.Of(0, comparison.Operator, 0);
        Func<int[], long> first = Integer(left);
        Func<int[], long> second = Integer(right);
        return state => ofDifference.HoldsOf(first(state) - second(state));
    }

    /// <summary>The largest parts of a term that run natively, and on which alone its value depends.</summary>
    private void FindInputs(Term term, List<Func<int[], long>> inputs)
    {
        if (term.IsConstant)
            return;
        if (IsHarmless(term))
        {
            inputs.Add(Integer(term));
            return;
        }

        foreach (Term argument in ((OperationTerm)term).Arguments)
            FindInputs(argument, inputs);
    }

    private Func<int[], long> Remembered(Term term, Func<int[], long> evaluate)
    {
        List<Func<int[], long>> found = [];
        FindInputs(term, found);
        if (found.Count == 0)
        {
            long? constant = null;
            return state => constant ??= evaluate(state);
        }

        Func<int[], long>[] inputs = [.. found];
        var seen = new KeyTable(inputs.Length);
        ulong[] key = new ulong[inputs.Length];
        var results = new PagedList<long>();
        return state =>
        {
            for (int k = 0; k < inputs.Length; k++)
                key[k] = (ulong)inputs[k](state);
            int index = seen.Find(key);
            if (index >= 0)
                return results[index];

            long result = evaluate(state);
            Remember(seen, key, results, result);
            return result;
        };
    }

    /// <summary>The result is stored first, so that a key never lacks one, even after a cancellation.</summary>
    private void Remember(KeyTable seen, ulong[] key, PagedList<long> results, long result)
    {
        numbers.Memory.Work.Check();
        if (results.Count == seen.Count)
            results.Add(result, numbers.Memory);
        else
            results[seen.Count] = result;
        seen.FindOrAdd(key, numbers.Memory);
    }
}
