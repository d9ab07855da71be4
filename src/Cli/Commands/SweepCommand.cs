using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov sweep: a row for each point of a grid of parameters.</summary>
internal sealed class SweepCommand
{
    private readonly Option<string[]> measure =
        OptionKit.Many("--measure", "NAMES", "The measures to give, separated by commas; by default all");

    private readonly Option<bool> resume = OptionKit.Flag("--resume", "Go on with the sweep that was writing --output");

    private readonly Option<string> shard =
        OptionKit.Text("--shard", "I/N", "Do only the I-th of N parts, from 1, for 'markov merge' to join");

    private readonly Context context;
    private readonly OutputOptions output;
    private readonly Precision precision;
    private readonly SolverSettings settings;
    private readonly FileOptions file;
    private readonly PropertyOptions properties;

    /// <param name="context">The run.</param>
    /// <param name="models">Other models than the built-in ones, for a test of a model that has gained a measure.</param>
    public SweepCommand(Context context, IEnumerable<ModelDeclaration>? models = null)
    {
        this.context = context;
        Command.AddAll(measure, resume, shard);
        output = new(Command, "a measure against one or two parameters");
        precision = new(Command);
        settings = new(Command, SolverSettings.ForBalance);
        file = new(Command);
        properties = new(Command);
        properties.Property.Recursive = false;
        Command.AddAll(properties.Property);
        Command.SetAction(parsed => Run(parsed, null));
        context.Help[Command] = () => RangeHelp + HelpWithExamples.Examples(
            "sweep dm1 --rho 0.1:0.1:1.2 --m 2,3,4 --measure rejectionProbability --plot waste.svg",
            "sweep queue.sm --const K=5:5:20 --property 'S=? [ n=K ]' --format csv");
        foreach (ModelDeclaration declaration in models ?? context.Models)
        {
            var model = new ModelOptions(declaration, Command);
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => Help(declaration);
        }
    }

    public Command Command { get; } = new("sweep", "Solve a model, or a PRISM file, at every point of a grid of parameters");

    private static string RangeHelp =>
        "Any number may be a list (2,3,4), a range (1:50, or 0.1:0.1:1.2 as START:STEP:END) "
        + "or a logarithmic range (log:1:1e6:7).\n"
        + Invariant($"The limit is {Sweep.MaxRows:N0} points in one run or shard, and {Sweep.MaxPoints:N0} in all.\n\n");

    /// <summary>The example is the model's own, with a range for its first parameter.</summary>
    private static string Help(ModelDeclaration model)
    {
        string[] words = model.Example.Split(' ');
        string example = $"sweep {model.Name} {words[0]} 0.5:0.1:0.9 {string.Join(' ', words[2..])}";
        return $"{RangeHelp}{HelpWithExamples.Measures(model)}\n{HelpWithExamples.Examples(example)}";
    }

    private int Run(ParseResult parsed, ModelOptions? model)
    {
        WorkOrder work = context.Work(settings.Read(parsed));
        Shard? part = ReadShard(parsed);
        OutputFormat forScreen = part is null ? OutputFormat.Table : OutputFormat.Csv;
        using Destination destination = output.Open(parsed, context, forFiles: OutputFormat.Csv, forScreen);
        SweepPlan plan = Plan(parsed, model, precision.Read(parsed, destination.IsForPeople), work);
        if (part is { } given
            && (destination.Format != OutputFormat.Csv || destination.HasPlot || given.Count > plan.Grid.Count))
        {
            throw new UsageException(
                Invariant($"--shard writes CSV with no plot, and needs at least one of the {plan.Grid.Count:N0} points ")
                + "for each shard. 'markov merge' gives the other formats.");
        }

        bool resumes = parsed.GetValue(resume);
        if (resumes && !destination.IsOrdinaryFile)
            throw new UsageException("--resume needs the --output FILE that the sweep was writing.");
        string[]? stored = resumes ? Journal.StoredColumns(output.Path(parsed)!) : null;
        if (stored is not null)
            plan.Adopt(stored);

        // A table on a screen shows its own progress.
        SolverOptions options = destination.IsScreen ? work.Options with { Progress = null } : work.Options;
        var run = new SweepRun(plan, part, options, work.Cancellation);

        // A sweep that is too large to begin is refused here, before anything is written.
        IEnumerable<Cell[][]>? fromStart = stored is null ? run.Batches(0) : null;
        SweepChart? chart = destination.HasPlot ? new(plan) : null;
        if (!destination.IsOrdinaryFile)
            return Deliver(destination, run, Streamed(fromStart!), chart);

        using var journal = new Journal(output.Path(parsed)!, run, resumes);
        if (journal.Done > 0)
            context.Note(Invariant($"Resuming after {journal.Done:N0} of {run.RowCount:N0} points."));
        foreach (Cell[][] batch in run.Batches(journal.Done))
            journal.Append(batch);
        using TextReader written = journal.Read();
        int exit = Deliver(destination, run, SweepRows.Read(written).Skip(1).Select(run.Requote), chart);
        journal.Delete();
        return exit;
    }

    private Shard? ReadShard(ParseResult parsed)
    {
        if (parsed.GetValue(shard) is not { } text)
            return null;
        return ShardMark.TryParse(text, "/")
            ?? throw new UsageException($"--shard: {Typed.Quote(text)} is not I/N with I from 1 to N, such as 2/8.");
    }

    private SweepPlan Plan(ParseResult parsed, ModelOptions? model, Printer printer, WorkOrder work)
    {
        string[] lists = parsed.GetValue(measure) ?? [];
        string[] selected = [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        if (model is not null)
            return new ModelSweep(model, parsed, selected.Length > 0 ? selected : null, printer, work);
        if (selected.Length > 0)
            throw new UsageException("--measure is for the built-in models. For a PRISM model, give --property.");
        return new PrismSweep(file, properties, parsed, printer, context, work);
    }

    /// <summary>Each batch reaches a pipe before the next is awaited.</summary>
    private IEnumerable<Cell[]> Streamed(IEnumerable<Cell[][]> batches)
    {
        foreach (Cell[][] batch in batches)
        {
            foreach (Cell[] row in batch)
                yield return row;
            context.Terminal.Out.Flush();
        }
    }

    private int Deliver(Destination destination, SweepRun run, IEnumerable<Cell[]> rows, SweepChart? chart)
    {
        int errorColumn = run.Plan.Columns.Length - 1;
        long remarks = 0;
        Cell[] Observe(Cell[] row)
        {
            if (row[errorColumn].Kind != CellKind.Empty)
                remarks++;
            chart?.Observe(row);
            return row;
        }

        int exit =
            SweepRows.Deliver(destination, run.Columns, rows.Select(Observe), chart is null ? null : chart.Build);
        if (remarks > 0)
        {
            context.Note(Invariant(
                $"{remarks:N0} of {run.RowCount:N0} points lack some or all results; their 'error' column says why."));
        }

        return exit;
    }
}
