using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>Turns the parser's list of complaints into one message about the first cause.</summary>
internal static class ParseErrors
{
    public static UsageException Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        Command[] path = [.. command.Parents.OfType<Command>().Where(parent => parent is not RootCommand), command];
        string help =
            $"See 'markov {string.Concat(path.Where(part => part is not RootCommand).Select(part => part.Name + " "))}--help'.";
        string[] options = [.. path.SelectMany(part => part.Options).Select(option => option.Name)];
        string[] commands = [.. command.Subcommands.Select(child => child.Name)];
        string complaint = parsed.Errors[0].Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal);
        string kind = command is RootCommand ? "command" : "model";

        // A misspelt model is taken for a file, and only its options then fail.
        string? operand = parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens).FirstOrDefault()?.Value;
        string? stray = operand is ['-', _, ..] ? operand : parsed.UnmatchedTokens is [var first, ..] ? first : null;
        if (stray is not null && stray != operand && operand is not (null or "-") && commands.Length > 0 && !File.Exists(operand))
            return NoSuchSubject(operand);
        return new(stray switch
        {
            null => $"{complaint.TrimEnd('.')}. {help}",
            ['-', _, ..] => $"There is no option {Typed.Quote(stray)} here. {Suggest(stray.Split('=')[0], options)}{help}",
            _ when commands.Length > 0 && operand is null =>
                $"There is no {kind} {Typed.Quote(stray)}. {Suggest(stray, commands)}{help}",
            _ => $"{Typed.Quote(stray)} is not expected here. {help}",
        });
    }

    public static UsageException NoSuchSubject(string name) => new(
        Directory.Exists(name) ? $"{Typed.Quote(name)} is a folder. Give a file or a model."
        : !Path.HasExtension(name) && name.Split('/') is [{ Length: > 0 and <= 5 }, { Length: > 0 and <= 4 }, ..]
            ? $"There is no file '{name}', nor is that a queue such as M/D/10 or E2/H2/4/20. Its laws may be M, D, E2, E3, …, H2, "
                + "G, GI, PH and, for arrivals, MAP; its servers a number, c or inf; and its capacity a number or K."
        : Path.HasExtension(name)
            || name.Contains('/', StringComparison.Ordinal) ? $"There is no file '{name}'. Check its name and its folder."
        : $"There is no model or file {Typed.Quote(name)}. {Suggest(name, BuiltInModels.All.Select(model => model.Name))}"
            + $"The models are {string.Join(", ", BuiltInModels.All.Select(model => model.Name))}, and queues such as M/D/10.");

    /// <summary>The nearest name as a question, if one is near.</summary>
    public static string Suggest(string given, IEnumerable<string> names)
    {
        if (given.Length >= 100)
            return "";
        int DistanceTo(string name) => Distance(given.ToLowerInvariant(), name.ToLowerInvariant());
        string? best = names.MinBy(DistanceTo);
        return best is not null && DistanceTo(best) <= Math.Max(1, given.Length / 3) ? $"Did you mean '{best}'? " : "";
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0]++;
            for (int k = 1; k < row.Length; k++)
                (diagonal, row[k]) =
                    (row[k], Math.Min(Math.Min(row[k], row[k - 1]) + 1, diagonal + (letter == right[k - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
