using System.CommandLine;
using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>The options that choose a method and limit its resources.</summary>
internal sealed partial class SolverSettings
{
    public static readonly SolverMethod[] ForBalance =
    [
        SolverMethod.Auto, SolverMethod.BirthDeath, SolverMethod.SkipFree, SolverMethod.Banded, SolverMethod.Dense,
        SolverMethod.Sparse, SolverMethod.Iterative, SolverMethod.PAdic, SolverMethod.Lu,
    ];

    public static readonly SolverMethod[] ForPassage =
    [
        SolverMethod.Auto, SolverMethod.Banded, SolverMethod.Dense, SolverMethod.Sparse, SolverMethod.Iterative,
        SolverMethod.PAdic,
    ];

    public static readonly SolverMethod[] ForTime =
        [SolverMethod.Auto, SolverMethod.Uniformization, SolverMethod.Squaring, SolverMethod.Resolvent];

    private readonly Option<string>? method;
    private readonly Option<string>? tolerance;
    private readonly Option<bool>? noCertificate;

    private readonly Option<string> memory = OptionKit.Text(
        "--max-memory", "SIZE", "Refuse work that needs more, such as 500MB or 4GB; by default 80% of the machine's");

    private readonly Option<string> threads = OptionKit.Text(
        "--threads", "N", "Threads to use; by default one for each core. Results do not depend on it");

    /// <param name="command">Gets the options.</param>
    /// <param name="methods">Those that it offers. With none, it gets only the limits.</param>
    public SolverSettings(Command command, IReadOnlyList<SolverMethod> methods)
    {
        if (methods.Count > 0)
        {
            string[] names = [.. methods.Select(known => known.Name())];
            method = OptionKit.Choice(
                "--method", names, $"Method; by default the chain's structure picks it. One of {string.Join(", ", names)}");
            method.HelpName = "NAME";
            tolerance = OptionKit.Text(
                "--tolerance", "ERROR",
                "Absolute error allowed to iteration and to answers about a finite time; 1e-9 by default");
            noCertificate = OptionKit.Flag(
                "--no-certificate", "Skip the proof of the last digits: quicker and smaller, with a looser bound");
        }

        command.AddAll(method, tolerance, noCertificate, memory, threads);
    }

    /// <summary>Null unless the user gave one.</summary>
    public double? Tolerance(ParseResult parsed)
    {
        if (tolerance is null || parsed.GetValue(tolerance) is not { } text)
            return null;
        double value = OptionKit.Number("--tolerance", text).ToDouble();
        return value is > 0 and < 1
            ? value
            : throw new UsageException($"--tolerance is {text}, but it must lie between 1e-300 and 1.");
    }

    public SolverOptions Read(ParseResult parsed)
    {
        var options = new SolverOptions
        {
            Method = Method(parsed),
            MaxMemory = parsed.GetValue(memory) is { } size ? Bytes(size) : null,
            Certify = noCertificate is null || !parsed.GetValue(noCertificate),
            Threads = parsed.Whole(threads, 1, 1024),
        };
        return Tolerance(parsed) is { } given ? options with { Tolerance = given } : options;
    }

    private static long Bytes(string text)
    {
        Match match = Size().Match(text);
        if (!match.Success || !Rational.TryParse(match.Groups[1].Value, out Rational number) || number.Sign <= 0)
            throw new UsageException($"--max-memory: {Typed.Quote(text)} is not a size such as 500MB or 4GB.");
        double step = match.Groups[3].Success ? 1024 : 1000;
        int steps = " KMGT".IndexOf(match.Groups[2].Value.ToUpperInvariant(), StringComparison.Ordinal);
        return (long)Math.Min(long.MaxValue / 2, number.ToDouble() * Math.Pow(step, steps));
    }

    [GeneratedRegex(@"^([\d.]+(?:e\d+)?)\s*(?:([KMGT])(i)?)?B?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();

    private SolverMethod Method(ParseResult parsed)
    {
        if (method is null || parsed.GetValue(method) is not { } name)
            return SolverMethod.Auto;
        return Enum.GetValues<SolverMethod>().Single(known => known.Name() == name);
    }
}
