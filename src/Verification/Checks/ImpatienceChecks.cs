using System.Numerics;
using MathNet.Numerics.RootFinding;
using static MarkovSolver.Verification.ImpatienceApproximations;
using static MarkovSolver.Verification.ImpatienceFormulas;

namespace MarkovSolver.Verification;

/// <summary>Cosmetatos and Prastacos (1985).</summary>
internal static class ImpatienceChecks
{
    private const string Paper = "Cosmetatos, Prastacos";
    private const string ByErlang = "E_k/M/1 chain";
    private const string ErlangGrid = "ρ 0.3 to 2.5, 1 included; k 1 to 200; m_q 0 to 7";
    private const string Rejection = "rejectionProbability";

    private static readonly Rational[] Loads = [0.3, 0.9, 0.999999, 1, 1.3, 2.5];
    private static readonly (Rational Rho, int M)[] SimulatedPoints = [(0.8, 2), (1, 3), (1.5, 4)];
    private static readonly (Rational Rho, Rational M)[] MisprintedCells = [(0.3, 3), (0.4, 4)];

    public static IEnumerable<Check> All =>
    [
        .. Simulations,
        .. ExactResults,
        .. PaperFormula.All.Where(approximation => approximation.Number < 21).Select(Report),
        new(Paper, "(15), (19)", "the two forms of f agree", "each other", "ρ 0.7 to 2.5; k 2, 9; m_q 1, 3", () =>
            from rho in Loads.Skip(1).Prepend(0.7)
            from k in new[] { 2, 9 }
            from wait in new[] { 1, 3 }
            let shifted = ShiftedWeight(rho, k, wait).ToWideDouble()
            select new Comparison($"ρ={rho}, k={k}, m_q={wait}", Weight(rho, k, wait), shifted)),
        TableOne(DM1Rejection),
        AgainstErlang("(21)", "Q of E_k/M/1 (Finch)", "meanWait", FinchFormulas.MeanWait),
        .. PaperFormula.All.Where(approximation => approximation.Number > 21).Select(Report),
        .. Costs,
    ];

    private static IEnumerable<Check> Simulations =>
    [
        Simulated("(1)", "U from W, in D/M/1;m", seed: 1, isRegular: true, RegularUtilization, run => run.Busy) with
        {
            Note = "U is all the busy time, not only that spent on customers who complete service, as the text has it.",
        },
        Simulated(
            "(2)", "W of M/M/1;m", seed: 2, isRegular: false, (rho, m) => MM1Rejection(rho, m), run => run.Rejected),
        Simulated("(3), (4)", "W from the D/M/1;m chain", seed: 3, isRegular: true, Regular, run => run.Rejected),
    ];

