namespace MarkovSolver.Cli;

internal enum OutputFormat
{
    Table,
    Json,
    Csv,
    Markdown,
    Latex,
}

/// <summary>
/// Where a command's report and its plot go, and in what form. Its files appear only when all of them are complete.
/// </summary>
internal sealed class Destination : IDisposable
{
    private readonly Context context;
    private readonly OutputFile? file;
    private readonly OutputFile? plot;
    private readonly bool? isLogarithmic;

    public Destination(Context context, OutputFormat format, string? path, string? plotPath = null, bool? isLogarithmic = null)
    {
        this.context = context;
        this.isLogarithmic = isLogarithmic;
        Format = format;
        if (plotPath?.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) == false)
            throw new UsageException($"--plot writes SVG, so '{plotPath}' should end in .svg.");
        if (path is not (null or "") && plotPath is not null && Path.GetFullPath(path) == Path.GetFullPath(plotPath))
            throw new UsageException("--output and --plot name the same file. Give each its own.");
        file = path is null or "-" ? null : new(path, "--output");
        plot = plotPath is null ? null : new(plotPath, "--plot");
    }

    public OutputFormat Format { get; }

    public bool IsForPeople => Format is not (OutputFormat.Json or OutputFormat.Csv);

    /// <summary>Whether a person is looking at a table on a screen.</summary>
    public bool IsScreen => Format == OutputFormat.Table && file is null && context.Terminal.Width is not null;

    public bool IsOrdinaryFile => file?.IsOrdinary == true;

    public bool HasPlot => plot is not null;

    public TextWriter Writer => file?.Writer ?? context.Terminal.Out;

    /// <summary>Returns the exit code.</summary>
    public int Deliver(Report report)
    {
        WideDouble? statedBound = report.Accuracy?.Complete(report, Format);
        report.Notes.ForEach(context.Note);
        context.Progress?.Clear();
        for (int k = 0; k < report.Tables.Count; k++)
            report.Tables[k] = Interruptible(report.Tables[k]);
        if (Format is OutputFormat.Markdown or OutputFormat.Latex || (Format == OutputFormat.Table && file is not null))
            report.Footer.AddRange(context.Notes.Select(note => "Note: " + note));
        switch (Format)
        {
            case OutputFormat.Json:
                WriteJson(report, statedBound);
                break;
            case OutputFormat.Csv:
                WriteCsv(Interruptible(report.Data ?? report.Tables[^1]), statedBound);
                break;
            case OutputFormat.Markdown:
                MarkupRenderer.Markdown(Writer, report);
                break;
            case OutputFormat.Latex:
                MarkupRenderer.Latex(Writer, report);
                break;
            default:
                new TextRenderer(Writer, IsScreen ? context.Terminal.Width : null, IsScreen && context.Terminal.UsesColor)
                    .Write(report);
                break;
        }

        Finish(report.Chart);
        if (report.Failure is not null)
            context.Say("error: " + report.Failure);
        return report.Failure is null ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>Draws the plot, if one was asked for, and puts the files in their places.</summary>
    public void Finish(Func<Chart>? chart)
    {
        context.Terminal.Out.Flush();
        if (plot is not null && chart is null)
            throw new UsageException("--plot: this result has nothing to draw.");
        plot?.Writer.Write(chart!().ToSvg(isLogarithmic));
        context.Cancellation.ThrowIfCancellationRequested();
        file?.Commit();
        plot?.Commit();
    }

    public void Dispose()
    {
        file?.Dispose();
        plot?.Dispose();
    }

    private void WriteJson(Report report, WideDouble? statedBound)
    {
        Fields fields =
            [.. report.Json.Select(field => (field.Name, field.Value is Table table ? Interruptible(table) : field.Value))];
        if (context.Notes is { Length: > 0 } notes && fields.TrueForAll(field => field.Name != "notes"))
            fields.Nest("notes", notes.Select(note => (Cell)note));
        new JsonRenderer(Writer, statedBound).Write(fields);
    }

    /// <summary>CSV has no place for bounds, so they go to standard error.</summary>
    private void WriteCsv(Table table, WideDouble? statedBound)
    {
        var outliers = new Outliers(statedBound ?? WideDouble.PositiveInfinity);
        MarkupRenderer.Csv(Writer, outliers.Watch(table));
        context.Terminal.Out.Flush();
        if (outliers.Note is { } note)
            context.Note(note);
    }

    private Table Interruptible(Table table) => table with
    {
        Rows = table.Rows.Select(row =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            return row;
        }),
    };
}
