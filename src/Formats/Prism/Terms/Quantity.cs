namespace MarkovSolver.Formats;

/// <summary>
/// A number as an exact fraction plus a rest that has a bound. Constants stay in the fraction, and a probability near 1 is
/// 1 less its complement, so their differences lose nothing. It may also be infinite, or undefined, as 0/0 is.
/// </summary>
/// <param name="Exact">The fraction; an infinity has no rest.</param>
/// <param name="Rest">What is added to it.</param>
internal readonly record struct Quantity<T>(Rational Exact, Bounded<T> Rest) where T : struct, IScalar<T>
{
    public static Quantity<T> Undefined => new() { IsUndefined = true };

    public bool IsUndefined { get; private init; }

    public bool IsExact => !IsUndefined && Rest.IsExact && Rest.Value.IsZero;

    public bool IsFinite => !IsUndefined && Exact.IsFinite;

    /// <summary>Both parts together.</summary>
    public Bounded<T> Total => Exact.IsZero ? Rest : Rest + Exact;

    public static implicit operator Quantity<T>(Rational exact) => new(exact, default);

    public static implicit operator Quantity<T>(Bounded<T> number)
    {
        bool isFraction = number.IsExact && (Scalar.IsExact<T>() || number.Value == T.One);
        return isFraction || !number.Value.IsFinite ? new(number.Value.ToRational(), default) : new(0, number);
    }

    public static Quantity<T> operator -(Quantity<T> value) =>
        value.IsUndefined ? value : new(-value.Exact, -value.Rest);

    /// <summary>A fraction that is within an error of the truth.</summary>
    public static Quantity<T> Near(Bounded<Rational> number) =>
        new(number.Value, new(T.Zero, number.AbsoluteErrorBound));

    public static Quantity<T> Truth(bool holds) => holds ? Rational.One : Rational.Zero;

    /// <summary>−1, 0 or 1; null if the bounds leave the order open. Neither may be undefined.</summary>
    public int? Compare(Quantity<T> other)
    {
        if ((IsExact && other.IsExact) || !IsFinite || !other.IsFinite)
        {
            bool isKnown = Rest.AbsoluteErrorBound.IsFinite && other.Rest.AbsoluteErrorBound.IsFinite;
            return isKnown ? Math.Sign(Exact.CompareTo(other.Exact)) : null;
        }

        if (Exact == other.Exact)
            return Rest.Compare(other.Rest);
        return (Rest + (Exact - other.Exact)).Compare(other.Rest);
    }

    public override string ToString() =>
        IsExact && ExactWork.Bits(Exact) < 100 ? Exact.ToShortString() : Total.Value.ToString(12);
}
