using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

/// <summary>
/// Writes the scalars to JSON so that they read back as the same values; they use it by default. A <see cref="WideDouble"/> is
/// a number, such as 3e-1389. A fraction, a big float and an infinity are strings. Each reads both numbers and strings.
/// </summary>
public sealed class ScalarJsonConverter : JsonConverterFactory
{
    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) =>
        typeToConvert == typeof(WideDouble) || typeToConvert == typeof(Rational) || PrecisionOf(typeToConvert) is not null;

    /// <inheritdoc/>
    public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options)
    {
        if (PrecisionOf(typeToConvert) is { } precision)
            return (JsonConverter?)Activator.CreateInstance(typeof(OfBigFloat<>).MakeGenericType(precision));
        return typeToConvert == typeof(WideDouble) ? new OfWideDouble() : new OfRational();
    }

    private static Type? PrecisionOf(Type type) =>
        type is { IsGenericType: true } && type.GetGenericTypeDefinition() == typeof(BigFloat<>)
            ? type.GenericTypeArguments[0]
            : null;

    private abstract class OfScalar<T> : JsonConverter<T> where T : struct, IScalar<T>
    {
        public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            string text = reader.TokenType switch
            {
                JsonTokenType.String or JsonTokenType.PropertyName => reader.GetString()!,
                JsonTokenType.Number =>
                    Encoding.UTF8.GetString(reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan),
                _ => throw new JsonException($"Expected a number, or a string that spells one, but found {reader.TokenType}."),
            };
            return text switch
            {
                "Infinity" => T.PositiveInfinity,
                "-Infinity" => -T.PositiveInfinity,
                _ => Parse(text) ?? throw new JsonException($"'{text}' is not a number such as 0.25, 1/3 or 3e-1389."),
            };
        }

        public sealed override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            if (value is not WideDouble { IsFinite: true })
            {
                writer.WriteStringValue(Spell(value));
                return;
            }

            // Through an element, as a raw value would not be indented.
            using var number = JsonDocument.Parse(Spell(value));
            number.WriteTo(writer);
        }

        public sealed override T ReadAsPropertyName(
            ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Read(ref reader, typeToConvert, options);

        public sealed override void WriteAsPropertyName(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WritePropertyName(Spell(value));

        protected virtual string Spell(T value) => value.ToString()!;

        protected virtual T? Parse(string text) => Rational.TryParse(text, out Rational exact) ? T.FromRational(exact) : null;
    }

    private sealed class OfRational : OfScalar<Rational>
    {
        /// <summary>A solution's fractions may be longer than any that a person is allowed to type.</summary>
        protected override Rational? Parse(string text)
        {
            string[] parts = text.Split('/');
            if (parts.Length > 2 || Integer(parts[0]) is not { } numerator)
                return base.Parse(text);
            if (parts.Length == 1)
                return (Rational)numerator;
            return Integer(parts[1]) is { IsZero: false } denominator ? new Rational(numerator, denominator) : base.Parse(text);
        }

        private static BigInteger? Integer(string text) =>
            BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out BigInteger value)
                ? value
                : null;
    }

    private sealed class OfWideDouble : OfScalar<WideDouble>
    {
        protected override WideDouble? Parse(string text) =>
            WideDouble.TryParse(text, out WideDouble value) ? value : base.Parse(text);
    }

    /// <summary>Powers of ten are applied with guard bits, so that any exponent comes back unchanged.</summary>
    private sealed class OfBigFloat<TPrecision> : OfScalar<BigFloat<TPrecision>> where TPrecision : struct, IPrecision
    {
        protected override string Spell(BigFloat<TPrecision> value)
        {
            int digits = (int)(TPrecision.Bits * Math.Log10(2)) + 3;
            return Scalar.Convert<BigFloat<TPrecision>, BigFloat<Guarded>>(value).ToString(digits);
        }

        protected override BigFloat<TPrecision>? Parse(string text)
        {
            if (base.Parse(text) is { } ordinary)
                return ordinary;
            if (!DecimalNumber.TryParse(text, out DecimalNumber number))
                return null;
            if (!Rational.TryParse((number with { Exponent = 0 }).ToString(), out Rational leading))
                return null;
            BigFloat<Guarded> value =
                BigFloat<Guarded>.FromRational(leading) * Elementary.Pow<BigFloat<Guarded>>(10, number.Exponent);
            return Scalar.Convert<BigFloat<Guarded>, BigFloat<TPrecision>>(value);
        }

        private readonly struct Guarded : IPrecision
        {
            public static int Bits => TPrecision.Bits + 64;
        }
    }
}
