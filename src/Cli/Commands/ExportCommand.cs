using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov export: a chain in another format.</summary>
internal sealed class ExportCommand
{
    private readonly Context context;
    private readonly Option<string> format = OptionKit.Choice(
        "--format", ["mtx", "tra", "csv", "dot", "pexp", "drn", "npy", "npz"],
        "Format to write; by default what --output's extension says, or mtx");

    private readonly Option<string> output = OptionKit.Text(
        "--output", "FILE", "Write to this file, whole or not at all; labels, variables and rewards go beside a .tra file");

    private readonly Option<bool> embedded =
        OptionKit.Flag("--embedded", "Write the embedded DTMC, with a step for each jump to another state");
    private readonly Precision precision;
    private readonly SolverSettings settings;
    private readonly FileOptions file;

    public ExportCommand(Context context)
    {
        this.context = context;
        Command.AddAll(format, output, embedded);
        precision = new(Command, hasDigits: false);
        settings = new(Command, []);
        file = new(Command);
        Command.SetAction(parsed => Run(parsed, null));
        context.Help[Command] = () => HelpWithExamples.Examples(
            "export chain.csv --output chain.mtx", "export chain.csv --format dot",
            "export chain.csv --embedded --output jumps.npz");
        ModelOptions[] models = [.. context.Models.Select(declaration => new ModelOptions(declaration, Command))];
        foreach (ModelOptions model in models)
        {
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => ChainCommand.FiniteExample(Command.Name, model.Model, "--format csv");
        }
    }

    public Command Command { get; } =
        new("export", "Write a chain for PRISM, Storm, NumPy, SciPy or Graphviz, or as Matrix Market or CSV");

    private static bool IsBinary(ExportFormat chosen) => chosen is ExportFormat.Npy or ExportFormat.Npz;

    private int Run(ParseResult parsed, ModelOptions? model)
    {
        string? path = parsed.GetValue(output) is "-" ? null : parsed.GetValue(output);
        ExportFormat chosen = Choose(parsed, path);
        WorkOrder work = context.Work(settings.Read(parsed));
        if (path is null && IsBinary(chosen)
            && (context.Terminal.Width is not null || context.Terminal.Out is not StreamWriter))
            throw new UsageException("NumPy's formats are not text. Give --output FILE, or redirect the output.");

        // A place that cannot be written is refused before the chain is built.
        using OutputFile? target = path is null ? null : new(path, "--output");
        Subject subject = model is null
            ? new(file, parsed, context, work, isReadAgain: false)
            : new(model, parsed, context, work);
        var options = new ExportOptions
        {
            Embedded = parsed.GetValue(embedded),
            Solver = path is null ? work.Options with { Progress = null } : work.Options,
        };
        IReadOnlyList<string> notes = precision.Read(parsed, isForPeople: false).IsExact
            ? Write(subject.Load<Rational>(), path, chosen, options)
            : Write(subject.Load<WideDouble>(), path, chosen, options);
        context.Terminal.Out.Flush();
        foreach (string note in notes)
            context.Note(note);
        return ExitCode.Done;
    }

    private ExportFormat Choose(ParseResult parsed, string? path) =>
        (parsed.GetValue(format) ?? Path.GetExtension(path)?.TrimStart('.').ToLowerInvariant()) switch
        {
            "mtx" or "" or null => ExportFormat.MatrixMarket,
            "tra" => ExportFormat.Tra,
            "csv" => ExportFormat.Csv,
            "dot" or "gv" => ExportFormat.Dot,
            "pexp" => ExportFormat.Pexp,
            "drn" => ExportFormat.Drn,
            "npy" => ExportFormat.Npy,
            "npz" => ExportFormat.Npz,
            _ => throw new UsageException($"--output: the extension of '{path}' names no format. "
                + "Use .mtx, .tra, .pexp, .drn, .npy, .npz, .csv or .dot, or give --format."),
        };

    private IReadOnlyList<string> Write<T>(
        LabeledChain<T> chain, string? path, ExportFormat chosen, ExportOptions options)
        where T : struct, IScalar<T>
    {
        context.Progress?.Clear();
        if (path is null && IsBinary(chosen))
        {
            return ChainFile.Write(
                chain, ((StreamWriter)context.Terminal.Out).BaseStream, chosen, options, context.Cancellation);
        }

        if (path is null)
            return ChainFile.Write(chain, context.Terminal.Out, chosen, options, context.Cancellation);
        try
        {
            return ChainFile.Write(chain, path, chosen, options, context.Cancellation);
        }
        catch (Exception fault)
            when (fault is UnauthorizedAccessException || (fault is IOException other && !Terminal.IsClosedPipe(other)))
        {
            throw OutputFile.CannotWrite(path, "--output", fault);
        }
    }
}
