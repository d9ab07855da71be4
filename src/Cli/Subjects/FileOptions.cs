using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>The FILE argument, and the options that say what a file does not.</summary>
internal sealed class FileOptions
{
    private const int MostStates = 200_000_000;

    private readonly Argument<string> file = new("FILE")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A chain: a table (.csv, .tsv, .txt, .md, .xlsx), .mtx, .npy, .npz, .tra, .drn or the PRISM language; "
            + "- for standard input",
    };

    private readonly Option<string> kind =
        OptionKit.Choice("--kind", ["ctmc", "dtmc"], "Whether a file holds rates or probabilities, where that cannot be told");

    private readonly Option<bool> transpose =
        OptionKit.Flag("--transpose", "The file's columns, not its rows, are the states that are left");
    private readonly Option<bool> normalize =
        OptionKit.Flag("--normalize", "The file holds counts or weights; divide each row by its sum");
    private readonly Option<string[]> constants =
        OptionKit.Many("--const", "NAME=VALUE,...", "Values for a PRISM model's constants");
    private readonly Option<string> maxStates =
        OptionKit.Text("--max-states", "N", "Stop exploring a PRISM model past so many states; 30,000,000 by default");

    private readonly TableOptions table = new();

    public FileOptions(Command command)
    {
        command.Arguments.Add(file);
        foreach (Option option in (Option[])[kind, transpose, normalize, constants, maxStates, .. table.All])
        {
            option.Recursive = false;
            command.Options.Add(option);
        }
    }

    /// <summary>A file that exists, or - for standard input.</summary>
    public string Path(ParseResult parsed) => parsed.GetValue(file) switch
    {
        null => throw NoFile(parsed.CommandResult.Command),
        ['-', _, ..] and var name when !File.Exists(name) => throw ParseErrors.Explain(parsed),
        var path => path == "-" || File.Exists(path) ? path : throw ParseErrors.NoSuchSubject(path),
    };

    /// <summary>Each constant's text. An item with no name goes on the list of the one before, as in c=1,2,3,T=2.</summary>
    public OrderedDictionary<string, string> Constants(ParseResult parsed)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        OrderedDictionary<string, string> given = [];
        foreach (string item in (parsed.GetValue(constants) ?? []).SelectMany(list => list.Split(',', Tidy)))
        {
            string[] parts = item.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts.Length == 1 && given.Count > 0)
            {
                given.SetAt(given.Count - 1, $"{given.GetAt(given.Count - 1).Value},{item}");
            }
            else if (parts is not [not "", not ""] || !given.TryAdd(parts[0], parts[1]))
            {
                string fault = given.ContainsKey(parts[0]) ? "sets a constant a second time" : "is not of the form NAME=VALUE";
                throw new UsageException($"--const: {Typed.Quote(item)} {fault}.");
            }
        }

        return given;
    }

    public ReadOptions Read(ParseResult parsed, WorkOrder work) => table.Read(parsed) with
    {
        Kind = parsed.GetValue(kind) switch { "ctmc" => ChainKind.Ctmc, "dtmc" => ChainKind.Dtmc, _ => null },
        Transpose = parsed.GetValue(transpose),
        Normalize = parsed.GetValue(normalize),
        Constants = Constants(parsed),
        Solver = parsed.Whole(maxStates, 1, MostStates) is { } most
            ? work.Options with { MaxStates = most }
            : work.Options,
    };

    private static UsageException NoFile(Command command)
    {
        string names = string.Join(", ", BuiltInModels.All.Select(model => model.Name));
        string models = command.Subcommands.Count > 0 ? $", or one of the models {names}" : "";
        return new($"Give a file{models}. See 'markov {command.Name} --help'.");
    }
}
