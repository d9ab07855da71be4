namespace MarkovSolver.Formats;

/// <summary>Operators and functions whose operands include labels or queries.</summary>
internal sealed partial class FormulaBinder<T>
{
    private static Func<int, bool> Logic(string symbol, Func<int, bool>[] parts) => symbol switch
    {
        "!" => state => !parts[0](state),
        "&" => state => !Any(parts, state, value: false),
        "|" => state => Any(parts, state, value: true),
        "=>" => state => !parts[0](state) || parts[1](state),
        "?" => state => parts[0](state) ? parts[1](state) : parts[2](state),
        "!=" => state => parts[0](state) != parts[1](state),
        _ => state => parts[0](state) == parts[1](state),
    };

    private static bool Any(Func<int, bool>[] parts, int state, bool value)
    {
        foreach (Func<int, bool> part in parts)
        {
            if (part(state) == value)
                return true;
        }

        return false;
    }

    private StateFunction OfOperation(Operation operation)
    {
        StateFunction[] operands = Array.ConvertAll(operation.Arguments, Bind);
        if (Array.Exists(operands, operand => operand is Extent<T>))
            throw operation.Place.Error("A range can only be shown. Use filter(min, ...) or filter(max, ...) here.");
        (DataType, Place)[] types = [.. operands.Zip(operation.Arguments, (bound, part) => (bound.Type, part.Place))];
        DataType type = Typing.Of(operation.Operator, types);
        Func<int, bool>[] truths = [.. operands.OfType<Truths>().Select(operand => operand.At)];
        Func<int, Quantity<T>>[] numbers = [.. operands.OfType<Numbers<T>>().Select(operand => operand.At)];
        StateFunction result = (operation.Operator, type) switch
        {
            _ when numbers.Length == 0 => new Truths(Logic(operation.Operator, truths)),
            ("?", _) => new Numbers<T>(type, state => truths[0](state) ? numbers[0](state) : numbers[1](state)),
            (var relation, DataType.Bool) =>
                new Truths(state => arithmetic.Holds(numbers[0](state), relation, numbers[1](state))),
            _ => new Numbers<T>(type, state => Calculate(operation, numbers, state)),
        };
        return result with { IsUniform = Array.TrueForAll(operands, operand => operand.IsUniform) };
    }

    private Quantity<T> Calculate(Operation operation, Func<int, Quantity<T>>[] operands, int state)
    {
        string symbol = operation.Operator == "^" ? "pow" : operation.Operator;
        Quantity<T> result = operands[0](state);
        if (operands.Length == 1)
            return symbol == "-" ? -result : arithmetic.Apply(symbol, result, result, operation.Place);
        foreach (Func<int, Quantity<T>> operand in operands.AsSpan(1))
            result = arithmetic.Apply(symbol, result, operand(state), operation.Place);
        return result;
    }
}
