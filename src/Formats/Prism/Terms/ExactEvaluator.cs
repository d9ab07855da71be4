using System.Numerics;

namespace MarkovSolver.Formats;

/// <summary>
/// Evaluates terms in fractions, so that a rate such as 1 − p is rounded once, at the end. Roots and logarithms that are not fractions
/// get many more bits than the scalar has, or are refused if that is exact.
/// </summary>
/// <param name="bits">Gives those bits, from a description of what needs them.</param>
internal sealed class ExactEvaluator(Func<Func<string>, int> bits)
{
    private const int MaxValueBits = 1 << 20;

    public static ExactEvaluator For<T>() where T : struct, IScalar<T> => new(what => Elementary.BitsOf<T>(what) + 128);

    public WideDouble Slack { get; private set; }

    public Rational Evaluate(Term term, int[] state) => term switch
    {
        ValueTerm constant => constant.Value,
        VariableTerm variable => state[variable.Index],
        OperationTerm { Operator: "?" } choice => Evaluate(choice.Arguments[Holds(choice.Arguments[0], state) ? 1 : 2], state),
        OperationTerm { Operator: "&" } all => Truth(all.Arguments.All(argument => Holds(argument, state))),
        OperationTerm { Operator: "|" } any => Truth(any.Arguments.Any(argument => Holds(argument, state))),
        OperationTerm { Operator: "=>" } implies => Truth(!Holds(implies.Arguments[0], state) || Holds(implies.Arguments[1], state)),
        _ => Apply((OperationTerm)term, [.. ((OperationTerm)term).Arguments.Select(argument => Evaluate(argument, state))]),
    };

    private static Rational Truth(bool holds) => holds ? 1 : 0;

    private static Rational Limited(Rational value, Term term) =>
        ExactWork.Bits(value) <= MaxValueBits ? value : throw term.Place.Error("The value has more than 300,000 digits, which is the limit.");

    /// <summary>The n-th root of a whole number, if it has one.</summary>
    private static BigInteger? Root(BigInteger value, BigInteger n)
    {
        if (value <= 1 || n > value.GetBitLength() || value.GetBitLength() > 40 * n)
            return value <= 1 ? value : null;
        var guess = new BigInteger(Math.Round(Math.Exp(BigInteger.Log(value) / (double)n)));
        return BigInteger.Pow(guess, (int)n) == value ? guess : null;
    }

    private bool Holds(Term term, int[] state) => !Evaluate(term, state).IsZero;

    private Rational Apply(OperationTerm term, Rational[] x) => term.Operator switch
    {
        "!" => Truth(x[0].IsZero),
        "=" or "<=>" => Truth(x[0] == x[1]),
        "!=" => Truth(x[0] != x[1]),
        "<" => Truth(x[0] < x[1]),
        "<=" => Truth(x[0] <= x[1]),
        ">=" => Truth(x[0] >= x[1]),
        ">" => Truth(x[0] > x[1]),
        "+" => x.Aggregate((sum, next) => Limited(sum + next, term)),
        "*" => x.Aggregate((product, next) => Limited(product * next, term)),
        "-" => x.Length == 1 ? -x[0] : Limited(x[0] - x[1], term),
        "/" => x[1].IsZero ? throw term.Place.Error("This divides by zero.") : Limited(x[0] / x[1], term),
        "min" => x.Min(),
        "max" => x.Max(),
        "floor" => x[0].Floor(),
        "ceil" => -(-x[0]).Floor(),
        "round" => (x[0] + new Rational(1, 2)).Floor(),
        "mod" => x[1].Sign > 0 ? x[0] - (x[1] * (x[0] / x[1]).Floor()) : throw term.Place.Error($"The modulus is {x[1]}, but it must be positive."),
        "pow" => Power(x[0], x[1], term),
        _ => Logarithm(x[0], x[1], term),
    };

    private Rational Power(Rational x, Rational y, Term term)
    {
        if ((term.Type == DataType.Int && y.Sign < 0) || (x.IsZero && y.Sign < 0) || (x.Sign < 0 && !y.IsInteger))
            throw term.Place.Error($"pow({x.ToShortString()}, {y.ToShortString()}) has no {(term.Type == DataType.Int ? "integer value; write the base with a decimal point" : "real value")}.");
        if (Rational.Abs(y).ToDouble() * Math.Max(ExactWork.Bits(x), 1e-6) > MaxValueBits)
            throw term.Place.Error("The power has more than 300,000 digits, which is the limit.");
        if (y.IsInteger)
            return Rational.Pow(x, (long)y.Numerator);
        if (Root(x.Numerator, y.Denominator) is { } top && Root(x.Denominator, y.Denominator) is { } bottom)
            return Rational.Pow(new(top, bottom), x.IsZero || x == 1 ? 1 : (long)y.Numerator);
        int precision = bits(() => $"pow({x.ToShortString()}, {y.ToShortString()})");
        Slack = Rational.FromBinary(1, 128 - precision).ToWideDouble();
        return Elementary.ExpFraction(y * Elementary.LogFraction(x, precision + 32), precision);
    }

    private Rational Logarithm(Rational x, Rational radix, Term term)
    {
        if (x.Sign <= 0 || radix.Sign <= 0 || radix == 1)
            throw term.Place.Error($"log({x.ToShortString()}, {radix.ToShortString()}) has no real value.");

        // floor(log(8, 2)) must be 3, so a whole result is recognised.
        BigInteger nearest = ((Elementary.LogFraction(x, 64) / Elementary.LogFraction(radix, 64)) + new Rational(1, 2)).Floor();
        if ((double)BigInteger.Abs(nearest) * ExactWork.Bits(radix) <= ExactWork.Bits(x) + 1 && Rational.Pow(radix, (long)nearest) == x)
            return nearest;
        int precision = bits(() => $"log({x.ToShortString()}, {radix.ToShortString()})");
        Slack = Rational.FromBinary(1, 128 - precision).ToWideDouble();
        return Elementary.LogFraction(x, precision) / Elementary.LogFraction(radix, precision);
    }
}
