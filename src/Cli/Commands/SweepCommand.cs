using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov sweep: a row for each point of a grid of parameters.</summary>
internal sealed class SweepCommand
{
    private const string Ranges = "Any number may be a list (2,3,4), a range (1:50, or 0.1:0.1:1.2 as START:STEP:END) or a logarithmic range (log:1:1e6:7).\n\n";

    private readonly Context context;
    private readonly Option<string[]> measure = OptionKit.Many("--measure", "NAMES", "The measures to give, separated by commas; by default all");
    private readonly Option<bool> resume = OptionKit.Flag("--resume", "Go on with the sweep that was writing --output");
    private readonly Option<string> shard = OptionKit.Text("--shard", "I/N", "Do only the I-th of N parts, from 1, for 'markov merge' to join");
    private readonly OutputOptions output;
    private readonly Precision precision;
    private readonly SolverSettings settings;
    private readonly FileOptions file;
    private readonly PropertyOptions properties;

    public SweepCommand(Context context)
    {
        this.context = context;
        Command.AddAll(measure, resume, shard);
        (output, precision, settings, file, properties) = (new(Command, "a measure against one or two parameters"), new(Command), new(Command, SolverSettings.ForBalance), new(Command), new(Command));
        properties.Property.Recursive = false;
        Command.AddAll(properties.Property);
        Command.SetAction(parsed => Run(parsed, null));
        context.Help[Command] = () => Ranges + HelpWithExamples.Examples(
            "sweep dm1 --rho 0.1:0.1:1.2 --m 2,3,4 --measure rejectionProbability --plot waste.svg", "sweep queue.sm --const K=5:5:20 --property 'S=? [ n=K ]' --format csv");
        foreach (ModelOptions model in ModelDeclaration.All.Select(declaration => new ModelOptions(declaration, Command)).ToArray())
        {
            string[] words = model.Model.Example.Split(' ');
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => $"{Ranges}{HelpWithExamples.Measures(model.Model)}\n{HelpWithExamples.Examples($"sweep {model.Model.Name} {words[0]} 0.5:0.1:0.9 {string.Join(' ', words[2..])}")}";
        }
    }

    public Command Command { get; } = new("sweep", "Solve a model, or a PRISM file, at every point of a grid of parameters");

    /// <summary>Writes rows as they come, in the destination's format.</summary>
    public static int Deliver(Destination destination, string[] columns, IEnumerable<Cell[]> rows, Func<Chart>? chart)
    {
        var table = new Table(columns, rows);
        return destination.Deliver(new Report { Tables = { table }, Json = { ("points", table) }, Chart = chart });
    }

    private int Run(ParseResult parsed, ModelOptions? model)
    {
        Work work = context.Work(settings.Read(parsed));
        Shard? part = parsed.GetValue(shard) is not { } text ? null : Shard.TryParse(text, "/") ?? throw new UsageException($"--shard: {Typed.Quote(text)} is not I/N with I from 1 to N, such as 2/8.");
        using Destination destination = output.Open(parsed, context, forFiles: OutputFormat.Csv, forScreen: part is null ? OutputFormat.Table : OutputFormat.Csv);
        Printer printer = precision.Read(parsed, destination.IsForPeople);
        string[]? selected = parsed.GetValue(measure) is { Length: > 0 } lists ? [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Distinct()] : null;
        if (model is null && selected is not null)
            throw new UsageException("--measure is for the built-in models. For a PRISM model, give --property.");
        Sweep sweep = model is null ? SweepKinds.OfPrism(file, properties, parsed, printer, context, work) : SweepKinds.OfModel(model, parsed, selected, printer, work);
        if (part is { } given && (destination.Format != OutputFormat.Csv || destination.HasPlot || given.Count > sweep.Count))
            throw new UsageException(Invariant($"--shard writes CSV with no plot, and needs at least one of the {sweep.Count:N0} points for each shard. 'markov merge' gives the other formats."));
        string title = model is null ? file.Path(parsed) : model.Model.Name;
        string[] constant = [.. sweep.Dimensions.Where(dimension => dimension.Count == 1).Select(dimension => $"{dimension.Name} = {dimension.At(0).Text}")];
        SweepChart? chart = destination.HasPlot ? new(sweep, constant.Length == 0 ? title : $"{title}: {string.Join(", ", constant)}", selected is not null || model is null) : null;

        (Shard rows, Cell[] mark, string[] columns) = (part ?? Shard.Whole, part?.Mark(sweep) ?? [], [.. sweep.Columns, .. part is null ? [] : Shard.Columns]);
        long count = rows.RowCount(sweep.Count), failed = 0;
        IEnumerable<Cell[][]> Batches(long first)
        {
            long done = first;
            foreach (Cell[][] batch in sweep.Run(count - first, row => rows.Point(first + row), work))
            {
                yield return mark.Length == 0 ? batch : [.. batch.Select(row => (Cell[])[.. row, .. mark])];
                if (!destination.IsScreen)
                    work.Report(Invariant($"Sweeping: {done += batch.Length:N0} of {count:N0} points"), (double)done / count);
                context.Terminal.Out.Flush();
            }
        }

        int Finish(IEnumerable<Cell[]> all)
        {
            int code = Deliver(destination, columns, all.Select(row =>
            {
                failed += row[sweep.Columns.Length - 1].Kind == CellKind.Empty ? 0 : 1;
                return chart?.Observe(row) ?? row;
            }), chart is null ? null : chart.Build);
            if (failed > 0)
                context.Note(Invariant($"{failed:N0} of {count:N0} points lack some or all results; their 'error' column says why."));
            return code;
        }

        if (!destination.IsOrdinaryFile)
            return parsed.GetValue(resume) ? throw new UsageException("--resume needs the --output FILE that the sweep was writing.") : Finish(Batches(0).SelectMany(batch => batch));
        using var journal = new Journal(
            output.Path(parsed)!, Invariant($"{sweep.Fingerprint} {rows.Index}/{rows.Count}"), columns,
            row => sweep.Parameters(rows.Point(row)), row => [.. sweep.Run(1, _ => rows.Point(row), work).Single()[0], .. mark], count, parsed.GetValue(resume));
        if (journal.Done > 0)
            context.Note(Invariant($"Resuming after {journal.Done:N0} of {count:N0} points."));
        foreach (Cell[][] batch in Batches(journal.Done))
            journal.Append(batch);

        // The journal keeps only spellings, so results that JSON must quote get that back here.
        bool IsQuoted(Cell cell, int k) => (printer.IsExact || printer.Digits is not null) && cell.Kind == CellKind.Literal && char.IsAsciiDigit(cell.Text[^1])
            && k >= sweep.Dimensions.Count && k < sweep.Columns.Length - 3 && columns[k] != "stateCount";
        using TextReader written = journal.Read();
        int exit = Finish(SweepRows.Read(written).Skip(1).Select(row => (Cell[])[.. row.Select((cell, k) => IsQuoted(cell, k) ? cell with { Kind = CellKind.QuotedNumber } : cell)]));
        journal.Delete();
        return exit;
    }
}
