using System.Buffers;
using System.Globalization;

namespace MarkovSolver.Native;

/// <summary>
/// An answer as JSON, with its vectors beside it as doubles. Every number goes with a bound that covers its spelling.
/// </summary>
#pragma warning disable CA1001 // A writer into a buffer holds nothing to release.
internal sealed class Reply
#pragma warning restore CA1001
{
    private const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>Covers the rounding of a bound itself.</summary>
    private const double Margin = 1.001;

    /// <summary>A vector whose worst relative bound is above this gets one for each entry.</summary>
    private const double Uniform = 1e-9;

    private readonly ArrayBufferWriter<byte> buffer = new(1024);
    private readonly bool isExact;
    private readonly int? digits;
    private readonly WideDouble rounding;

    public Reply(bool isExact, int? digits)
    {
        (this.isExact, this.digits) = (isExact, digits);
        rounding = isExact ? 0 : digits is null
            ? WideDouble.UnitRoundoff
            : WideDouble.Parse(FormattableString.Invariant($"5e-{digits}"));
        Json = new(buffer, new() { SkipValidation = true });
        Json.WriteStartObject();
    }

    public Utf8JsonWriter Json { get; }

    public List<double[]> Vectors { get; } = [];

    public long NumberCount { get; private set; }

    public bool HasFailed { get; private init; }

    /// <summary>The largest relative bound before spelling, which tells whether more bits are needed.</summary>
    public WideDouble ComputedErrorBound { get; set; }

    public static Reply Of(string error, string message)
    {
        var reply = new Reply(isExact: false, digits: null) { HasFailed = true };
        reply.Json.WriteString("error", error);
        reply.Json.WriteString("message", message);
        return reply;
    }

    public ReadOnlySpan<byte> Finish()
    {
        Json.WriteEndObject();
        Json.Flush();
        return buffer.WrittenSpan;
    }

    public void Texts(string name, IEnumerable<string> texts)
    {
        Json.WriteStartArray(name);
        foreach (string text in texts)
            Json.WriteStringValue(text);
        Json.WriteEndArray();
    }

    public void Objects<TItem>(string name, IEnumerable<TItem> items, Action<TItem> writeMembers)
    {
        Json.WriteStartArray(name);
        foreach (TItem item in items)
        {
            Json.WriteStartObject();
            writeMembers(item);
            Json.WriteEndObject();
        }

        Json.WriteEndArray();
    }

    /// <summary>The numbers among a point's parameters.</summary>
    public void Point(string name, ModelArguments at, ModelArguments laws)
    {
        Json.WriteStartObject(name);
        foreach (string parameter in at.Names.Except(laws.Names))
            Json.WriteString(parameter, at[parameter].ToString("D", CultureInfo.InvariantCulture));
        Json.WriteEndObject();
    }

    /// <summary>As three texts: the value, and its absolute and its relative bound. Nothing is written for null.</summary>
    public void Number<T>(string name, Bounded<T>? given) where T : struct, IScalar<T>
    {
        if (given is not { } number)
            return;
        ComputedErrorBound = WideDouble.Max(ComputedErrorBound, number.RelativeErrorBound);
        WideDouble value = number.Value.ToWideDouble();
        WideDouble error = value.IsFinite ? (number.AbsoluteErrorBound + (rounding * WideDouble.Abs(value))) * Margin : 0;
        Json.WriteStartArray(name);
        Json.WriteStringValue(Spell(number.Value));
        Json.WriteStringValue(SpellBound(error));
        Json.WriteStringValue(SpellBound(new Bounded<WideDouble>(value, error).RelativeErrorBound));
        Json.WriteEndArray();
    }

    /// <summary>Numbers that are exact, such as indices.</summary>
    public void Plain(string name, double[] numbers)
    {
        Json.WriteStartArray(name);
        Json.WriteNumberValue(NumberCount);
        Json.WriteNumberValue(numbers.Length);
        Json.WriteEndArray();
        Vectors.Add(numbers);
        NumberCount += numbers.Length;
    }

    /// <summary>
    /// Values that are not negative, as doubles and as logarithms. The bounds are those of the doubles that are in range.
    /// </summary>
    /// <param name="name">Its name.</param>
    /// <param name="values">The values.</param>
    /// <param name="relative">The bound of them all.</param>
    /// <param name="at">One with its own bound.</param>
    public void Vector<T>(string name, IReadOnlyList<T> values, WideDouble relative, Func<int, Bounded<T>> at)
        where T : struct, IScalar<T>
    {
        ComputedErrorBound = WideDouble.Max(ComputedErrorBound, relative);
        double[] doubles = GC.AllocateUninitializedArray<double>(values.Count);
        double[] logarithms = GC.AllocateUninitializedArray<double>(values.Count);
        int outOfRange = 0;
        for (int index = 0; index < doubles.Length; index++)
        {
            WideDouble value = values[index].ToWideDouble();
            doubles[index] = value.ToDouble();
            logarithms[index] =
                value.IsZero ? double.NegativeInfinity : value.IsFinite ? WideDouble.Log10(value) : double.PositiveInfinity;
            outOfRange += value.IsZero || !value.IsFinite || doubles[index] is >= SmallestNormal and <= double.MaxValue ? 0 : 1;
        }

        Json.WriteStartObject(name);
        Plain("values", doubles);
        Plain("log10", logarithms);
        Json.WriteNumber("outOfRange", outOfRange);
        Json.WriteString("relative", SpellBound(OfDouble<T>(relative)));
        if (relative > Uniform)
        {
            Bounded<T>[] own = [.. Enumerable.Range(0, values.Count).Select(at)];
            Plain("relatives", Array.ConvertAll(own, each => OfDouble<T>(each.RelativeErrorBound).ToDouble()));
            Plain("absolutes", Array.ConvertAll(own, AbsoluteOfDouble));
        }

        if (isExact || digits is not null)
            Texts("texts", values.Select(Spell));
        Json.WriteEndObject();
    }

    private static WideDouble OfDouble<T>(WideDouble relative) =>
        (relative + (typeof(T) == typeof(WideDouble) ? 0 : 2 * WideDouble.UnitRoundoff)) * Margin;

    private static double AbsoluteOfDouble<T>(Bounded<T> number) where T : struct, IScalar<T> => number.Value.IsFinite
        ? ((number.AbsoluteErrorBound + (OfDouble<T>(0) * number.Value.ToWideDouble())) * Margin).ToDouble() + double.Epsilon
        : 0;

    /// <summary>Two digits, rounded up, so that it is still a bound.</summary>
    private static string SpellBound(WideDouble bound) =>
        bound.IsZero || !bound.IsFinite ? bound.ToString() : (bound * 1.0501).ToString(2);

    private string Spell<T>(T value) where T : struct, IScalar<T> =>
        digits is { } wanted && value.IsFinite ? value.ToString(wanted) : value.ToString()!;
}
