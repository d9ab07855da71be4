using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

[JsonConverter(typeof(ScalarJsonConverter))]
public readonly partial struct WideDouble;

[JsonConverter(typeof(ScalarJsonConverter))]
public readonly partial struct Rational : IFormattable
{
    /// <summary>
    /// A decimal in a format such as G30, E3, F6, N2 or P1, rounded from the fraction itself. S20 gives exactly twenty
    /// significant digits. With no format it is the fraction, and D gives a short decimal wherever one is exact.
    /// </summary>
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        format is "D" ? ToShortString() : NumberFormat.Format(this, format, formatProvider);
}

[JsonConverter(typeof(ScalarJsonConverter))]
public readonly partial struct BigFloat<TPrecision> : IFormattable
{
    /// <summary>A decimal in a format such as G30, E3, F6, N2 or P1. S20 gives exactly twenty significant digits.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) => NumberFormat.Format(this, format, formatProvider);
}
