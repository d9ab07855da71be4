using static MarkovSolver.Verification.TwoSpeedFormulas;

namespace MarkovSolver.Verification;

/// <summary>Hübl and Altendorfer, and the sojourn times that they left open.</summary>
internal static class TwoSpeedChecks
{
    private const string Paper = "Hübl, Altendorfer";
    private const string ByChain = "two-speed chain";
    private const string Grid = "λ 0.8, 0.9; d 0 to 0.15, μ_L = λ included; k 0 to 3,000";

    private static readonly Hysteresis[] Simulated = [new(0.8, 0.7, 1.3, 3, 3), new(0.8, 0.6, 1.4, 1, 6)];

    public static IEnumerable<Check> All =>
    [
        AtLevel("(1), (2)", "P(n) / P(0)", k => k + 5, RelativeProbability,
            (exact, n) => Level(exact, n) / Level(exact, 0)),
        OfMeasure("(3)", "P(0)", EmptyProbability, "emptyProbability"),
        AtLevel("(4)", "P(n), n ≤ k", k => k * 2 / 3, Probability, Level),
        AtLevel("(5)", "P(n), n > k", k => k + 4000, Probability, Level),
        OfMeasure("(6)", "share at high speed", HighSpeedFraction, "highSpeedFraction"),
        new(Paper, "Figures 2, 3", "their curves, by (4) and (5)", "hysteresis chain with no gap",
            "8 curves; n 0 to 39", () =>
            from figure in Scenarios.Figures.Take(2)
            from curve in figure.Curves
            from point in Scenarios.JobsInSystem(curve.Queue, 40).Index()
            let closedForm =
                Probability(figure.Lambda, curve.Queue.MuLow, curve.Queue.MuHigh, Scenarios.Threshold, point.Index)
            select new Comparison($"Figure {figure.Figure}, {curve.Name}, n={point.Index}", closedForm, point.Item.Value)),
        new(Paper, "Figures 4, 5", "mean sojourn of a tagged job", "Little's law",
            "10 curves; infinite and K = 25", () =>
            from figure in Scenarios.Figures.Skip(2)
            from curve in figure.Curves
            from capacity in new int?[] { null, 25 }
            let exact = WithCapacity(curve.Queue, capacity).Solve()
            let at = Invariant($"Figure {figure.Figure}, {curve.Name}, K={(object?)capacity ?? "∞"}")
            select new Comparison(at, exact.Sojourn!.Mean.Value, exact["meanInSystem"] / exact["throughput"])),
        new(Paper, "truncation", "error of a finite capacity", "both chains, in fractions",
            "λ 0.9; d 0 to 0.15; K 12 to 400", () =>
            from d in Scenarios.Spreads
            from capacity in new[] { 12, 40, 400 }
            let closedForm = TruncationError(0.9, 1 - d, 1 + d, 12, capacity)
            let raised = (ExactlyEmpty(d, capacity) / ExactlyEmpty(d, null)) - 1
            select new Comparison($"d={d.ToShortString()}, K={capacity}", closedForm, raised.ToWideDouble())),
        Simulate("service level", "share of late jobs", stay => stay.Survival(6), run => run.Late),
        Simulate("tardiness", "mean lateness", stay => stay.MeanExcess(6), run => run.Lateness),
    ];

    private static WideDouble Level(ModelSolution<WideDouble> exact, int jobs) => exact.ProbabilityAt(jobs).Value;

    private static Hysteresis WithCapacity(Hysteresis queue, int? capacity) =>
        new(queue.Lambda, queue.MuLow, queue.MuHigh, queue.SwitchDown, queue.SwitchUp, capacity);

    private static Rational ExactlyEmpty(Rational spread, int? capacity) =>
        new TwoSpeed(0.9, 1 - spread, 1 + spread, 12, capacity).Solve<Rational>()["emptyProbability"];

    private static Check OfMeasure(
        string formula, string subject, Func<Rational, Rational, Rational, int, Real> closedForm, string measure) =>
        AtLevel(
            formula,
            subject,
            _ => 0,
            (lambda, low, high, k, _) => closedForm(lambda, low, high, k),
            (exact, _) => exact[measure]);

    private static Check AtLevel(
        string formula,
        string subject,
        Func<int, int> levelForThreshold,
        Func<Rational, Rational, Rational, int, int, Real> closedForm,
        Func<ModelSolution<WideDouble>, int, WideDouble> route) =>
        new(Paper, formula, subject, ByChain, Grid, () =>
            from lambda in new Rational[] { 0.8, 0.9 }
            from d in Scenarios.Spreads
            from k in new[] { 0, 12, 3000 }
            let n = levelForThreshold(k)
            select new Comparison(
                $"λ={lambda.ToShortString()}, d={d.ToShortString()}, k={k}",
                closedForm(lambda, 1 - d, 1 + d, k, n),
                route(new TwoSpeed(lambda, 1 - d, 1 + d, k).Solve(), n)));

    private static Check Simulate(
        string formula,
        string subject,
        Func<TimeDistribution<WideDouble>, Estimate<WideDouble>> exact,
        Func<(double Late, double Lateness), double> read) =>
        new(Paper, formula, subject, Check.BySimulation, "(k_L, k_H) = (3, 3), (1, 6); l 6", () =>
            from queue in Simulated
            select Comparison.Simulated(
                $"k_L={queue.SwitchDown}, k_H={queue.SwitchUp}",
                exact(queue.Solve().Sojourn!).Value,
                seed: 4,
                random => read(Simulator.Lateness(random, queue, 6))));
}
