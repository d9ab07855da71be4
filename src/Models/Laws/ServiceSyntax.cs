namespace MarkovSolver.Models;

/// <summary>Service times as the command line spells them.</summary>
internal static class ServiceSyntax
{
    public const string Forms =
        "exp:MEAN, det:MEAN, erlang:K,MEAN, gamma:SHAPE,MEAN, hyperexp:P1,MEAN1,P2,MEAN2,..., "
        + "uniform:LOW,HIGH, lognormal:MEAN,SD, 'ph:INITIAL;ROW;ROW;...' or file:PATH";

    /// <param name="text">The spelling.</param>
    /// <param name="readTimes">Reads the observed times in a file, if files may be named.</param>
    public static ServiceTime Parse(string text, Func<string, IEnumerable<Rational>>? readTimes)
    {
        ArgumentNullException.ThrowIfNull(text);
        int colon = text.IndexOf(':', StringComparison.Ordinal);
        string kind = colon < 0 ? "" : text[..colon].Trim().ToLowerInvariant();
        string rest = text[(colon + 1)..];
        if (kind == "file" && readTimes is not null)
            return ServiceTime.Observed(readTimes(rest));
        Rational[][] groups = kind is "" or "file" ? [] : [.. rest.Split(';').Select(Numbers)];
        return (kind, groups) switch
        {
            ("exp", [[var mean]]) => ServiceTime.Exponential(mean),
            ("det", [[var time]]) => ServiceTime.Deterministic(time),
            ("erlang", [[{ IsInteger: true } stages, var mean]]) => ServiceTime.Gamma(stages, mean),
            ("erlang", [[_, _]]) => throw ServiceTime.Refusal(
                "An Erlang law has a whole number of stages. Use gamma:SHAPE,MEAN for any other shape."),
            ("gamma", [[var shape, var mean]]) => ServiceTime.Gamma(shape, mean),
            ("hyperexp", [var pairs]) when pairs.Length % 2 == 0 =>
                ServiceTime.Hyperexponential(pairs.Chunk(2).Select(pair => (pair[0], pair[1]))),
            ("uniform", [[var low, var high]]) => ServiceTime.Uniform(low, high),
            ("lognormal", [[var mean, var deviation]]) => ServiceTime.Lognormal(mean, deviation),
            ("ph", [var initial, _, ..]) => ServiceTime.PhaseType(initial, groups[1..]),
            _ => throw ServiceTime.Refusal($"'{text}' is not a service time. Write one of {Forms}."),
        };
    }

    private static Rational[] Numbers(string list) => [.. list.Split(',').Select(Number)];

    private static Rational Number(string text) => Rational.TryParse(text, out Rational value)
        ? value
        : throw ServiceTime.Refusal($"'{text}' is not a number such as 0.9, 9e-1 or 9/10.");
}
