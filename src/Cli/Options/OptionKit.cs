using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>
/// Makes and reads options. All values arrive as text and are parsed here, so that they read alike in every locale and fail with
/// one voice.
/// </summary>
internal static class OptionKit
{
    public const string RequiredMark = " [required]";

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Recursive = true };

    public static Option<string> Choice(string name, IEnumerable<string> choices, string description) =>
        new Option<string>(name) { Description = description, Recursive = true }.AcceptOnlyFromAmong([.. choices]);

    public static Option<string[]> Many(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Recursive = true };

    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Recursive = true, Arity = ArgumentArity.Zero };

    public static void AddAll(this Command command, params IEnumerable<Option?> options)
    {
        foreach (Option option in options.OfType<Option>())
            command.Options.Add(option);
    }

    public static string Required(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is { } text)
            return text;
        string purpose = option.Description!.Replace(RequiredMark, "", StringComparison.Ordinal);
        throw new UsageException($"{option.Name} is missing. It is required: {char.ToLowerInvariant(purpose[0])}{purpose[1..]}.");
    }

    public static Rational Number(string name, string text)
    {
        if (Rational.TryParse(text, out Rational value))
            return value;
        string hint = text switch
        {
            _ when text.Contains(':', StringComparison.Ordinal) => " Ranges are for 'markov sweep'.",
            _ when text.Contains(',', StringComparison.Ordinal) => " The decimal mark is a point; lists are for 'markov sweep'.",
            _ => "",
        };
        throw new UsageException($"{name}: {Typed.Quote(text)} is not a number such as 0.9, 9e-1 or 9/10.{hint}");
    }

    public static int? Whole(this ParseResult parsed, Option<string> option, int least, int most)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        Rational value = Number(option.Name, text);
        if (!value.IsInteger || value < least || value > most)
            throw new UsageException(
                Invariant($"{option.Name} is {text}, but it must be a whole number from {least:N0} to {most:N0}."));
        return (int)value.Numerator;
    }

    /// <summary>A list or a range, of at most so many values.</summary>
    public static Rational[]? Values(this ParseResult parsed, Option<string> option, int most, bool isWhole = false) =>
        parsed.GetValue(option) is { } text ? Values(option.Name, text, most, isWhole) : null;

    /// <summary>Distinct times in ascending order. If they may be endless, an item of the list may be 'inf'.</summary>
    public static Rational[]? Times(this ParseResult parsed, Option<string> option, int most, bool mayBeEndless)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        ILookup<bool, string> byEndless =
            text.Split(',').ToLookup(item => mayBeEndless && item.Trim().ToLowerInvariant() is "inf" or "infinity");
        Rational[] finite = byEndless.Contains(false)
            ? Values(option.Name, string.Join(',', byEndless[false]), most, isWhole: false)
            : [];
        if (finite.Length > 0 && finite.Min().Sign < 0)
            throw new UsageException($"{option.Name} is {finite.Min().Typed()}, but it must not be negative.");
        return [.. finite.Distinct().Order(), .. byEndless[true].Take(1).Select(_ => Rational.PositiveInfinity)];
    }

    private static Rational[] Values(string name, string text, int most, bool isWhole)
    {
        var range = ParameterRange.Parse(name[2..], text, isWhole);
        if (range.Count > most)
            throw new UsageException(
                Invariant($"{name} has {range.Count:N0} values, but the limit is {most:N0}. Take larger steps."));
        return [.. range.Values];
    }
}
