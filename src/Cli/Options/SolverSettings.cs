using System.CommandLine;
using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>The options that choose a method and limit its resources.</summary>
internal sealed partial class SolverSettings
{
    public static readonly SolverMethod[] ForBalance =
        [SolverMethod.Auto, SolverMethod.BirthDeath, SolverMethod.SkipFree, SolverMethod.Banded, SolverMethod.Dense, SolverMethod.Sparse, SolverMethod.Iterative, SolverMethod.PAdic, SolverMethod.Lu];

    public static readonly SolverMethod[] ForPassage = [SolverMethod.Auto, SolverMethod.Banded, SolverMethod.Dense, SolverMethod.Sparse, SolverMethod.Iterative, SolverMethod.PAdic];

    public static readonly SolverMethod[] ForTime = [SolverMethod.Auto, SolverMethod.Uniformization, SolverMethod.Squaring, SolverMethod.Resolvent];

    private readonly Option<string>? method;
    private readonly Option<string>? tolerance;
    private readonly Option<string> memory = OptionKit.Text("--max-memory", "SIZE", "Refuse work that needs more, such as 500MB or 4GB; by default 80% of the machine's");
    private readonly Option<string> threads = OptionKit.Text("--threads", "N", "Threads to use; by default one for each core. Results do not depend on it");
    private readonly Option<bool> noCertificate = OptionKit.Flag("--no-certificate", "Skip the proof of the last digits: quicker and smaller, with a looser bound");

    public SolverSettings(Command command, IReadOnlyList<SolverMethod> methods)
    {
        if (methods.Count > 0)
        {
            method = OptionKit.Choice("--method", methods.Select(known => known.Name()), "Method; by default the chain's structure picks it");
            method.HelpName = "NAME";
            method.Description += ". One of " + string.Join(", ", methods.Select(known => known.Name()));
            tolerance = OptionKit.Text("--tolerance", "ERROR", "Absolute error allowed to iteration and to answers about a finite time; 1e-9 by default");
        }

        command.AddAll(method, tolerance, noCertificate, memory, threads);
    }

    /// <summary>Null unless the user gave one.</summary>
    public double? Tolerance(ParseResult parsed) => (tolerance is null ? null : parsed.GetValue(tolerance)) is not { } text ? null
        : OptionKit.Number("--tolerance", text).ToDouble() is > 0 and < 1 and var value ? value
        : throw new UsageException($"--tolerance is {text}, but it must lie between 1e-300 and 1.");

    public SolverOptions Read(ParseResult parsed)
    {
        var options = new SolverOptions
        {
            Method = (method is null ? null : parsed.GetValue(method)) is { } name ? Enum.GetValues<SolverMethod>().Single(known => known.Name() == name) : SolverMethod.Auto,
            MaxMemory = parsed.GetValue(memory) is { } size ? Bytes(size) : null,
            Certify = !parsed.GetValue(noCertificate),
            Threads = parsed.Whole(threads, 1, 1024),
        };
        return Tolerance(parsed) is { } given ? options with { Tolerance = given } : options;
    }

    private static long Bytes(string text) => Size().Match(text) is { Success: true } match && Rational.TryParse(match.Groups[1].Value, out Rational number) && number.Sign > 0
        ? (long)Math.Min(long.MaxValue / 2, number.ToDouble() * Math.Pow(match.Groups[3].Success ? 1024 : 1000, " KMGT".IndexOf(match.Groups[2].Value.ToUpperInvariant(), StringComparison.Ordinal)))
        : throw new UsageException($"--max-memory: {Typed.Quote(text)} is not a size such as 500MB or 4GB.");

    [GeneratedRegex(@"^([\d.]+(?:e\d+)?)\s*(?:([KMGT])(i)?)?B?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