    private static IEnumerable<Check> ExactResults =>
    [
        AgainstErlang("(5)", "U of E_k/M/1 (Finch)", "utilization", FinchFormulas.Utilization),
        new(Paper, "(6), (7)", "Finch's roots and weights", "sum of the weights, from the chain's W",
            "ρ 0.5, 2; k 2 to 30; m_q 0.5", () =>
            from rho in new Rational[] { 0.5, 2 }
            from k in new[] { 2, 5, 30 }
            let weights = FinchFormulas.Roots(rho, k).Select(root => FinchFormulas.Weight(rho, k, 0.5, root))
            let fromChain = (1 / Erlang(rho, k, 0.5)[Rejection]) + (rho / (1 - rho)).ToWideDouble()
            select new Comparison(Invariant($"ρ={rho}, k={k}"), weights.Aggregate(Complex.Add).Real, fromChain)),
        AgainstErlang("(8)", "W of E_k/M/1 (Finch)", Rejection, FinchFormulas.Rejection),
        new(Paper, "(9)", "m_q = m − ρ, in (10) for (2)", "(2)", "ρ 0.3 to 2.5; m 3, 8", () =>
            from rho in Loads
            from m in new[] { 3, 8 }
            let wait = MaxWait(rho, m, WaitConversion.MeanService)
            select new Comparison($"ρ={rho}, m={m}", BarrerRejection(rho, wait), MM1Rejection(rho, m).ToWideDouble()))
        {
            IsApproximation = true,
        },
        new(Paper, "(10)", "W of M/M/1;m_q (Barrer)", ByErlang + ", k = 1",
            "ρ 0.3 to 2.5, 1 included; m_q 0 to 300", () =>
            from rho in Loads
            from wait in new[] { 0, 2, 300 }
            select new Comparison($"ρ={rho}, m_q={wait}", BarrerRejection(rho, wait), Erlang(rho, 1, wait)[Rejection])),
        new(Paper, "(11)", "the m_q that makes (2) a W", ByErlang + ", k = 1", "ρ 0.3 to 2.5, 1 included; m 3, 8", () =>
            from rho in Loads
            from m in new[] { 3, 8 }
            let wait = Rational.Parse(MaxWait(rho, m, WaitConversion.EqualRejection).ToString(25))
            select new Comparison($"ρ={rho}, m={m}", MM1Rejection(rho, m), Erlang(rho, 1, wait)[Rejection])),
        new(Paper, "(12)", "W where nobody waits", ByErlang + ", m_q = 0", "ρ 0.3 to 2.5; k 1 to 200", () =>
            from rho in Loads
            from k in new[] { 1, 4, 200 }
            select new Comparison($"ρ={rho}, k={k}", WeightedRejection(rho, k, 1), Erlang(rho, k, 0)[Rejection])),
        new(Paper, "(13), (13a)", "U from the weight f", ByErlang, "ρ 0.3 to 2.5; k 1, 4; m_q 2", () =>
            from rho in Loads
            from k in new[] { 1, 4 }
            let weight = new GridPoint(rho, k, 2, default, new Work()).Weight()
            select new Comparison($"ρ={rho}, k={k}", WeightedUtilization(rho, k, weight), Erlang(rho, k, 2)["utilization"])),
    ];

    private static IEnumerable<Check> Costs =>
    [
        new(Paper, "(25)", "cost at ρ = 1", ByErlang + ", k = 2000", "m_q 1 to 9; c_w/c_q 1, 70", () =>
            from wait in new[] { 1, 3, 9 }
            let exact = Erlang(1, 2000, wait)
            from ratio in new[] { 1, 70 }
            let cost = exact["meanWait"] + (ratio * exact[Rejection])
            select new Comparison($"m_q={wait}, c_w/c_q={ratio}", Cost(wait, 1, ratio), cost))
        {
            IsApproximation = true,
        },
        new(Paper, "(26)", "slope of (25)", "central difference of (25)", "m_q 1 to 9; c_w/c_q 0.5, 70", () =>
            from wait in new Rational[] { 1, 3, 9 }
            from ratio in new Rational[] { 0.5, 70 }
            let step = Rational.Pow(10, -20)
            let slope = (Cost(wait + step, 1, ratio) - Cost(wait - step, 1, ratio)) / (2 * step)
            select new Comparison($"m_q={wait}, c_w/c_q={ratio}", CostSlope(wait, 1, ratio), slope.ToWideDouble())),
        new(Paper, "(27)", "the m_q that minimises (25)", "Brent's method on (26)", "c_w/c_q 2 to 500", () =>
            from ratio in new[] { 2, 70, 500 }
            let root = Brent.FindRoot(wait => CostSlope(wait, 1, ratio).ToDouble(), 0, 100, 1e-14)
            select new Comparison($"c_w/c_q={ratio}", BestMaxWait(1, ratio), root)),
        new(Paper, "example", "6% gives m_q = 7, Q = 3.22", "the printed figures", "W = 0.06", () =>
        [
            new Comparison($"m_q", MaxWaitFor(0.06), 7),
            new Comparison("Q", RegularHeavyTrafficWait(MaxWaitFor(0.06)).ToWideDouble(), 3.22, 0.005),
            new Comparison("m_q for c_w/c_q = 70", BestMaxWait(1, 70).ToWideDouble(), 7, 0.5),
        ]),
    ];

