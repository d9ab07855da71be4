using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>One run of a command about a chain.</summary>
internal sealed record Request(
    ParseResult Parsed, Subject Subject, WorkOrder Work, Printer Printer, Destination Destination, StateSelection States);

/// <summary>A command that asks a question about a model or a file, in any scalar, and answers with a report.</summary>
internal abstract class ChainCommand
{
    private readonly Option<string> states = StateSelection.Option();
    private readonly OutputOptions output;
    private readonly Precision precision;
    private readonly FileOptions file;

    protected ChainCommand(
        Context context, Command command, IReadOnlyList<SolverMethod> methods, string? plots = null, bool listsStates = true)
    {
        Context = context;
        Command = command;
        command.AddAll(listsStates ? states : null);
        output = new(command, plots);
        precision = new(command);
        Settings = new(command, methods);
        file = new(command);
        command.SetAction(parsed => Run(parsed, null));
    }

    public Command Command { get; }

    protected Context Context { get; }

    protected SolverSettings Settings { get; }

    /// <summary>
    /// The last step of a constructor: puts the command's own options first, and adds the models and the examples.
    /// </summary>
    /// <param name="own">The options.</param>
    /// <param name="examples">For the command's help.</param>
    /// <param name="modelHelp">For a model's help; null if the command takes no models.</param>
    protected void Complete(Option[] own, string[] examples, Func<ModelDeclaration, string>? modelHelp)
    {
        foreach ((int index, Option option) in own.Index())
            Command.Options.Insert(index, option);
        Context.Help[Command] = () => HelpWithExamples.Examples(examples);
        foreach (ModelDeclaration declaration in modelHelp is null ? [] : Context.Models)
        {
            var model = new ModelOptions(declaration, Command);
            model.Command.SetAction(parsed => Run(parsed, model));
            Context.Help[model.Command] = () => modelHelp!(declaration);
        }
    }

    /// <summary>Help for a command that needs a finite chain, with these options of its own.</summary>
    protected Func<ModelDeclaration, string> FiniteExample(string options) =>
        model => FiniteExample(Command.Name, model, options);

    /// <summary>The same for one that also takes a queue with no capacity.</summary>
    protected Func<ModelDeclaration, string> EndlessExample(string options) => model =>
    {
        if (model.FiniteExample is not { } finite || !finite.Contains("--capacity", StringComparison.Ordinal))
            return FiniteExample(Command.Name, model, options);
        IEnumerable<string> others = finite.Split(' ').Chunk(2).Where(pair => pair[0] != "--capacity").SelectMany(pair => pair);
        string Line(string parameters) => $"{Command.Name} {model.Name} {parameters} {options}";
        return "With no --capacity the chain is infinite. Where it is cut, the bounds count what lies beyond.\n\n"
            + HelpWithExamples.Examples(Line(finite), Line(string.Join(' ', others)));
    };

    protected abstract Report Answer<T>(Request request) where T : struct, IScalar<T>;

    public static string FiniteExample(string command, ModelDeclaration model, string options) =>
        model.FiniteExample is { } example
            ? HelpWithExamples.Examples($"{command} {model.Name} {example} {options}".TrimEnd())
            : "This model has no finite chain, so only solve, sweep and optimize take it.\n";

    private int Run(ParseResult parsed, ModelOptions? model)
    {
        WorkOrder work = Context.Work(Settings.Read(parsed));
        using Destination destination = output.Open(parsed, Context);
        Printer printer = precision.Read(parsed, destination.IsForPeople);
        Subject subject = model is null
            ? new(file, parsed, Context, work, isReadAgain: printer.Digits is not null)
            : new(model, parsed, Context, work);
        var selection = new StateSelection(Command.Options.Contains(states) ? parsed.GetValue(states) : null, destination.Format);
        var request = new Request(parsed, subject, work, printer, destination, selection);
        return destination.Deliver(Precision.Run(printer, new Question(this, request), report => report.ComputedErrorBound));
    }

    private sealed class Question(ChainCommand command, Request request) : IScalarComputation<Report>
    {
        public Report Run<T>() where T : struct, IScalar<T> => command.Answer<T>(request);
    }
}
