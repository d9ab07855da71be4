using System.CommandLine;
using System.CommandLine.Invocation;

namespace MarkovSolver.Cli;

/// <summary>A command's help: its own options first and the rest by purpose, then its examples and a model's measures.</summary>
internal sealed class HelpWithExamples(IReadOnlyDictionary<Command, Func<string>> more, int? screenWidth)
    : SynchronousCommandLineAction
{
    private const int WidestName = 30;

    private static readonly (string Title, string Names)[] Tasks =
    [
        ("Get a reference value", "solve"),
        ("See how wrong an approximation is", "compare table1"),
        ("Ask about a chain of your own", "classify passage transient sensitivity check export"),
        ("Study a range of parameters", "sweep optimize merge"),
        ("Reproduce the source papers", "verify figures"),
    ];

    private static readonly (string Title, string Names)[] Purposes =
    [
        ("Output", "--format --output --plot --plot-kind --plot-scale --exact --digits"),
        ("Long runs", "--resume --shard"),
        ("Method and limits", "--method --tolerance --no-certificate --threads --max-memory --max-states"),
        ("Reading a matrix", "--kind --transpose --normalize"),
        (
            "Reading a table, where it is in doubt",
            "--layout --sheet --table --range --where --header --row-names --from-column --to-column --value-column --ignore "
            + "--keep --no-transpose --encoding --delimiter --decimal-mark --missing-as-zero --trust-formulas"),
    ];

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
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine(string.Join('\n', Wrapped(command.Description ?? "", indent: 0)));
        output.WriteLine($"\nUsage:\n{string.Concat(Usages(command).Select(usage => $"  markov {usage}\n"))}");
        (string Title, (string Name, string Text)[] Rows)[] sections = [.. Sections(command).Where(each => each.Rows.Length > 0)];
        int width = sections.SelectMany(each => each.Rows).Select(row => row.Name.Length).Where(length => length <= WidestName)
            .Max();
        foreach ((string title, (string Name, string Text)[] rows) in sections)
        {
            output.WriteLine(title + ":");
            foreach ((string name, string text) in rows)
                WriteRow(output, name, text, width);
            output.WriteLine();
        }

        output.Write(more.GetValueOrDefault(command)?.Invoke());
        return ExitCode.Done;
    }

    private static string[] Usages(Command command)
    {
        if (command is RootCommand)
            return ["COMMAND [options]", "COMMAND --help"];
        if (command.Parents.OfType<Command>().Single() is not RootCommand and var parent)
            return [$"{parent.Name} {command.Name} [options]"];
        IEnumerable<string> arguments =
            command.Arguments.Select((each, place) => place == 0 ? $" {each.Name}" : $" [{each.Name}]");
        string[] withModel =
            command.Subcommands.Count > 0 ? [$"{command.Name} MODEL [options]", $"{command.Name} MODEL --help"] : [];
        bool standsAlone = command.Arguments.Count > 0 || withModel.Length == 0;
        return standsAlone ? [.. withModel, $"{command.Name}{string.Concat(arguments)} [options]"] : withModel;
    }

    private static IEnumerable<(string Title, (string Name, string Text)[] Rows)> Sections(Command command)
    {
        static (string, string) Row(Symbol symbol) =>
            (symbol is Option option ? Spelt(option) : symbol.Name, symbol.Description ?? "");
        static (string, string)[] Among(IEnumerable<Symbol> all, string names) =>
            [.. names.Split(' ').SelectMany(name => all.Where(symbol => symbol.Name == name)).Select(Row)];
        if (command is RootCommand)
            return [.. Tasks.Select(task => (task.Title, Among(command.Subcommands, task.Names))),
                ("Options", [.. command.Options.Select(Row)])];

        IEnumerable<Option> inherited = command.Parents.OfType<Command>().Where(parent => parent is not RootCommand)
            .SelectMany(parent => parent.Options.Where(option => option.Recursive));
        Option[] options = [.. command.Options.Concat(inherited).Where(option => !option.Hidden)];
        IEnumerable<Option> common =
            options.ExceptBy(Purposes.SelectMany(purpose => purpose.Names.Split(' ')), option => option.Name);
        (string, string)[] queues = command.Subcommands.Count == 0
            ? []
            : [("A/S/c[/K]", "A queue in Kendall's notation, such as M/D/10, M/H2/c or E2/M/4/20")];
        return
        [
            ("Models", [.. queues, .. command.Subcommands.Select(Row)]),
            ("Arguments", [.. command.Arguments.Select(Row)]),
            ("Options", [.. common.Select(Row)]),
            .. Purposes.Select(purpose => (purpose.Title, Among(options, purpose.Names))),
        ];
    }

    private static string Spelt(Option option)
    {
        if (option.Arity.MaximumNumberOfValues == 0)
            return option.Name;
        IEnumerable<string> choices =
            option.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(item => item.Label);
        return $"{option.Name} <{option.HelpName ?? string.Join('|', choices)}>";
    }

    private void WriteRow(TextWriter output, string name, string text, int width)
    {
        string margin = new(' ', width + 4);
        output.Write(name.Length > width ? $"  {name}\n{margin}" : $"  {name.PadRight(width)}  ");
        output.WriteLine(string.Join('\n' + margin, Wrapped(text, margin.Length)));
    }

    private IEnumerable<string> Wrapped(string text, int indent)
    {
        int room = Math.Max(30, (screenWidth ?? int.MaxValue) - indent - 1);
        for (int end; text.Length > room && (end = text.LastIndexOf(' ', room)) > 0; text = text[(end + 1)..])
            yield return text[..end];
        yield return text;
    }
}
