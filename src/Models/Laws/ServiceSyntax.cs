namespace MarkovSolver.Models;

/// <summary>Service times as the command line spells them.</summary>
internal static class ServiceSyntax
{
    public const string Forms =
        "exp:MEAN, det:MEAN, erlang:K,MEAN, gamma:SHAPE,MEAN, hyperexp:P1,MEAN1,P2,MEAN2,..., "
        + "uniform:LOW,HIGH, lognormal:MEAN,SD, fit:MEAN,CV, 'ph:INITIAL;ROW;ROW;...' or file:PATH";

    /// <param name="text">The spelling.</param>
    /// <param name="files">Null if no file may be named.</param>
    public static ServiceTime Parse(string text, LawFiles? files)
    {
        var law = new LawText(text, "service", files);
        if (law.Kind == "file" && files is not null)
            return ServiceTime.Observed(files.ReadObservations(law.Rest));
        Rational[][] groups = law.Rows();
        return (law.Kind, groups) switch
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
            ("fit", [[var mean, { Sign: >= 0 } variation]]) => ServiceTime.Fitted(mean, variation * variation),
            ("ph", [var initial, _, ..]) => ServiceTime.PhaseType(initial, groups[1..]),
            _ => throw ServiceTime.Refusal($"'{text}' is not a service time. Write one of {Forms}."),
        };
    }
}
