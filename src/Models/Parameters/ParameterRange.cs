using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The values that a parameter runs through. Steps are exact, so the end is met, and values are made when asked for,
/// so a long range takes no memory. Immutable.
/// </summary>
/// <example>
/// <code>
/// ParameterRange loads = ParameterRange.Parse("rho", "0.1:0.1:1.2");
/// ParameterRange sizes = ParameterRange.Parse("capacity", "log:1:1e6:7", isWhole: true);
/// ParameterRange few = ParameterRange.Of("servers", 2, 5, 10);
/// </code>
/// </example>
public sealed class ParameterRange
{
    private const int MaxLogPoints = 100_000;

    /// <summary>The inner points of a logarithmic range are rounded to so many digits, so that they can be typed again.</summary>
    private const int LogDigits = 12;

    private readonly Run[] runs;

    /// <summary>The index of each run's first value.</summary>
    private readonly long[] starts;

    private ParameterRange(string name, Run[] runs)
    {
        Name = name;
        this.runs = runs;
        starts = new long[runs.Length];
        for (int run = 0; run < runs.Length; run++)
        {
            starts[run] = Count;
            Count += runs[run].Count;
            if (Count > MaxCount)
                throw TooLong(name);
        }
    }

    /// <summary>The most values in a range: 10¹². A sweep has a lower limit of its own.</summary>
    public static long MaxCount => 1_000_000_000_000;

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>The number of values, which is at least 1.</summary>
    public long Count { get; }

    /// <summary>The values, in the order given.</summary>
    public IEnumerable<Rational> Values
    {
        get
        {
            for (long index = 0; index < Count; index++)
                yield return this[index];
        }
    }

    /// <summary>The value with this index.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The index is negative, or not below <see cref="Count"/>.</exception>
    public Rational this[long index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            int found = runs.Length == 1 ? 0 : Array.BinarySearch(starts, index);
            int run = found >= 0 ? found : ~found - 1;
            return runs[run].At(index - starts[run]);
        }
    }

    /// <summary>Reads numbers and ranges, separated by commas.</summary>
    /// <param name="name">The parameter, which messages name too.</param>
    /// <param name="text">Such as <c>2,3,4</c>, <c>1:50</c>, <c>0.1:0.1:1.2</c> or <c>log:1:1e6:7</c>.</param>
    /// <param name="isWhole">Whether a logarithmic range is rounded to distinct whole numbers.</param>
    /// <exception cref="ModelParameterException">
    /// The text is not a range, or has more than <see cref="MaxCount"/> values.
    /// </exception>
    public static ParameterRange Parse(string name, string text, bool isWhole = false)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(text);
        return new(name, [.. text.Split(',').Select(item => ParseRun(name, item, isWhole))]);
    }

    /// <summary>These values, in this order.</summary>
    /// <exception cref="ModelParameterException">There are none.</exception>
    public static ParameterRange Of(string name, params IEnumerable<Rational> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        Run[] runs = [.. values.Select(Only)];
        return runs.Length > 0 ? new(name, runs) : throw Refusal(name, "The range has no values.");
    }

    /// <summary>The two ends of a text that is just START:END, in ascending order; null for any other.</summary>
    internal static (Rational Low, Rational High)? ParseInterval(string text)
    {
        if (Parts(text) is not [var start, var end])
            return null;
        if (!Rational.TryParse(start, out Rational low) || !Rational.TryParse(end, out Rational high))
            return null;
        return low < high ? (low, high) : null;
    }

    /// <summary>From one number to another in steps of 1.</summary>
    internal static ParameterRange Steps(string name, Rational start, Rational end) =>
        new(name, [Linear(name, start, 1, end)]);

    private static Run ParseRun(string name, string item, bool isWhole)
    {
        Rational Number(string text) => Rational.TryParse(text, out Rational value)
            ? value
            : throw Refusal(name, $"'{text}' is not a number such as 0.9, 9e-1 or 9/10.");

        return Parts(item) switch
        {
            ["log", var start, var end, var count] =>
                Logarithmic(name, Number(start), Number(end), Number(count), isWhole),
            [not "log" and var start, var step, var end] => Linear(name, Number(start), Number(step), Number(end)),
            [not "log" and var start, var end] => Linear(name, Number(start), 1, Number(end)),
            [var only] => Only(Number(only)),
            _ => throw Refusal(name, $"'{item}' is not a range. Write START:END, START:STEP:END or log:START:END:POINTS."),
        };
    }

    private static string[] Parts(string item) =>
        item.Replace("..", ":", StringComparison.Ordinal).Split(':', StringSplitOptions.TrimEntries);

    private static Run Only(Rational value) => new(1, _ => value);

    private static Run Linear(string name, Rational start, Rational step, Rational end)
    {
        if (step.IsZero || ((end - start) / step).Sign < 0)
        {
            throw Refusal(
                name,
                $"The range from {start.ToShortString()} never reaches {end.ToShortString()} "
                + $"in steps of {step.ToShortString()}. A range is START:STEP:END.");
        }

        BigInteger count = ((end - start) / step).Floor() + 1;
        return count <= MaxCount ? new((long)count, index => start + (step * index)) : throw TooLong(name);
    }

    private static Run Logarithmic(string name, Rational start, Rational end, Rational count, bool isWhole)
    {
        if (start.Sign <= 0 || end.Sign <= 0 || !count.IsInteger || count < 2 || count > MaxLogPoints)
        {
            throw Refusal(name, Invariant(
                $"A logarithmic range is log:START:END:POINTS, with positive ends and from 2 to {MaxLogPoints:N0} points."));
        }

        int last = (int)count.Numerator - 1;
        Rational At(long index)
        {
            if (index == 0 || index == last)
                return index == 0 ? start : end;
            WideDouble growth = Elementary.Pow<WideDouble>(end / start, new(index, last));
            return Rational.Parse((start.ToWideDouble() * growth).ToString(LogDigits));
        }

        if (!isWhole)
        {
            var known = new object?[last + 1];
            return new(last + 1, index => (Rational)(known[index] ??= At(index)));
        }

        // A double settles nearly every point, far faster: all that are small enough and not close to a half.
        double first = start.ToDouble();
        double ratio = (end / start).ToDouble();
        Rational Nearest(int index)
        {
            double rough = first * Math.Pow(ratio, (double)index / last);
            bool isClear =
                double.IsNormal(first) && double.IsNormal(ratio) && Math.Abs((rough % 1) - 0.5) > 1e-10 * rough;
            if (isClear)
                return (long)Math.Round(rough);
            return (At(index) + new Rational(1, 2)).Floor();
        }

        Rational[] values = [.. Enumerable.Range(0, last + 1).Select(Nearest).Distinct()];
        return new(values.Length, index => values[index]);
    }

    private static ModelParameterException TooLong(string name) =>
        Refusal(name, Invariant($"The range has more than {MaxCount:N0} values, which is the limit. Take larger steps."));

    private static ModelParameterException Refusal(string name, string why) => new($"{{{name}}}: {why}");

    /// <summary>So many values, which ascend or descend.</summary>
    private readonly record struct Run(long Count, Func<long, Rational> At);
}