    /// <summary>
    /// The error of a formula for (20), rounded to two decimals, must be each printed cell but the two misprints.
    /// </summary>
    public static Check TableOne(Func<Rational, Rational, WaitConversion, Real> formula) =>
        new(Paper, "Table I", "errors of (20), in points", "the printed cells, to their two decimals", "43 of the 45 cells", () =>
            from cell in new ErrorTable().Cells()
            where !MisprintedCells.Contains((cell.Rho, cell.M))
            let error = 100 * (formula(cell.Rho, cell.M, WaitConversion.MeanService) - cell.Exact).ToDouble()
            let printed = Rational.Parse(cell.Printed!).ToWideDouble()
            select new Comparison(Invariant($"ρ={cell.Rho.ToShortString()}, m={cell.M}"), Math.Round(error, 2), printed))
        {
            Note = "The other two cells of Table I, (ρ, m) = (0.3, 3) and (0.4, 4), are printed as -0.00 and round to -0.01.",
        };

    private static Real Regular(Rational rho, int m) => Real.Measure(new DM1(rho, m), Rejection, new Work());

    private static Real RegularUtilization(Rational rho, int m) => Utilization(rho, Regular(rho, m));

    private static ModelSolution<WideDouble> Erlang(Rational rho, int stages, Rational wait) =>
        new EkM1(rho, stages, wait).Solve();

    private static Check Simulated(
        string formula,
        string subject,
        int seed,
        bool isRegular,
        Func<Rational, int, Real> value,
        Func<(double Rejected, double Busy), double> read) =>
        new(Paper, formula, subject, Check.BySimulation, "(ρ, m) = (0.8, 2), (1, 3), (1.5, 4)", () =>
            from at in SimulatedPoints
            select Comparison.Simulated(
                $"ρ={at.Rho}, m={at.M}",
                value(at.Rho, at.M).ToWideDouble(),
                seed,
                random => read(Simulator.LimitedStay(random, at.Rho.ToDouble(), at.M, isRegular))));

    private static Check AgainstErlang(
        string formula, string subject, string measure, Func<Rational, int, Rational, WideDouble> finch) =>
        new(Paper, formula, subject, ByErlang, ErlangGrid, () =>
            from rho in Loads
            from point in new (int K, Rational Wait)[] { (1, 2), (3, 0), (4, 1), (16, 7), (200, 2.5) }
            let at = Invariant($"ρ={rho}, k={point.K}, m_q={point.Wait}")
            select new Comparison(at, finch(rho, point.K, point.Wait), Erlang(rho, point.K, point.Wait)[measure]));

    private static Check Report(PaperFormula approximation)
    {
        bool hasLimits = approximation.M.Count > 1;
        List<string> grid = [Span("ρ", approximation.Rho)];
        if (approximation.Stages is { } stages)
            grid.Add(Span("k", [.. stages.Select(k => (Rational)k)]));
        if (hasLimits)
            grid.Add(Span(approximation.Limit, approximation.M));
        string At(ErrorCell cell) =>
            $"ρ={cell.Rho.ToShortString()}"
            + (cell.Stages is null ? "" : Invariant($", k={cell.Stages}"))
            + (hasLimits ? $", {approximation.Limit}={cell.M}" : "");

        string number = Invariant($"({approximation.Number})");
        return new(Paper, number, approximation.Subject, approximation.Route, string.Join("; ", grid), () =>
            from cell in new ErrorTable { Formula = approximation.Number }.Cells()
            select new Comparison(At(cell), cell.Approximation.ToWideDouble(), cell.Exact.ToWideDouble()))
        {
            IsApproximation = true,
        };
    }

    private static string Span(string name, IReadOnlyList<Rational> values) =>
        $"{name} {values[0].ToShortString()}" + (values.Count == 1 ? "" : $" to {values[^1].ToShortString()}");
}
