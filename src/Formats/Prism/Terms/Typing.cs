namespace MarkovSolver.Formats;

/// <summary>The types of operators and functions. An integer will do wherever a real number is wanted.</summary>
internal static class Typing
{
    public static string Describe(DataType type) => type switch
    {
        DataType.Bool => "true or false",
        DataType.Int => "an integer",
        _ => "a number",
    };

    public static void Require(DataType actual, Place place, DataType wanted, string role)
    {
        if (Fits(actual, wanted))
            return;
        string found = actual == DataType.Real ? "a real number" : Describe(actual);
        string cure = wanted == DataType.Int && actual == DataType.Real ? " Division is always real: use floor or ceil." : "";
        throw place.Error($"{role} must be {Describe(wanted)}, but this is {found}.{cure}");
    }

    /// <summary>The type of an operation, whose operands are checked.</summary>
    public static DataType Of(string symbol, ReadOnlySpan<(DataType Type, Place Place)> operands)
    {
        if (symbol == "?")
        {
            Require(operands[0].Type, operands[0].Place, DataType.Bool, "The condition before '?'");
            operands = operands[1..];
        }

        DataType wanted = symbol switch
        {
            "!" or "&" or "|" or "=>" or "<=>" => DataType.Bool,
            "=" or "!=" or "?" when operands[0].Type == DataType.Bool => DataType.Bool,
            "mod" => DataType.Int,
            _ => DataType.Real,
        };
        bool areIntegers = true;
        foreach ((DataType type, Place place) in operands)
        {
            if (!Fits(type, wanted))
                Require(type, place, wanted, $"An operand of '{symbol}'");
            areIntegers &= type == DataType.Int;
        }

        return symbol switch
        {
            "=" or "!=" or "<" or "<=" or ">=" or ">" => DataType.Bool,
            "/" or "log" => DataType.Real,
            "floor" or "ceil" or "round" => DataType.Int,
            _ => areIntegers ? DataType.Int : wanted,
        };
    }

    private static bool Fits(DataType actual, DataType wanted) =>
        actual == wanted || (wanted, actual) is (DataType.Real, DataType.Int);
}
