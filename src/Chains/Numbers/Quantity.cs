namespace MarkovSolver.Chains;

/// <summary>A number with a bound on its absolute error. An infinite one is exact.</summary>
internal readonly record struct Quantity<T>(T Value, WideDouble Error) where T : struct, IScalar<T>
{
    public WideDouble RelativeError => Bounds.Relative(Error, Value.ToWideDouble());

    private WideDouble Size => WideDouble.Abs(Value.ToWideDouble());

    public static Quantity<T> Of(Rational exact) => exact.IsInteger && exact.Numerator.GetBitLength() < 53 ? new(T.FromRational(exact), 0) : Rounded(T.FromRational(exact), 0);

    public static Quantity<T> Of(Estimate<T> estimate) =>
        new(estimate.Value, !estimate.Value.IsFinite ? 0 : estimate.RelativeErrorBound.IsFinite ? estimate.RelativeErrorBound * WideDouble.Abs(estimate.Value.ToWideDouble()) : WideDouble.PositiveInfinity);

    public static Quantity<T> operator +(Quantity<T> left, Quantity<T> right) =>
        left.Value.IsFinite && right.Value.IsFinite ? Rounded(left.Value + right.Value, Bounds.Add(left.Error, right.Error))
        : left.Value == -right.Value ? throw new ArithmeticException()
        : left.Value.IsFinite ? right : left;

    public static Quantity<T> operator -(Quantity<T> value) => value with { Value = -value.Value };

    public static Quantity<T> operator *(Quantity<T> left, Quantity<T> right) => left.Value.IsFinite && right.Value.IsFinite
        ? Rounded(left.Value * right.Value, Bounds.Add(Bounds.Times(left.Error, Bounds.Add(right.Size, right.Error)), Bounds.Times(right.Error, left.Size)))
        : Infinite(left.Value.Sign * right.Value.Sign);

    public static Quantity<T> operator /(Quantity<T> left, Quantity<T> right)
    {
        if (!right.Value.IsFinite || !left.Value.IsFinite)
            return right.Value.IsFinite ? Infinite(left.Value.Sign * right.Value.Sign) : left.Value.IsFinite ? default : throw new ArithmeticException();
        T quotient = left.Value / right.Value;
        return Rounded(quotient, right.Error < right.Size
            ? Bounds.Times(Bounds.Add(left.Error, right.Error * WideDouble.Abs(quotient.ToWideDouble())), 1 / (right.Size - right.Error))
            : WideDouble.PositiveInfinity);
    }

    /// <summary>The smaller or the larger of two. Either may truly be it, if they are within their errors.</summary>
    public static Quantity<T> Extreme(Quantity<T> left, Quantity<T> right, bool isMaximum)
    {
        Quantity<T> chosen = (left.Value > right.Value) == isMaximum ? left : right;
        return left.CompareTo(right) is null ? chosen with { Error = WideDouble.Max(left.Error, right.Error) } : chosen;
    }

    /// <summary>The sign of the difference; null if the errors leave it open.</summary>
    public int? CompareTo(Quantity<T> other) => !Value.IsFinite || !other.Value.IsFinite || (Error.IsZero && other.Error.IsZero) || Scalar.Abs(Value - other.Value).ToWideDouble() > Bounds.Add(Error, other.Error)
        ? Value.CompareTo(other.Value)
        : null;

    private static Quantity<T> Rounded(T value, WideDouble error) => new(value, Bounds.Add(error, T.UnitRoundoff * WideDouble.Abs(value.ToWideDouble())));

    private static Quantity<T> Infinite(int sign) => sign == 0 ? throw new ArithmeticException() : new(sign > 0 ? T.PositiveInfinity : -T.PositiveInfinity, 0);
}
