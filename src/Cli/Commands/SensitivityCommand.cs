using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov sensitivity: which rates a long-run measure depends on.</summary>
internal sealed class SensitivityCommand : ChainCommand
{
    private readonly Option<string> target =
        OptionKit.Text("--target", "STATES", "The measure is the long-run probability of these states");

    private readonly Option<string> reward = OptionKit.Text(
        "--reward", "REWARD",
        "The measure is the long-run mean of these rates: pairs such as A=1,B=-2, a file, a reward structure, or an expression");

    public SensitivityCommand(Context context)
        : base(
            context,
            new("sensitivity", "Find the derivative of a long-run measure with respect to each rate"),
            SolverSettings.ForPassage) =>
        Complete([target, reward], ["sensitivity chain.csv --target Down"], FiniteExample("--reward n"));

    protected override Report Answer<T>(Request request)
    {
        string? states = request.Parsed.GetValue(target);
        string? rates = request.Parsed.GetValue(reward);
        if ((states is null) == (rates is null))
            throw new UsageException("Name the measure with either --target STATES or --reward REWARD.");
        var loaded = new LoadedChain<T>(request);
        var report = new Report();
        IReadOnlyList<Rational> measure = states is null ? Rates(loaded, rates!, report) : Indicator(loaded, states);
        Sensitivity<int, T> found = loaded.Chain.Sensitivity(measure, request.Work.Options, request.Work.Cancellation);
        IEnumerable<RateEffect<T>> listed = Listed(found, loaded.Chain.StateCount, request.States, report);

        Printer printer = request.Printer;
        Cell value = printer.Number(new Bounded<T>(found.Value, found.ValueErrorBound));
        bool isCtmc = loaded.Chain.Kind == ChainKind.Ctmc;
        Cell[] Row(RateEffect<T> effect)
        {
            Cell derivative = printer.NumberBesideBound(effect.Derivative);
            Cell elasticity = effect.Elasticity is { } relative ? printer.Number(relative) : default;
            Cell bound = Printer.BoundCell(derivative.AbsoluteErrorBound);
            return [loaded.Name(effect.From), loaded.Name(effect.To), printer.Number(effect.Rate), derivative, elasticity, bound];
        }

        var table = new Table(
            ["from", "to", isCtmc ? "rate" : "probability", "derivative", "elasticity", "absoluteErrorBound"],
            listed.Select(Row));
        report.Heading.Add($"{loaded.Title}. The measure is {value.Text}.");
        report.Heading.Add(
            "The elasticity is its relative change for a relative change of one "
            + (isCtmc ? "rate." : "probability, at the cost of staying put."));
        report.Tables.Add(table);
        report.Json.Add("stateCount", loaded.Chain.StateCount);
        report.Json.Add("method", found.Method.Name());
        report.StateAccuracy(new(printer, value.ComputedErrorBound < 1e-6 ? 10 * value.ComputedErrorBound : 0));
        report.Json.Add("value", value);
        report.Json.Add("valueErrorBound", Printer.BoundCell(value.AbsoluteErrorBound));
        report.Json.Nest("derivatives", table);
        return report;
    }

    /// <summary>Given states list the transitions out of them; otherwise the most influential come first.</summary>
    private static IEnumerable<RateEffect<T>> Listed<T>(
        Sensitivity<int, T> found, int stateCount, StateSelection selection, Report report)
        where T : struct, IScalar<T>
    {
        if (selection.IsAll)
            return Enumerable.Range(0, stateCount).SelectMany(found.Effects);
        if (selection.IsGiven)
            return selection.Pick(stateCount, () => [], report).Distinct().Order().SelectMany(state => found.Effects((int)state));
        IReadOnlyList<RateEffect<T>> largest = found.LargestEffects(selection.Most + 1);
        if (largest.Count > selection.Most)
        {
            report.Footer.Add(Invariant(
                $"The {selection.Most} transitions with the largest elasticities are listed; --states all lists every one."));
        }

        return largest.Take(selection.Most);
    }

    private IReadOnlyList<Rational> Rates<T>(LoadedChain<T> loaded, string text, Report report) where T : struct, IScalar<T>
    {
        IReadOnlyList<NamedReward> rewards = loaded.Text.Rewards(text, reward.Name);
        if (rewards.Count > 1)
        {
            string names = string.Join(", ", rewards.Select(item => item.Name));
            report.Notes.Add($"Of the rewards {names}, the last is taken. NAME:FILE chooses another.");
        }

        return rewards[^1].Rates;
    }

    private Rational[] Indicator<T>(LoadedChain<T> loaded, string text) where T : struct, IScalar<T> =>
        Array.ConvertAll(loaded.Mark(loaded.Text.States(text, target.Name)), isMarked => isMarked ? Rational.One : Rational.Zero);
}
