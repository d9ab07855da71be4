namespace MarkovSolver.Benchmarks;

/// <summary>Ordinary questions at long horizons, which the release refuses.</summary>
internal static class HorizonSuite
{
    private const string Inputs = "tests/Data/numbers/";

    /// <summary>Some true values are known only to 17 digits.</summary>
    private const double Slack = 1e-16;

    private const string Median = "quantiles.0.time";
    private const string Property = "results.0.value";

    /// <summary>Each with the place of its answer in the JSON, and the true value.</summary>
    private static readonly (string Arguments, string Path, Rational Truth)[] Questions =
    [
        ($"passage {Inputs}line.sm --const A=12,B=9 --target full --initial 0 --quantile 0.5", Median,
            Exact("45871.159591675865")),
        ($"passage {Inputs}line.sm --const A=30,B=30 --target full --initial 0 --quantile 0.5", Median,
            Exact("668010381337.67223")),
        ($"check {Inputs}line.sm --const A=30,B=30 --property 'P=? [ F<=1e6 \"full\" ]'", Property,
            Exact("1.0376101385423518e-6")),
        ("transient mm1k --lambda 1 --mu 1 --capacity 2000 --initial 0 --time 1e6 --reward n", "expectedReward",
            Exact("931.05552494335236")),

        // Once the queue has settled, the chance grows as (t − delay) / mean.
        ("check mm1k --lambda 0.5 --mu 1 --capacity 600 --initial 0 --property 'P=? [ F<=1e6 n=600 ]'", Property,
            (1_000_000 - 1192) / Rational.Pow(2, 602)),

        // 1e9 ln 2 + 1e-3, 1, 1e12 ln 2 and 1/e.
        ($"passage {Inputs}stiff.csv --initial Boot --target Dead --quantile 0.5", Median, Exact("693147180.5609453094177")),
        ($"check {Inputs}decay.csv --initial Up --property 'P=? [ F<=1e12 \"Down\" ]'", Property, 1),
        ("solve mm1k --lambda 0.999999999999 --mu 1 --quantile 0.5", "measures.sojournQuantile",
            Exact("693147180559.9453094172")),
        ("solve mm1k --lambda 0.999999999 --mu 1 --lead-time 1e9", "measures.lateProbability", Exact("0.3678794411714423215955")),
    ];

    public static void Run()
    {
        List<Dictionary<string, string>> kept = Manual.KeptRows("horizon");
        string[] columns = ["`markov`", "Answer", "Time", "Release", .. Accuracy.Columns];
        Manual.Table(
            "horizon", 1, columns, Questions.Select(question => Row(question.Arguments, question.Path, question.Truth, kept)));
    }

    /// <summary>The relative bound of one number: its own if it has one, or else the report's.</summary>
    public static WideDouble BoundOf(Run run, string path)
    {
        WideDouble value = run.Number(path);
        if (path != Property)
            return run.Find($"absoluteErrorBounds.{path}") / value ?? run.Bound;
        return run.Find("results.0.relativeErrorBound") ?? run.Number("results.0.absoluteErrorBound") / value;
    }

    private static string[] Row(string question, string path, Rational truth, List<Dictionary<string, string>> kept)
    {
        string title = $"`{question.Replace(Inputs, "")}`";
        string arguments = $"{question} --format json";
        string release = kept.Find(row => row["`markov`"] == title) is { } earlier
            ? earlier["Release"] + Manual.KeptMark
            : TimeCell(Command.Attempt(Settings.Release, arguments));
        Run run = Command.Best(() => Command.Attempt(Command.Markov, arguments), each => each.WallSeconds);
        if (run.Failure is not null)
            return [title, "", TimeCell(run), release, "", ""];

        WideDouble value = run.Number(path);
        var accuracy = new Accuracy(Accuracy.ErrorOf(value, Quad.FromRational(truth)), BoundOf(run, path), Slack);
        return [title, $"{value:G6}", TimeCell(run), release, .. accuracy.Cells];
    }

    private static string TimeCell(Run run) => (run.Failure is null ? "" : "fails after ") + Manual.Time(run.WallSeconds);

    private static Rational Exact(string text) => Rational.Parse(text);
}
