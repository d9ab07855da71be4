using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

/// <summary>
/// A non-negative value with a proven bound on its relative error. The operators carry the bound along.
/// To subtract or to compare, convert it to <see cref="Bounded{T}"/>.
/// </summary>
/// <example>
/// <code>
/// Estimate&lt;WideDouble&gt; late = law.Survival(10);
/// Console.WriteLine($"{late:G6}, to within a relative {late.RelativeErrorBound:G2}");
/// </code>
/// </example>
/// <typeparam name="T">The scalar type.</typeparam>
public readonly record struct Estimate<T> : IFormattable where T : struct, IScalar<T>
{
    internal Estimate(T value, double roundings)
    {
        Value = value;
        Roundings = roundings;
    }

    [JsonConstructor]
    [SuppressMessage("CodeQuality", "IDE0051", Justification = "The serializer calls it.")]
    private Estimate(T value, WideDouble relativeErrorBound) : this(value, RoundingsOf(relativeErrorBound)) { }

    /// <summary>The value.</summary>
    public T Value { get; }

    /// <summary>The bound; zero in exact arithmetic.</summary>
    public WideDouble RelativeErrorBound => Roundoff.ToBound<T>(Roundings);

    internal double Roundings { get; }

    /// <summary>An exact number, rounded once.</summary>
    public static implicit operator Estimate<T>(Rational exact) => new(T.FromRational(exact), 1.0);

    /// <summary>The sum.</summary>
    public static Estimate<T> operator +(Estimate<T> left, Estimate<T> right) =>
        new(left.Value + right.Value, Math.Max(left.Roundings, right.Roundings) + 1);

    /// <summary>The product.</summary>
    public static Estimate<T> operator *(Estimate<T> left, Estimate<T> right) =>
        new(left.Value * right.Value, left.Roundings + right.Roundings + 1);

    /// <summary>The quotient.</summary>
    public static Estimate<T> operator /(Estimate<T> left, Estimate<T> right) =>
        new(left.Value / right.Value, left.Roundings + right.Roundings + 1);

    /// <summary>Whether the values and the bounds are equal.</summary>
    public bool Equals(Estimate<T> other) => Value == other.Value && RelativeErrorBound == other.RelativeErrorBound;

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode();

    /// <summary>The value alone.</summary>
    public override string ToString() => Value.ToString()!;

    /// <summary>The value in a format such as G10, E3, F6 or P2. S20 gives exactly twenty significant digits.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) => NumberFormat.Format(Value, format, formatProvider);

    /// <summary>In another floating-point scalar.</summary>
    internal Estimate<TOther> In<TOther>() where TOther : struct, IScalar<TOther> => this is Estimate<TOther> same
        ? same
        : new(Scalar.Convert<T, TOther>(Value), Roundoff.FromBound<TOther>(RelativeErrorBound) + 1);

    internal Estimate<T> Plus(double roundings) => new(Value, Roundings + roundings);

    /// <summary>The least count whose bound is at least this one, so that a bound that was stored comes back as it was.</summary>
    internal static double RoundingsOf(WideDouble bound)
    {
        if (bound.Sign <= 0)
            return 0;

        // Positive doubles are ordered as their bits are.
        long tooFew = 0;
        long enough = BitConverter.DoubleToInt64Bits(double.PositiveInfinity);
        while (enough - tooFew > 1)
        {
            long middle = tooFew + ((enough - tooFew) / 2);
            if (Roundoff.ToBound<T>(BitConverter.Int64BitsToDouble(middle)) >= bound)
                enough = middle;
            else
                tooFew = middle;
        }

        return BitConverter.Int64BitsToDouble(enough);
    }
}
