using System.CommandLine;
using System.Text.Json;
using MarkovSolver.Cli;

namespace MarkovSolver.Tests;

/// <summary>
/// The commands, options, JSON fields and CSV columns are promised for good: lines may join Data/surface.txt, and none may leave.
/// </summary>
public class SurfaceTests
{
    private static readonly string[] Runs =
    [
        "solve mm1k --lambda 1 --mu 2",
        "solve mm1k --lambda 1 --mu 2 --capacity 1 --exact",
        "solve examples/machine.csv --method iterative",
        "solve examples/ruin.csv",
        "table1 --formula 20 --rho 0.9 --m 2",
        "table1 --formula 18 --stages 2 --m 1",
        "verify",
        "sweep dm1 --rho 1 --m 2",
        "sweep examples/mm1k.sm examples/mm1k.props --const K=1",
        "optimize dm1 --rho 1 --m 1:2 --minimize utilization",
        "classify examples/ruin.csv",
        "passage examples/ruin.csv --target Won",
        "passage examples/ruin.csv --target Won --avoid Lost --initial Two --reward Two=1 --time 2 --quantile 0.1",
        "transient examples/machine.csv --initial Up --time 1,2 --reward Up=1",
        "sensitivity examples/machine.csv --target Down",
        "check examples/mm1k.sm --const K=1 --property S=?[n=0] --property filter(range,n) --property true",
    ];

    [Fact]
    public void The_surface_is_as_recorded()
    {
        using var context = new Context(new(TextWriter.Null, TextWriter.Null, () => Stream.Null), default);
        string[] actual = [.. App.Root(context).Subcommands.SelectMany(Describe)
            .Concat(BuiltInModels.All.SelectMany(model => model.Parameters.Select(parameter => $"model {model.Name} --{parameter.Name}").Concat(model.Measures.Select(measure => $"model {model.Name} {measure.Name}"))))
            .Concat(Runs.SelectMany(Outputs)).Distinct().Order(StringComparer.Ordinal)];
        string path = Path.Join(Tool.Root, "tests", "Data", "surface.txt");
        string[] recorded = File.ReadAllLines(path);
        if (Environment.GetEnvironmentVariable("MARKOV_RECORD") is not null)
            File.WriteAllLines(path, recorded = [.. recorded.Union(actual).Order(StringComparer.Ordinal)]);
        Assert.True(!recorded.Except(actual).Any(), "Promised, but gone:\n" + string.Join('\n', recorded.Except(actual)));
        Assert.True(
            !actual.Except(recorded).Any(),
            "New; run once with MARKOV_RECORD=1 to promise them:\n" + string.Join('\n', actual.Except(recorded)));
    }

    private static IEnumerable<string> Describe(Command command) =>
        command.Options.SelectMany(option => option.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(choice => $"{option.Name} {choice.Label}").DefaultIfEmpty(option.Name))
            .Concat(command.Arguments.Select(argument => argument.Name)).Concat(command.Subcommands.Select(model => model.Name))
            .Select(part => $"command {command.Name} {part}");

    private static IEnumerable<string> Outputs(string line)
    {
        Check[] checks = [new("", "", "", "", "", () => [new("", WideDouble.One, 1)])];
        string command = line.Split(' ')[0];
        return Fields(Tool.Run(line + " --format json", checks: checks).Json, $"json {command} ")
            .Append($"csv {command} {Tool.Run(line + " --format csv", checks: checks).Out.Split('\n')[0]}");
    }

    private static IEnumerable<string> Fields(JsonElement element, string path) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().SelectMany(field => Fields(field.Value, $"{path}.{field.Name}")),
        JsonValueKind.Array => element.EnumerateArray().SelectMany(item => Fields(item, path + "[]")),
        JsonValueKind.True or JsonValueKind.False => [path + ": boolean"],
        var kind => [$"{path}: {kind.ToString().ToLowerInvariant()}"],
    };
}
