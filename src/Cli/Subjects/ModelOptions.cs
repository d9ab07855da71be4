using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>A model as a subcommand, with an option for each of its parameters.</summary>
internal sealed class ModelOptions
{
    private readonly OrderedDictionary<ModelParameter, Option<string>> options = [];

    public ModelOptions(ModelDeclaration model, Command parent)
    {
        Model = model;
        Command = new(model.Name, model.Summary);
        foreach (ModelParameter parameter in model.Parameters)
        {
            string flag = "--" + parameter.Name;
            if (parent.Options.Any(option => option.Name == flag))
                continue;
            string description = parameter.Description + (parameter.IsRequired ? OptionKit.RequiredMark : "");
            options[parameter] = OptionKit.Text(flag, Placeholder(parameter), description);
            Command.Options.Add(options[parameter]);
        }

        parent.Subcommands.Add(Command);
    }

    public ModelDeclaration Model { get; }

    public Command Command { get; }

    /// <summary>Whether a required parameter may be missing from the command line, as it can come from a file.</summary>
    public Func<ParseResult, bool> MayLackParameters { get; init; } = _ => false;

    /// <summary>The parameters that were given, with their text, in the model's order.</summary>
    public (ModelParameter Parameter, string Text)[] Given(ParseResult parsed) =>
    [
        .. from option in options
           where (option.Key.IsRequired && !MayLackParameters(parsed)) || parsed.GetValue(option.Value) is not null
           select (option.Key, parsed.Required(option.Value)),
    ];

    /// <summary>Those of them that are numbers.</summary>
    public (ModelParameter Parameter, string Text)[] Numbers(ParseResult parsed) =>
        [.. Given(parsed).Where(given => given.Parameter.Domain != ParameterDomain.Law)];

    /// <summary>Each of them as a range. A value that is out of range at every point is refused at once.</summary>
    public ParameterRange[] Ranges(ParseResult parsed) => Array.ConvertAll(Numbers(parsed), given =>
    {
        var range = ParameterRange.Parse(given.Parameter.Name, given.Text, given.Parameter.IsCount);
        if (range.Count == 1)
            given.Parameter.Check(range[0]);
        return range;
    });

    /// <summary>The values of those that are laws.</summary>
    public ModelArguments Laws(ParseResult parsed, WorkOrder work)
    {
        var laws = new ModelArguments();
        foreach ((ModelParameter parameter, string text) in Given(parsed))
        {
            if (parameter.Domain == ParameterDomain.Law)
                laws = laws.WithLaw(parameter, text, Files(parameter, work));
        }

        return laws;
    }

    /// <summary>The measures that exist with the options given.</summary>
    public string[] MeasureNames(ParseResult parsed) =>
        [.. Model.MeasuresWith(Given(parsed).Select(given => given.Parameter.Name)).Select(measure => measure.Name)];

    /// <summary>
    /// The model and its parameters as they were typed. A sweep's fingerprint holds this text, so it must not change.
    /// </summary>
    public string Describe(ParseResult parsed) =>
        $"{Model.Name}: {string.Join(", ", Given(parsed).Select(given => $"{given.Parameter.Name} = {given.Text}"))}";

    public QueueModel Create(ParseResult parsed, WorkOrder work)
    {
        ModelArguments arguments = Laws(parsed, work);
        foreach ((ModelParameter parameter, string text) in Numbers(parsed))
            arguments = arguments.With(parameter.Name, OptionKit.Number("--" + parameter.Name, text));
        return Model.Create(arguments);
    }

    private static string Placeholder(ModelParameter parameter) => parameter switch
    {
        { Domain: ParameterDomain.Law } => "LAW",
        { IsCount: true } => "N",
        _ => "X",
    };

    private static LawFiles Files(ModelParameter parameter, WorkOrder work) => new(
        path => ReadTimes(parameter, path, work),
        path => File.Exists(path)
            ? NumberRows.Read(path, new() { Solver = work.Options }, work.Cancellation)
            : throw new UsageException($"--{parameter.Name}: there is no file '{path}'."));

    /// <summary>From PATH or COLUMN:PATH.</summary>
    private static IEnumerable<Rational> ReadTimes(ModelParameter parameter, string text, WorkOrder work)
    {
        (string? column, string path) = !File.Exists(text) && text.Split(':', 2) is [string name, string rest]
            ? (name, rest)
            : (null, text);
        return File.Exists(path)
            ? ObservationFile.Read(path, new() { Solver = work.Options, ValueColumn = column }, work.Cancellation)
            : throw new UsageException($"--{parameter.Name}: there is no file '{text}'.");
    }
}
