using System.Globalization;
using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The values that a parameter runs through, from text such as <c>2,3,4</c>, <c>0.1:0.1:1.2</c>, <c>1:50</c> or <c>log:1:1e6:7</c>.
/// Steps are exact, so the end is met, and values are made when asked for, so a long range takes no memory.
/// </summary>
internal sealed class ParameterRange
{
    public const long MaxCount = 1_000_000_000_000;

    private const int MaxLogPoints = 100_000;

    private readonly List<(long Count, Func<long, Rational> At)> runs = [];

    private ParameterRange(string name) => Name = name;

    public string Name { get; }

    public long Count { get; private set; }

    public IEnumerable<Rational> Values => runs.SelectMany(run => Range(run.Count).Select(run.At));

    public Rational this[long index]
    {
        get
        {
            int run = 0;
            for (; index >= runs[run].Count; run++)
                index -= runs[run].Count;
            return runs[run].At(index);
        }
    }

    /// <param name="name">The option, for messages.</param>
    /// <param name="text">Numbers and ranges, separated by commas.</param>
    /// <param name="isWhole">Whether a logarithmic range is rounded to distinct whole numbers.</param>
    public static ParameterRange Parse(string name, string text, bool isWhole = false)
    {
        var axis = new ParameterRange(name);
        foreach (string item in text.Split(','))
        {
            (long Count, Func<long, Rational> At) run = Parts(item) switch
            {
                ["log", var start, var end, var count] => axis.Logarithmic(axis.Number(start), axis.Number(end), axis.Number(count), isWhole),
                [var start, var step, var end] when start != "log" => axis.Linear(axis.Number(start), axis.Number(step), axis.Number(end)),
                [var start, var end] when start != "log" => axis.Linear(axis.Number(start), 1, axis.Number(end)),
                [var only] when axis.Number(only) is var value => (1, _ => value),
                _ => throw axis.Refusal($"'{item}' is not a range. Write START:END, START:STEP:END or log:START:END:POINTS."),
            };
            axis.runs.Add(run);
            axis.Count += run.Count;
        }

        return axis;
    }

    /// <summary>The two ends of a text that is just START:END; null for any other.</summary>
    public static (Rational Low, Rational High)? ParseInterval(string text) =>
        Parts(text) is [var start, var end] && Rational.TryParse(start, out Rational low) && Rational.TryParse(end, out Rational high) && low < high ? (low, high) : null;

    /// <summary>An interval in steps of a power of ten, about so many digits finer than its width, with both its ends.</summary>
    public static ParameterRange Lattice(string name, Rational low, Rational high, int digits)
    {
        Rational step = Rational.Pow(10, (long)Math.Floor(WideDouble.Log10((high - low).ToWideDouble())) - digits);
        BigInteger first = (low / step).Floor();
        long count = (long)(-(-high / step).Floor() - first) + 1;
        var axis = new ParameterRange(name) { Count = count };
        axis.runs.Add((count, index => index == 0 ? low : index == count - 1 ? high : step * (first + index)));
        return axis;
    }

    public static IEnumerable<long> Range(long count)
    {
        for (long index = 0; index < count; index++)
            yield return index;
    }

    private static string[] Parts(string item) => item.Replace("..", ":", StringComparison.Ordinal).Split(':', StringSplitOptions.TrimEntries);

    private (long, Func<long, Rational>) Linear(Rational start, Rational step, Rational end)
    {
        if (step.IsZero || ((end - start) / step).Sign < 0)
            throw Refusal($"The range from {start.ToShortString()} never reaches {end.ToShortString()} in steps of {step.ToShortString()}. A range is START:STEP:END.");
        BigInteger count = ((end - start) / step).Floor() + 1;
        return count <= MaxCount ? ((long)count, index => start + (step * index)) : throw Refusal(Invariant($"The range has more than {MaxCount:N0} values, which is the limit. Take larger steps."));
    }

    /// <summary>Inner points are rounded to twelve digits, so that they can be typed again.</summary>
    private (long, Func<long, Rational>) Logarithmic(Rational start, Rational end, Rational count, bool isWhole)
    {
        if (start.Sign <= 0 || end.Sign <= 0 || !count.IsInteger || count < 2 || count > MaxLogPoints)
            throw Refusal(Invariant($"A logarithmic range is log:START:END:POINTS, with positive ends and from 2 to {MaxLogPoints:N0} points."));
        int last = (int)count.Numerator - 1;
        Rational At(int index) => index == 0 ? start : index == last ? end : Rational.Parse((start.ToWideDouble() * Elementary.Pow<WideDouble>(end / start, new(index, last))).ToString(12));
        IEnumerable<Rational> points = Enumerable.Range(0, last + 1).Select(At);
        Rational[] values = [.. isWhole ? points.Select(point => (Rational)(point + new Rational(1, 2)).Floor()).Distinct() : points];
        return (values.Length, index => values[index]);
    }

    private Rational Number(string text) => Rational.TryParse(text, out Rational value) ? value : throw Refusal(string.Create(CultureInfo.InvariantCulture, $"'{text}' is not a number such as 0.9, 9e-1 or 9/10."));

    private ModelParameterException Refusal(string why) => new($"{{{Name}}}: {why}");
}
