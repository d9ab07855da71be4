using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>--format, --output and --plot.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> format = OptionKit.Choice(
        "--format",
        ["table", "json", "csv", "markdown", "latex"],
        "Form of the output; by default a table, or what --output's extension says");
    private readonly Option<string> output = OptionKit.Text("--output", "FILE", "Write to this file, whole or not at all");
    private readonly Option<string>? plot;
    private readonly Option<string>? scale;

    /// <param name="command">Receives the options.</param>
    /// <param name="plots">What its plot shows; null if it has none.</param>
    public OutputOptions(Command command, string? plots = null)
    {
        if (plots is not null)
        {
            plot = OptionKit.Text("--plot", "FILE.svg", $"Also draw {plots}");
            scale = OptionKit.Choice("--plot-scale", ["auto", "linear", "log"], "Scale of the plotted values");
        }

        command.AddAll(format, output, plot, scale);
    }

    public string? Path(ParseResult parsed) => parsed.GetValue(output) is not "-" and var path ? path : null;

    public Destination Open(
        ParseResult parsed,
        Context context,
        OutputFormat forFiles = OutputFormat.Table,
        OutputFormat forScreen = OutputFormat.Table)
    {
        OutputFormat chosen = (parsed.GetValue(format) ?? System.IO.Path.GetExtension(Path(parsed))?.ToLowerInvariant()) switch
        {
            "json" or ".json" => OutputFormat.Json,
            "csv" or ".csv" => OutputFormat.Csv,
            "markdown" or ".md" => OutputFormat.Markdown,
            "latex" or ".tex" => OutputFormat.Latex,
            "table" => OutputFormat.Table,
            null => forScreen,
            _ => forFiles,
        };
        return new(
            context,
            chosen,
            Path(parsed),
            plot is null ? null : parsed.GetValue(plot),
            (scale is null ? null : parsed.GetValue(scale)) switch { "log" => true, "linear" => false, _ => null });
    }
}
