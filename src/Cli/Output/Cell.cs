using System.Globalization;

namespace MarkovSolver.Cli;

internal enum CellKind
{
    Empty,

    /// <summary>Bare in JSON: a number, true or false.</summary>
    Literal,

    /// <summary>A number that JSON must quote: a fraction, many digits, or an infinity.</summary>
    QuotedNumber,

    Text,
}

/// <summary>
/// One value of a report, already spelt out. A computed number takes its bounds along, so that no format can lose them.
/// </summary>
internal readonly record struct Cell(CellKind Kind, string? Spelling)
{
    public string Text => Spelling ?? "";

    /// <summary>How far the number may be from the truth. For a program, that includes the rounding to what is spelt.</summary>
    public WideDouble AbsoluteErrorBound { get; init; }

    /// <summary>The same relative to the truth.</summary>
    public WideDouble RelativeErrorBound { get; init; }

    /// <summary>The relative bound before that rounding, which tells whether more bits are needed.</summary>
    public WideDouble ComputedErrorBound { get; init; }

    public static implicit operator Cell(string? text) => text is null ? default : new(CellKind.Text, text);

    public static implicit operator Cell(long? number) =>
        number is { } value ? new(CellKind.Literal, value.ToString(CultureInfo.InvariantCulture)) : default;

    public static implicit operator Cell(bool? truth) =>
        truth is { } value ? new(CellKind.Literal, value ? "true" : "false") : default;

    /// <summary>A parameter, as it could be typed again.</summary>
    public static Cell Of(Rational value) => Number(value.Typed());

    public static Cell Number(string spelling)
    {
        bool isJsonNumber =
            !spelling.Contains('/', StringComparison.Ordinal) && !spelling.EndsWith("Infinity", StringComparison.Ordinal);
        return new(isJsonNumber ? CellKind.Literal : CellKind.QuotedNumber, spelling);
    }
}
