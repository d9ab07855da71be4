namespace MarkovSolver.Formats;

/// <summary>
/// Evaluates a formula for all large values of one variable at once. Each part is a polynomial in it, given by its coefficients
/// with none that is a leading zero, and a truth value is 0 or 1. Comparisons are settled beyond the roots of the difference.
/// </summary>
/// <param name="variables">The first grows, and the others are true.</param>
internal sealed class FarValues(IReadOnlyList<StateVariable> variables)
{
    private const int MaxDegree = 16;

    /// <summary>All comparisons so far are settled from here on. The first state is the initial one.</summary>
    private double settled = 1;

    public StateTail Of(Expression formula)
    {
        Rational[] value = Evaluate(formula);
        return new((long)Math.Min(settled, long.MaxValue / 4), Math.Max(value.Length - 1, 0));
    }

    private static Rational[] Constant(Rational value) => value.IsZero ? [] : [value];

    private static Rational[] Truth(bool holds) => holds ? [1] : [];

    private static Rational[] Add(Rational[] left, Rational[] right)
    {
        var sum = new Rational[Math.Max(left.Length, right.Length)];
        for (int power = 0; power < sum.Length; power++)
            sum[power] = left.ElementAtOrDefault(power) + right.ElementAtOrDefault(power);
        return sum[..(Array.FindLastIndex(sum, coefficient => !coefficient.IsZero) + 1)];
    }

    private static Rational[] Negate(Rational[] value) => Array.ConvertAll(value, coefficient => -coefficient);

    private static Rational[] Multiply(Rational[] left, Rational[] right, Expression whole)
    {
        if (left.Length == 0 || right.Length == 0)
            return [];
        if (left.Length + right.Length - 2 > MaxDegree)
            throw Unsettled(whole);
        var product = new Rational[left.Length + right.Length - 1];
        for (int first = 0; first < left.Length; first++)
        {
            for (int second = 0; second < right.Length; second++)
                product[first + second] += left[first] * right[second];
        }

        return product;
    }

    private static Rational[] Power(Rational[] value, Rational[] exponent, Expression whole)
    {
        Rational times = exponent.FirstOrDefault();
        if (exponent.Length > 1 || !times.IsInteger || times.Sign < 0 || times > 1000)
            throw Unsettled(whole);
        Rational[] power = [1];
        for (int done = 0; done < times; done++)
            power = Multiply(power, value, whole);
        return power;
    }

    private static ChainFormatException Unsettled(Expression part) => part.Place.Error(
        "The chain is infinite, and how this goes on cannot be established. "
        + Invariant($"Use polynomials up to degree {MaxDegree}, comparisons, min, max and ?:, or give a capacity."));

    private Rational[] Evaluate(Expression formula) => formula switch
    {
        Literal literal => Constant(literal.Value),
        Identifier name when name.Name == variables[0].Name => [0, 1],
        Identifier name when variables.Any(variable => variable.Name == name.Name) => Truth(true),
        Identifier name => throw name.Place.Error(
            $"There is no variable {Source.Quote(name.Name)}. "
            + $"There is {string.Join(", ", variables.Select(known => known.Name))}."),
        Reference { Name: "init" } => Truth(false),
        Operation operation => Apply(operation, Array.ConvertAll(operation.Arguments, Evaluate)),
        _ => throw Unsettled(formula),
    };

    private Rational[] Apply(Operation operation, Rational[][] values) => (operation.Operator, values) switch
    {
        ("+", _) => values.Aggregate(Add),
        ("-", [var only]) => Negate(only),
        ("-", [var left, var right]) => Add(left, Negate(right)),
        ("*", _) => values.Aggregate((left, right) => Multiply(left, right, operation)),
        ("/", [var left, [var divisor]]) => Multiply(left, [1 / divisor], operation),
        ("^" or "pow", [var value, var exponent]) => Power(value, exponent, operation),
        ("min", _) => values.Aggregate((left, right) => Compare(left, right) <= 0 ? left : right),
        ("max", _) => values.Aggregate((left, right) => Compare(left, right) >= 0 ? left : right),
        ("?", [var condition, var ifTrue, var ifFalse]) => condition.Length > 0 ? ifTrue : ifFalse,
        ("!", [var only]) => Truth(only.Length == 0),
        ("&", _) => Truth(values.All(value => value.Length > 0)),
        ("|", _) => Truth(values.Any(value => value.Length > 0)),
        ("=>", [var left, var right]) => Truth(left.Length == 0 || right.Length > 0),
        ("=" or "<=>", [var left, var right]) => Truth(Compare(left, right) == 0),
        ("!=", [var left, var right]) => Truth(Compare(left, right) != 0),
        ("<", [var left, var right]) => Truth(Compare(left, right) < 0),
        ("<=", [var left, var right]) => Truth(Compare(left, right) <= 0),
        (">", [var left, var right]) => Truth(Compare(left, right) > 0),
        (">=", [var left, var right]) => Truth(Compare(left, right) >= 0),
        _ => throw Unsettled(operation),
    };

    /// <summary>The leading term outweighs the k terms of the other sign once it is more than k times each.</summary>
    private int Compare(Rational[] left, Rational[] right)
    {
        Rational[] gap = Add(left, Negate(right));
        if (gap.Length == 0)
            return 0;
        Rational leading = gap[^1];
        int[] opposed = [.. Enumerable.Range(0, gap.Length).Where(power => gap[power].Sign == -leading.Sign)];
        foreach (int power in opposed)
        {
            double ratio = (-gap[power] * opposed.Length / leading).ToDouble();
            settled = Math.Max(settled, Math.Floor(Math.Pow(ratio, 1.0 / (gap.Length - 1 - power)) * (1 + 1e-12)) + 1);
        }

        return leading.Sign;
    }
}
