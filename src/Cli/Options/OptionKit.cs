using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>Makes and reads options. All values arrive as text and are parsed here, so that they read alike in every locale and fail with one voice.</summary>
internal static class OptionKit
{
    public const string RequiredMark = " [required]";

    public static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description, Recursive = true };

    public static Option<string> Choice(string name, IEnumerable<string> choices, string description) =>
        new Option<string>(name) { Description = description, Recursive = true }.AcceptOnlyFromAmong([.. choices]);

    public static Option<string[]> Many(string name, string value, string description) => new(name) { HelpName = value, Description = description, Recursive = true };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Recursive = true, Arity = ArgumentArity.Zero };

    public static void AddAll(this Command command, params IEnumerable<Option?> options)
    {
        foreach (Option option in options.OfType<Option>())
            command.Options.Add(option);
    }

    public static string Required(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) ?? throw new UsageException($"{option.Name} is missing. It is required: {char.ToLowerInvariant(option.Description![0])}{option.Description[1..].Replace(RequiredMark, "", StringComparison.Ordinal)}.");

    public static Rational Number(string name, string text) => Rational.TryParse(text, out Rational value) ? value
        : throw new UsageException($"{name}: {Typed.Quote(text)} is not a number such as 0.9, 9e-1 or 9/10."
            + (text.Contains(':', StringComparison.Ordinal) ? " Ranges are for 'markov sweep'." : text.Contains(',', StringComparison.Ordinal) ? " The decimal mark is a point; lists are for 'markov sweep'." : ""));

    public static int? Whole(this ParseResult parsed, Option<string> option, int least, int most) => parsed.GetValue(option) is not { } text ? null
        : Number(option.Name, text) is { IsInteger: true } value && value >= least && value <= most ? (int)value.Numerator
        : throw new UsageException(Invariant($"{option.Name} is {text}, but it must be a whole number from {least:N0} to {most:N0}."));

    /// <summary>A list or a range, of at most so many values.</summary>
    public static Rational[]? Values(this ParseResult parsed, Option<string> option, int most, bool isWhole = false) => parsed.GetValue(option) is not { } text ? null
        : ParameterRange.Parse(option.Name[2..], text, isWhole) is var axis && axis.Count <= most ? [.. axis.Values]
        : throw new UsageException(Invariant($"{option.Name} has {axis.Count:N0} values, but the limit is {most:N0}. Take larger steps."));
}
