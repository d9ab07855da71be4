using System.CommandLine;
using System.Net;

namespace MarkovSolver.Cli;

/// <summary>markov figures: the source papers' tables and figures, recomputed, as SVG and CSV and on one page.</summary>
internal sealed class FiguresCommand
{
    private const string Opening = """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Queueing results, recomputed</title>
        <style>
        body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; }
        body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
        figure { margin: 2rem 0; } figure svg { max-width: 100%; height: auto; } figcaption { max-width: 45rem; }
        .scroll { overflow-x: auto; } table { border-collapse: collapse; font-size: 14px; width: 100%; }
        th, td { padding: .25rem .6rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
        .number { text-align: right; white-space: nowrap; }
        </style>
        <h1>Queueing results, recomputed</h1>
        <p>Every number here comes from solving the queue's Markov chain.
        Each figure has an SVG and a CSV file of its name beside this page.</p>
        <h2>Figures</h2>
        """;

    public FiguresCommand(Context context)
    {
        Option<string> output = OptionKit.Text("--output", "DIR", "The folder to write to, which is made if need be");
        Command.AddAll(output);
        context.Help[Command] = () => HelpWithExamples.Examples("figures --output figures");
        Command.SetAction(parsed => Run(context, parsed.Required(output)));
    }

    public Command Command { get; } =
        new("figures", "Recompute the source papers' figures as SVG and CSV, with one HTML page that shows them");

    private static int Run(Context context, string folder)
    {
        MakeFolder(folder);
        List<OutputFile> files = [];
        TextWriter Open(string name)
        {
            files.Add(new(Path.Join(folder, name), "--output"));
            return files[^1].Writer;
        }

        try
        {
            WorkOrder work = context.Work();
            TextWriter page = Open("index.html");
            page.WriteLine(Opening);
            foreach (Figure figure in Figure.All(work))
            {
                work.Cancellation.ThrowIfCancellationRequested();
                string svg = figure.Chart.ToSvg(figure.IsLogarithmic);
                Open(figure.Name + ".svg").Write(svg);
                MarkupRenderer.Csv(Open(figure.Name + ".csv"), figure.Data);
                WriteFigure(page, figure, svg);
            }

            Report checks = VerifyCommand.Build(Verifier.Run(work.Options, work.Cancellation));
            WriteChecks(page, checks);
            page.WriteLine("</html>");
            files.ForEach(file => file.Commit());
            context.Progress?.Clear();
            context.Terminal.Out.WriteLine(
                Invariant($"Wrote {files.Count} files. Open {Path.Join(folder, "index.html")} to see them."));
            if (checks.Failure is null)
                return ExitCode.Done;
            context.Say("error: " + checks.Failure);
            return ExitCode.Failed;
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }

    private static void MakeFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputFile.CannotWrite(folder, "--output", fault);
        }
    }

    private static void WriteFigure(TextWriter page, Figure figure, string svg)
    {
        // Inline pictures share one space of ids.
        string inline = svg
            .Replace("\"clipPath", $"\"{figure.Name}-", StringComparison.Ordinal)
            .Replace("#clipPath", $"#{figure.Name}-", StringComparison.Ordinal);
        string caption = $"<b>{figure.Name}.</b> {WebUtility.HtmlEncode(figure.Caption)}";
        page.WriteLine($"<figure>\n{inline}<figcaption>{caption}</figcaption>\n</figure>");
    }

    private static void WriteChecks(TextWriter page, Report checks)
    {
        page.WriteLine("<h2>Verification</h2>");

        // The summary is the report's last line, and comes first here.
        foreach (string line in Enumerable.Reverse(checks.Footer))
            page.WriteLine($"<p>{WebUtility.HtmlEncode(line)}</p>");
        foreach (Table table in checks.Tables)
        {
            page.WriteLine($"<h3>{WebUtility.HtmlEncode(table.Title)}</h3>\n<div class=\"scroll\">");
            MarkupRenderer.Html(page, table);
            page.WriteLine("</div>");
        }
    }
}
