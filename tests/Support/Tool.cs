using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using MarkovSolver.Cli;

namespace MarkovSolver.Tests;

internal sealed record Outcome(int Exit, string Out, string Error)
{
    public JsonElement Json =>
        Exit == 0 ? JsonDocument.Parse(Out).RootElement : throw new InvalidOperationException($"Exit code {Exit}: {Error}");
}

/// <summary>Runs the tool, in this process or as its own.</summary>
internal static partial class Tool
{
    public static string Root { get; } = Enumerable.Range(1, 8)
        .Select(depth => Path.GetFullPath(Path.Join(AppContext.BaseDirectory, string.Concat(Enumerable.Repeat("../", depth)))))
        .First(folder => File.Exists(Path.Join(folder, "MarkovSolver.sln")));

    /// <summary>MARKOV_BINARY names a native build to try in place of the tool that the tests were built with.</summary>
    private static string[] Launch => Environment.GetEnvironmentVariable("MARKOV_BINARY") is { } binary
        ? [binary]
        : [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Join(AppContext.BaseDirectory, "markov.dll")];

    public static string Example(string name) => Path.Join(Root, "examples", name);

    /// <summary>The rows of a file of reference values, without its header.</summary>
    public static IEnumerable<string[]> Data(string name) =>
        File.ReadLines(Path.Join(Root, "tests", "Data", name)).Skip(1).Select(line => line.Split('\t'));

    /// <summary>Splits a command line as a shell would, with single quotes.</summary>
    public static string[] Split(string line) =>
        [.. Word().Matches(line).Select(match => match.Value.Replace("'", "", StringComparison.Ordinal))];

    /// <summary>The same, where a word that starts with examples/ becomes a full path.</summary>
    public static string[] Words(string line) =>
        [.. Split(line).Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Join(Root, word) : word)];

    public static Outcome Run(
        string line,
        string input = "",
        int? width = null,
        IReadOnlyList<Check> checks = null,
        CancellationToken cancellation = default)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        CheckRunner verify = checks is null ? null : (options, stop) => Verifier.Run(() => checks, new(options, stop));
        int exit = App.Run(
            Words(line),
            new(output, error, () => new MemoryStream(Encoding.UTF8.GetBytes(input))) { Width = width },
            cancellation,
            verify);
        return new(exit, output.ToString(), error.ToString());
    }

    public static JsonElement Json(string line, string input = "") => Run(line + " --format json", input).Json;

    public static Process Start(string folder, params string[] arguments) => Process.Start(
        new ProcessStartInfo(Launch[0], [.. Launch[1..], .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        });

    public static Outcome Finish(this Process process)
    {
        using (process)
        {
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new(process.ExitCode, output, error.Result);
        }
    }

    /// <summary>A JSON number or a string that spells one, exactly.</summary>
    public static Rational Number(this JsonElement element, params object[] path)
    {
        string text = element.At(path).ToString();
        return text == "Infinity" ? Rational.PositiveInfinity : Rational.Parse(text);
    }

    public static JsonElement At(this JsonElement element, params object[] path) =>
        path.Aggregate(element, (parent, step) => step is int index ? parent[index] : parent.GetProperty((string)step));

    [GeneratedRegex(@"('[^']*'|[^\s'])+")]
    private static partial Regex Word();
}

/// <summary>A folder that is removed afterwards.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("markov-").FullName;

    public string[] Names => [.. Directory.GetFiles(Folder).Select(Path.GetFileName).Order()];

    public string this[string name] => Path.Join(Folder, name);

    public string Write(string name, string content)
    {
        File.WriteAllText(this[name], content);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
