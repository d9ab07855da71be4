using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace MarkovSolver.Cli;

/// <summary>The standard help, followed by a command's examples and a model's measures.</summary>
internal sealed class HelpWithExamples(HelpAction standard, IReadOnlyDictionary<Command, Func<string>> more) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static string Examples(params string[] lines) => $"Example{(lines.Length > 1 ? "s" : "")}:\n{string.Concat(lines.Select(line => $"  markov {line}\n"))}";

    public static string Measures(ModelDeclaration model)
    {
        int width = model.Measures.Max(measure => measure.Name.Length);
        return "Measures:\n" + string.Concat(model.Measures.Select(measure =>
            $"  {measure.Name.PadRight(width)}  {measure.Description}{(measure.Needs.Count == 0 ? "" : $"; with {string.Join(" or ", measure.Needs.Select(need => "--" + need.Name))}")}\n"));
    }

    public override int Invoke(ParseResult parseResult)
    {
        // A model stands in place of its command's FILE.
        foreach (Argument inherited in parseResult.CommandResult.Command.Parents.OfType<Command>().SelectMany(parent => parent.Arguments))
            inherited.Hidden = true;
        int code = standard.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.Write(more.GetValueOrDefault(parseResult.CommandResult.Command)?.Invoke());
        return code;
    }
}
