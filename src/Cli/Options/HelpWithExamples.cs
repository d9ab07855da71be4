using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace MarkovSolver.Cli;

/// <summary>The standard help, followed by a command's examples and a model's measures.</summary>
internal sealed class HelpWithExamples(
    HelpAction standard, IReadOnlyDictionary<Command, Func<string>> more) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static string Examples(params string[] lines) =>
        $"Example{(lines.Length > 1 ? "s" : "")}:\n{string.Concat(lines.Select(line => $"  markov {line}\n"))}";

    public static string Measures(ModelDeclaration model)
    {
        int width = model.Measures.Max(measure => measure.Name.Length);
        return "Measures:\n" + string.Concat(model.Measures.Select(measure =>
        {
            string needs = string.Join(" or ", measure.Needs.Select(need => "--" + need.Name));
            return $"  {measure.Name.PadRight(width)}  {measure.Description}{(needs.Length == 0 ? "" : "; with " + needs)}\n";
        }));
    }

    public override int Invoke(ParseResult parseResult)
    {
        // A model stands in place of its command's FILE.
        IEnumerable<Command> parents = parseResult.CommandResult.Command.Parents.OfType<Command>();
        foreach (Argument inherited in parents.SelectMany(parent => parent.Arguments))
            inherited.Hidden = true;
        int code = standard.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.Write(more.GetValueOrDefault(parseResult.CommandResult.Command)?.Invoke());
        return code;
    }
}
