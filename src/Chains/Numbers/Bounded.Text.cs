using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

public readonly partial record struct Bounded<T> : IFormattable
{
    /// <summary>
    /// How many leading decimal digits are proved: the bound is at most half a unit of the last. Zero if none is.
    /// </summary>
    /// <remarks>An exact value has <see cref="int.MaxValue"/>.</remarks>
    [JsonIgnore]
    public int ProvenDigits
    {
        get
        {
            if (IsExact)
                return int.MaxValue;
            if (!AbsoluteErrorBound.IsFinite || Value.IsZero || !Value.IsFinite)
                return 0;

            // The logarithms are good to 1e-4 at the ends of the range, and each is moved to the safe side by that.
            double leadingPlace = Math.Floor(WideDouble.Log10(Size) - 1e-4);
            double lastPlace = Math.Ceiling(WideDouble.Log10(2 * AbsoluteErrorBound) + 1e-4);
            return (int)Math.Clamp(leadingPlace - lastPlace + 1, 0, int.MaxValue - 1);
        }
    }

    /// <summary>
    /// The digits that are proved and no others, in the invariant culture. If not even one is, the value and its bound,
    /// as <c>0.3±0.11</c>, or just <c>±1.2e-13</c> if the truth may be zero.
    /// </summary>
    public override string ToString() => IsExact ? Value.ToString()! : ToString(int.MaxValue);

    /// <summary>The same, with at most so many digits.</summary>
    /// <exception cref="ArgumentOutOfRangeException">That is less than 1.</exception>
    public string ToString(int mostDigits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(mostDigits, 1);
        if (!AbsoluteErrorBound.IsFinite)
            return Value.IsZero ? "±Infinity" : $"{Value.ToString(3)}±Infinity";
        if (!Value.IsFinite)
            return Value.ToString()!;
        int digits = Math.Min(Math.Min(ProvenDigits, mostDigits), 2 * Rational.MaxDecimalExponent);
        if (digits > 0)
            return Leading(digits);
        if (AbsoluteErrorBound >= Size)
            return "±" + RoundedUp(AbsoluteErrorBound + Size);

        // Two digits of the value are within a twentieth of it.
        return $"{Value.ToString(2)}±{RoundedUp(AbsoluteErrorBound + (Size / 20))}";
    }

    /// <summary>The value in a format such as G10, E3 or F6, proved or not; with no format, the digits that are proved.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        string.IsNullOrEmpty(format) ? ToString() : NumberFormat.Format(Value, format, formatProvider);

    private static string RoundedUp(WideDouble bound) => (bound * 1.06).ToString(2);

    /// <summary>Zeros that would only fill the places before the point are not proved, so such a number is scientific.</summary>
    private string Leading(int digits)
    {
        DecimalNumber number = Scalar.ToDecimal(Value, digits);
        return number.Exponent >= digits ? number.ToString(number.Digits.Length) : number.ToString();
    }
}
