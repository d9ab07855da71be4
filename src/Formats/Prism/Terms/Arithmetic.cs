using System.Numerics;

namespace MarkovSolver.Formats;

/// <summary>
/// The operators and functions of the language, on exact numbers and on those with bounds. As in PRISM, x/0 is infinite,
/// and 0/0 is undefined and unequal to everything. What the bounds leave open is taken as a tie, and recorded.
/// </summary>
/// <param name="findings">Where ties and faults are recorded.</param>
/// <param name="maxBits">A longer fraction is rounded to the scalar; if that is exact, it is refused.</param>
internal sealed partial class Arithmetic<T>(Findings findings, int maxBits) where T : struct, IScalar<T>
{
    private const string Cancelling = "This has no value: it combines an infinity with a zero, or with one that cancels it.";

    private static Rational Infinity => Rational.PositiveInfinity;

    /// <summary>The smaller or the larger. Which one it is need not be known.</summary>
    public static Quantity<T> Extreme(Quantity<T> left, Quantity<T> right, bool isMaximum)
    {
        if (left.IsUndefined || right.IsUndefined)
            return Quantity<T>.Undefined;
        if (left.Compare(right) is { } order)
            return (order > 0) == isMaximum ? left : right;
        if (left.Exact == right.Exact)
            return left with { Rest = Bounded<T>.Extreme(left.Rest, right.Rest, isMaximum) };
        return left.IsFinite && right.IsFinite
            ? Bounded<T>.Extreme(left.Total, right.Total, isMaximum)
            : Bounded<T>.Unknown;
    }

    /// <summary>An operator or a function that gives a number. One with a single argument is given that twice.</summary>
    public Quantity<T> Apply(string symbol, Quantity<T> left, Quantity<T> right, Place place)
    {
        if (left.IsUndefined || right.IsUndefined)
            return Quantity<T>.Undefined;
        Quantity<T> result = symbol switch
        {
            "+" => Add(left, right, place),
            "-" => Add(left, -right, place),
            "*" => Multiply(left, right, place),
            "/" => Divide(left, right, place),
            "min" or "max" => Extreme(left, right, symbol == "max"),
            "floor" => Floor(left, place),
            "ceil" => -Floor(-left, place),
            "round" => Floor(Add(left, new Rational(1, 2), place), place),
            "mod" => Modulo(left, right, place),
            "pow" => Power(left, right, place),
            _ => Logarithm(left, right, place),
        };
        return Shortened(result);
    }

    public bool Holds(Quantity<T> left, string relation, Quantity<T> right)
    {
        if (left.IsUndefined || right.IsUndefined)
        {
            findings.UndefinedComparison ??= findings.Fault?.Place.Note(
                "A number that has no value, such as 0/0, is compared. As in PRISM, only != holds for it.");
            return relation == "!=";
        }

        int order = Order(left, right);
        return relation switch
        {
            "<" => order < 0,
            "<=" => order <= 0,
            ">=" => order >= 0,
            ">" => order > 0,
            "!=" => order != 0,
            _ => order == 0,
        };
    }

    private static long Length(Rational value) =>
        Math.Max(value.Numerator.GetBitLength(), value.Denominator.GetBitLength());

    private int Order(Quantity<T> left, Quantity<T> right)
    {
        if (left.Compare(right) is { } order)
            return order;
        findings.Tie ??=
            $"Two values, about {left} and {right}, differ by less than their error bounds, and were taken as equal.";
        return 0;
    }

    private int SignOf(Quantity<T> number) => Order(number, Rational.Zero);

    private Quantity<T> Faulty(Quantity<T> result, Place place, string cause)
    {
        // What is undefined matters more than an infinity, which may yet be compared or divided away.
        if (findings.Fault is null || result.IsUndefined)
            findings.Fault = (place, cause);
        return result;
    }

    private Quantity<T> Shortened(Quantity<T> number)
    {
        if (Length(number.Exact) <= maxBits)
            return number;
        return Scalar.IsExact<T>() ? throw TooLong() : number.Total;
    }

    private LimitExceededException TooLong() => new(
        Invariant($"A fraction would have more than {maxBits * Math.Log10(2):N0} digits, which is the limit. ")
        + "Use floating point.");

    private Quantity<T> Add(Quantity<T> left, Quantity<T> right, Place place)
    {
        if (left.IsExact && right.IsExact && left.IsFinite && right.IsFinite)
            return left.Exact + right.Exact;
        if (left.IsFinite && right.IsFinite)
            return new(left.Exact + right.Exact, left.Rest + right.Rest);
        if (left.Exact == -right.Exact)
            return Faulty(Quantity<T>.Undefined, place, Cancelling);
        return left.IsFinite ? right : left;
    }

    private Quantity<T> Multiply(Quantity<T> left, Quantity<T> right, Place place)
    {
        if (!left.IsFinite || !right.IsFinite)
            return InfinityOfSign(SignOf(left) * SignOf(right), place);
        Rational product = left.Exact * right.Exact;
        if (left.IsExact && right.IsExact)
            return product;
        return new(product, (left.Rest * right.Total) + (right.Rest * left.Exact));
    }

    private Quantity<T> InfinityOfSign(int sign, Place place)
    {
        if (sign == 0)
            return Faulty(Quantity<T>.Undefined, place, Cancelling);
        return sign > 0 ? Infinity : -Infinity;
    }

    private Quantity<T> Divide(Quantity<T> left, Quantity<T> right, Place place)
    {
        if (!right.IsFinite)
            return left.IsFinite ? Rational.Zero : Faulty(Quantity<T>.Undefined, place, Cancelling);
        if (right.Compare(Rational.Zero) is not { } divisorSign)
            return Bounded<T>.Unknown;
        if (divisorSign == 0)
            return Faulty(InfinityOfSign(SignOf(left), place), place, "This divides by zero.");
        if (!left.IsFinite)
            return divisorSign > 0 ? left : -left;
        return right.IsExact ? Multiply(left, 1 / right.Exact, place) : left.Total / right.Total;
    }

    private Quantity<T> Floor(Quantity<T> number, Place place)
    {
        if (!number.IsFinite)
            throw findings.NoValue(place);
        if (number.IsExact)
            return (Rational)number.Exact.Floor();

        // With a wider bound it is still within 1 of the number.
        if (number.Rest.AbsoluteErrorBound > 0.25)
            return number with { Rest = number.Rest.Widen(1) };
        Rational rest = number.Rest.Size < 0.125 ? 0 : number.Rest.Value.ToRational();
        Rational nearest = (number.Exact + rest + new Rational(1, 2)).Floor();
        return Order(number, nearest) < 0 ? nearest - 1 : nearest;
    }

    private Quantity<T> Modulo(Quantity<T> number, Quantity<T> modulus, Place place)
    {
        if (SignOf(modulus) <= 0)
            throw place.Error($"The modulus is {modulus}, but it must be positive.");
        if (number.IsExact && modulus.IsExact && number.Exact.IsInteger && modulus.Exact.IsInteger)
        {
            BigInteger remainder = number.Exact.Numerator % modulus.Exact.Numerator;
            return (Rational)(remainder.Sign < 0 ? remainder + modulus.Exact.Numerator : remainder);
        }

        Quantity<T> quotient = Floor(Divide(number, modulus, place), place);
        return Add(number, -Multiply(modulus, quotient, place), place);
    }
}
