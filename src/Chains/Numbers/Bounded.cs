using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

/// <summary>
/// A number of either sign with a proven bound on its absolute error. Every operator carries the bound along,
/// so whatever is derived from a solution stays covered. An infinite value is exact.
/// </summary>
/// <example>
/// <code>
/// Bounded&lt;WideDouble&gt; busy = steady.ProbabilityOf(jobs => jobs > 0);
/// Bounded&lt;WideDouble&gt; profit = (busy * (Rational)120) - (Rational)100;
/// Console.WriteLine(profit);                          // only the digits that are proved
/// bool pays = profit.Compare(Rational.Zero) > 0;      // false too if the bound leaves it open
/// </code>
/// </example>
/// <typeparam name="T">The scalar type.</typeparam>
public readonly partial record struct Bounded<T> where T : struct, IScalar<T>
{
    /// <summary>A value that is within so much of the truth.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The bound is negative.</exception>
    [JsonConstructor]
    public Bounded(T value, WideDouble absoluteErrorBound)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(absoluteErrorBound.Sign, nameof(absoluteErrorBound));
        Value = value;
        AbsoluteErrorBound = absoluteErrorBound;
    }

    /// <summary>The value.</summary>
    public T Value { get; }

    /// <summary>The most that the truth can differ from the value; infinite if nothing is known.</summary>
    public WideDouble AbsoluteErrorBound { get; }

    /// <summary>The same relative to the truth; infinite if the value cannot be told from zero.</summary>
    public WideDouble RelativeErrorBound => Bounds.Relative(AbsoluteErrorBound, Value.ToWideDouble());

    /// <summary>A number about which nothing is known.</summary>
    internal static Bounded<T> Unknown => new(T.Zero, WideDouble.PositiveInfinity);

    internal bool IsExact => AbsoluteErrorBound.IsZero;

    internal WideDouble Size => WideDouble.Abs(Value.ToWideDouble());

    private bool IsExactZero => IsExact && Value.IsZero;

    private bool IsExactOne => IsExact && Value == T.One;

    /// <summary>An exact number, rounded once if the scalar cannot hold it.</summary>
    public static implicit operator Bounded<T>(Rational exact)
    {
        T value = T.FromRational(exact);
        return Scalar.Holds<T>(exact) ? new(value, 0) : Rounded(value, 0);
    }

    /// <summary>The same value, with its relative bound as an absolute one.</summary>
    public static implicit operator Bounded<T>(Estimate<T> estimate)
    {
        WideDouble relative = estimate.RelativeErrorBound;
        if (!relative.IsFinite)
            return new(estimate.Value, relative);
        return new(estimate.Value, estimate.Value.IsFinite ? Bounds.Times(relative, estimate.Value.ToWideDouble()) : 0);
    }

    /// <summary>The sum.</summary>
    /// <exception cref="ArithmeticException">Two infinities cancel.</exception>
    public static Bounded<T> operator +(Bounded<T> left, Bounded<T> right)
    {
        if (!left.Value.IsFinite || !right.Value.IsFinite)
        {
            if (left.Value == -right.Value)
                throw new ArithmeticException("Infinities of opposite sign have no sum.");
            return left.Value.IsFinite ? right : left;
        }

        T sum = left.Value + right.Value;
        WideDouble inherited = Bounds.Add(left.AbsoluteErrorBound, right.AbsoluteErrorBound);
        return left.Value.IsZero || right.Value.IsZero ? new(sum, inherited) : Rounded(sum, inherited);
    }

    /// <summary>The difference.</summary>
    /// <exception cref="ArithmeticException">Two infinities cancel.</exception>
    public static Bounded<T> operator -(Bounded<T> left, Bounded<T> right) => left + -right;

    /// <summary>The negative.</summary>
    public static Bounded<T> operator -(Bounded<T> value) => new(-value.Value, value.AbsoluteErrorBound);

    /// <summary>The product.</summary>
    /// <exception cref="ArithmeticException">An infinity meets a zero.</exception>
    public static Bounded<T> operator *(Bounded<T> left, Bounded<T> right)
    {
        if (!left.Value.IsFinite || !right.Value.IsFinite)
            return InfinityWithSignsOf(left, right);
        if (left.IsExactOne || right.IsExactOne)
            return left.IsExactOne ? right : left;

        WideDouble fromLeft = Bounds.Times(left.AbsoluteErrorBound, Bounds.Add(right.Size, right.AbsoluteErrorBound));
        WideDouble fromRight = Bounds.Times(right.AbsoluteErrorBound, left.Size);
        return Rounded(left.Value * right.Value, Bounds.Add(fromLeft, fromRight));
    }

    /// <summary>The quotient. Its bound is infinite if the divisor cannot be told from zero.</summary>
    /// <exception cref="ArithmeticException">The divisor is exactly zero, or both numbers are infinite.</exception>
    public static Bounded<T> operator /(Bounded<T> left, Bounded<T> right)
    {
        if (right.IsExactZero)
            throw new DivideByZeroException();
        if (!right.Value.IsFinite)
            return left.Value.IsFinite ? default : throw new ArithmeticException("Two infinities have no quotient.");
        if (!left.Value.IsFinite)
            return InfinityWithSignsOf(left, right);
        if (right.IsExactOne)
            return left;
        if (right.Value.IsZero)
            return Unknown;

        T quotient = left.Value / right.Value;
        WideDouble fromRight = Bounds.Times(right.AbsoluteErrorBound, quotient.ToWideDouble());
        WideDouble leastDivisor = Bounds.Least(right.Size, right.AbsoluteErrorBound);
        return Rounded(quotient, Bounds.Over(Bounds.Add(left.AbsoluteErrorBound, fromRight), leastDivisor));
    }

    /// <summary>−1, 0 or 1 if this is provably less than, equal to or greater than the other; null if that is open.</summary>
    public int? Compare(Bounded<T> other)
    {
        WideDouble doubt = Bounds.Add(AbsoluteErrorBound, other.AbsoluteErrorBound);
        if (!doubt.IsFinite)
            return null;
        if (doubt.IsZero || !Value.IsFinite || !other.Value.IsFinite)
            return Math.Sign(Value.CompareTo(other.Value));

        T gap = Value - other.Value;
        return Bounds.Least(WideDouble.Abs(gap.ToWideDouble()), doubt).IsZero ? null : gap.Sign;
    }

    internal static Bounded<T> Of(Rational exact) => exact;

    internal static Bounded<T> Of(Estimate<T> estimate) => estimate;

    /// <summary>The smaller or the larger of two. Either may truly be it, if they are within their errors.</summary>
    internal static Bounded<T> Extreme(Bounded<T> left, Bounded<T> right, bool isMaximum)
    {
        Bounded<T> chosen = (left.Value > right.Value) == isMaximum ? left : right;
        if (left.Compare(right) is not null)
            return chosen;
        return new(chosen.Value, WideDouble.Max(left.AbsoluteErrorBound, right.AbsoluteErrorBound));
    }

    /// <summary>The same number in another scalar.</summary>
    internal Bounded<TOther> In<TOther>() where TOther : struct, IScalar<TOther>
    {
        if (this is Bounded<TOther> same)
            return same;
        if (Value is Rational exact)
            return ((Bounded<TOther>)exact).Widen(AbsoluteErrorBound);
        TOther value = Scalar.Convert<T, TOther>(Value);
        return value.IsFinite ? Bounded<TOther>.Rounded(value, AbsoluteErrorBound) : new(value, AbsoluteErrorBound);
    }

    internal Bounded<T> Widen(WideDouble error) => new(Value, Bounds.Add(AbsoluteErrorBound, error));

    /// <summary>For a number that is known not to be negative.</summary>
    internal Estimate<T> ToEstimate()
    {
        bool isKnown = AbsoluteErrorBound.IsFinite;
        return new(Value, isKnown ? Roundoff.FromBound<T>(RelativeErrorBound) : double.PositiveInfinity);
    }

    private static Bounded<T> Rounded(T value, WideDouble inherited) =>
        new(value, Bounds.Add(inherited, Bounds.Times(T.UnitRoundoff, value.ToWideDouble())));

    private static Bounded<T> InfinityWithSignsOf(Bounded<T> left, Bounded<T> right) =>
        (left.Compare(default) * right.Compare(default)) switch
        {
            null => Unknown,
            0 => throw new ArithmeticException("An infinity and a zero have no product."),
            > 0 => new(T.PositiveInfinity, 0),
            _ => new(-T.PositiveInfinity, 0),
        };
}
