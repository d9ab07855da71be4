using static MarkovSolver.Verification.NPolicyFormulas;

namespace MarkovSolver.Verification;

/// <summary>
/// M/G/1 under an N-policy. The routes sum or solve the chains state by state, and never use the moments that the formulas do.
/// </summary>
internal static class NPolicyChecks
{
    private const string Paper = "N-policy (Yadin, Naor)";

    /// <summary>At these loads, what lies beyond is far below the tolerance.</summary>
    private const int Top = 300;

    private static readonly Rational Lambda = 2;
    private static readonly Rational Holding = 1.5;

    private static readonly string[] Spellings =
    [
        "exp:0.25", "det:0.25", "erlang:3,0.25", "gamma:0.5,0.25", "hyperexp:0.25,0.4,0.75,0.2",
        "uniform:0.1,0.4", "lognormal:0.25,0.1", "ph:1,0;-8,4;0,-4",
    ];

    private static readonly (string Name, ServiceTime Law)[] Services =
    [
        .. Spellings.Select(text => (text, ServiceTime.Parse(text))),
        ("observed", ServiceTime.Observed([0.1, 0.1, 0.2, 0.6])),
    ];

    public static IEnumerable<Check> All =>
    [
        Embedded("(5.6.1), (5.6.2)", "T(q)", TimeToClear, (service, _) => service.Mean),
        Embedded("(5.6.3)", "V(q), from U(q)", CostToClear, (service, q) => ServiceCost(Lambda, service, q, Holding)),
        InStages("(5.6.5)", "T(q)", TimeToClear, _ => 1),
        InStages("(5.6.6)", "V(q)", CostToClear, jobs => Holding * jobs),
        new(Paper, "W(q)", "cost of the build-up", "passage in a pure birth chain", "q 1 to 50", () =>
            from q in new[] { 1, 2, 50 }
            let births = BirthDeath.Finite(q, _ => Lambda.ToWideDouble(), _ => 0)
            let gathered = births.Passage(jobs => jobs == q).Reward(jobs => (Holding * jobs).ToWideDouble())
            select new Comparison($"q={q}", BuildUpCost(Lambda, q, Holding), gathered[0])),
        Summed(
            "C(N)",
            "mean cycle",
            (service, n) => CycleLength(Lambda, service, n),
            (empty, _) => 1 / (Lambda.ToWideDouble() * empty)),
        Summed(
            "(5.6.4)",
            "cost rate",
            (service, n) => CostRate(Lambda, service, n, Holding, 20),
            (empty, mean) => (Holding.ToWideDouble() * mean) + (20 * Lambda.ToWideDouble() * empty)),
        Summed(
            "Pollaczek–Khinchine",
            "mean number",
            (service, n) => PollaczekKhinchine(Lambda, service) + new Rational(n - 1, 2),
            (_, mean) => mean),
        new(Paper, "N*", "the best whole N", "search over the n-policy model", "K/h 0 to 2,000", () =>
            from setup in new Rational[] { 0, 3.1, 9.2, 300, 3000 }
            let law = Services[1].Law
            let cheapest = Enumerable.Range(1, 200).MinBy(n => ExactCost(law, n, setup))
            select new Comparison($"K={setup.ToShortString()}", BestN(Lambda, law, Holding, setup), cheapest)),
    ];

    private static Rational TimeToClear(ServiceTime service, int jobs) => ClearingTime(Lambda, service, jobs);

    private static Rational CostToClear(ServiceTime service, int jobs) => ClearingCost(Lambda, service, jobs, Holding);

    private static Rational ExactCost(ServiceTime service, int n, Rational setup) =>
        new NPolicy(Lambda, service, n) { HoldingCost = Holding, SetupCost = setup }.Solve<Rational>()["costRate"];

    private static string Grid(string rest) => Invariant($"{Services.Length} service laws at ρ = 0.5; {rest}");

    private static Check Embedded(
        string formula, string subject, Func<ServiceTime, int, Rational> closedForm,
        Func<ServiceTime, int, Rational> perService) =>
        new(Paper, formula, subject, "passage in the embedded chain", Grid("q 1 to 20"), () =>
            from service in Services
            let chain = SkipFree.Downward<WideDouble>(Top, service.Law.Arrivals(Lambda))
            let gathered = chain.Passage(jobs => jobs == 0).Reward(jobs => perService(service.Law, jobs).ToWideDouble())
            from q in new[] { 1, 5, 20 }
            select new Comparison($"{service.Name}, q={q}", closedForm(service.Law, q), gathered[q]));

    /// <summary>With Erlang service the queue is a CTMC on the stages of work left.</summary>
    private static Check InStages(
        string formula, string subject, Func<ServiceTime, int, Rational> closedForm, Func<int, Rational> rate) =>
        new(Paper, formula, subject, "passage in the M/E_k/1 CTMC", "k 1, 3 at ρ = 0.5; q 1 to 20", () =>
            from k in new[] { 1, 3 }
            let chain = Ctmc.Explore(0, (left, to) =>
            {
                to.Add(left + k, left + k <= k * Top ? Lambda.ToWideDouble() : 0);
                to.Add(left - 1, left > 0 ? 4 * k : 0);
            })
            let gathered = chain.Passage(left => left == 0).Reward(left => rate((left + k - 1) / k).ToWideDouble())
            from q in new[] { 1, 5, 20 }
            select new Comparison($"k={k}, q={q}", closedForm(ServiceTime.Erlang(k, 0.25), q), gathered[q * k]));

    private static Check Summed(
        string formula,
        string subject,
        Func<ServiceTime, int, Rational> closedForm,
        Func<WideDouble, WideDouble, WideDouble> fromEmptyAndMean) =>
        new(Paper, formula, subject, "sum over the embedded chain", Grid("N 1, 12"), () =>
            from service in Services
            from n in new[] { 1, 12 }
            let arrivals = service.Law.Arrivals(Lambda)
            let steady = SkipFree.Downward<WideDouble>(Top, arrivals, arrivals.Shift(n - 1)).Stationary()
            let summed = fromEmptyAndMean(steady[0], steady.Expect(jobs => jobs))
            select new Comparison($"{service.Name}, N={n}", closedForm(service.Law, n), summed));
}
