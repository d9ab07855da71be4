using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov solve: the long run of a model or a file.</summary>
internal sealed class SolveCommand : ChainCommand
{
    private readonly Option<string> initial = OptionKit.Text(
        "--initial",
        "STATE",
        "Start of a chain with several closed classes: a state, a set, pairs such as A=0.3,B=0.7, "
        + "or a cohort such as A=900,B=100");

    private readonly Option<bool> returnTimes =
        OptionKit.Flag("--return-times", "Add the mean time between two entries into each state");
    private readonly RewardOptions rewards = new("Reward rates to average");

    public SolveCommand(Context context)
        : base(
            context,
            new("solve", "Find the stationary distribution and measures of a model, a queue such as M/D/10, or a file"),
            SolverSettings.ForBalance,
            "the distribution; or a queue's waits, given a lead time or a quantile")
    {
        static string Example(ModelDeclaration model) => $"solve {model.Name} {model.Example}";
        initial.Recursive = false;
        Complete(
            [initial, .. rewards.All, returnTimes],
            [
                .. BuiltInModels.All.Select(Example),
                "solve M/D/10 --rho 0.8 --lead-time 2",
                "solve E2/H2/4/20 --rho 0.9 --service-scv 4",
                "solve M/G/1 --help",
                "solve chain.csv --states all --format csv",
                "solve chain.csv --reward cost:Down=500 --return-times",
            ],
            model => $"{HelpWithExamples.Measures(model)}\n{HelpWithExamples.Examples(Example(model))}");
    }

    protected override Report Answer<T>(Request request)
    {
        var report = new Report();
        var extras = new SolveExtras(request.Parsed.GetValue(initial), rewards, request.Parsed.GetValue(returnTimes));
        WideDouble summedError = request.Subject.Model is { } model
            ? new ModelReport<T>(request, extras, report).Write(model)
            : new LongRunReport<T>(request, extras, report).Write();
        if (Settings.Tolerance(request.Parsed) is { } tolerance && summedError > tolerance)
        {
            report.Failure =
                $"The error bound is {Printer.Bound(summedError)}, above the --tolerance of {(WideDouble)tolerance}. "
                + "Ask for more with --digits.";
        }

        return report;
    }
}

/// <summary>What 'solve' is asked for besides the distribution.</summary>
internal sealed record SolveExtras(string? Initial, RewardOptions Rewards, bool HasReturnTimes);
