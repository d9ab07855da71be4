using static MarkovSolver.Verification.LatenessFormulas;

namespace MarkovSolver.Verification;

/// <summary>Albana, Hammami and Frein (2017).</summary>
internal static class LatenessChecks
{
    private const string Paper = "Albana, Hammami, Frein";
    private const string ByChain = "M/M/1/K chain";
    private const string ByPassage = "passage time of a tagged job";
    private const string LargeGrid = "ρ 0.1 to 2.5, 1 and 1 + 1e-9 included; K 1 to 100,000";
    private const string SmallGrid = "ρ 0.1 to 2.5, 1 included; K 1 to 60; μl 1 to 400";

    private static readonly Rational Mu = 2;
    private static readonly Rational[] Arrivals = [0.2, 1.8, 2, 2.000000002, 5];

    public static IEnumerable<Check> All =>
    [
        new(Paper, "(1)", "P(k)", ByChain, LargeGrid, () =>
            from queue in Queues(100_000)
            let solution = queue.Solve()
            from k in new[] { 0, Room(queue) / 2, Room(queue) }
            let closedForm = Probability(queue.Lambda, Mu, Room(queue), k)
            select new Comparison($"{At(queue)}, k={k}", closedForm, solution.ProbabilityAt(k).Value)),
        Stationary("(2)", "throughput", "throughput", Throughput),
        Stationary("(3)", "mean number", "meanInSystem", MeanInSystem),
        Timed("(4)", "sojourn distribution", SojournCdf, (stay, l) => stay.Cdf(l)),
        Timed(
            "Lemma 1",
            "density when late",
            (lambda, mu, capacity, l) => LateDensity(lambda, mu, capacity, l, l + 3),
            (stay, l) => stay.Density(l + 3) / stay.Survival(l)),
        new(Paper, "Lemma 2", "tail integral", "passage time through k + 1 stages", "k 0 to 20; μl 1 to 400", () =>
            from k in new[] { 0, 3, 20 }
            let factorial = Enumerable.Range(1, k).Aggregate(Rational.One, (product, i) => product * i)
            from l in LeadTimes
            let longer = Stages(new() { [k + 1] = 1 }).Survival(l)
            select new Comparison($"k={k}, l={l}", TailIntegral(Mu, k, l) / factorial, longer.Value)),
        Timed("Theorem", "lateness of a late job", MeanLatenessIfLate, LatenessIfLate),
        new(Paper, "Theorem", "the same, far out", "mm1k's sums of positives", "ρ 0.1 to 2.5; K 2,000; μl 3,000", () =>
            from lambda in Arrivals
            let solution = new MM1K(lambda, Mu, 2000) { LeadTime = 1500 }.Solve()
            select new Comparison($"λ={lambda}", MeanLatenessIfLate(lambda, Mu, 2000, 1500), solution["meanLatenessIfLate"])),
        new(Paper, "case l = 0", "mean sojourn", ByPassage, "ρ 0.1 to 2.5; K 1 to 60", () =>
            from queue in Queues(60)
            select new Comparison($"{At(queue)}", MeanSojourn(queue.Lambda, Mu, Room(queue)), Stay(queue).Mean.Value)),
        new(Paper, "case K = 1", "1/μ", ByPassage, "ρ 0.1 to 2.5; μl 1 to 400", () =>
            from lambda in Arrivals
            from l in LeadTimes
            let lateness = LatenessIfLate(Stay(new(lambda, Mu, 1)), l)
            select new Comparison($"λ={lambda}, l={l}", MeanLatenessIfLateWithoutQueue(Mu), lateness.Value)),
        new(Paper, "case K → ∞", "1/(μ − λ)", ByPassage + ", K = 400", "ρ 0.1 to 0.8; μl 1, 20", () =>
            from lambda in new Rational[] { 0.2, 1, 1.6 }
            from l in LeadTimes[..2]
            let lateness = LatenessIfLate(Stay(new(lambda, Mu, 400)), l)
            select new Comparison($"λ={lambda}, l={l}", MeanLatenessIfLateWithoutLimit(lambda, Mu), lateness.Value)),
    ];

    private static Rational[] LeadTimes => [0.5, 10, 200];

    private static int Room(MM1K queue) => queue.Capacity!.Value;

    private static string At(MM1K queue) => Invariant($"ρ={(queue.Lambda / Mu).ToShortString()}, K={queue.Capacity}");

    private static IEnumerable<MM1K> Queues(int largest) =>
        from lambda in Arrivals
        from capacity in new[] { 1, 10, largest }
        select new MM1K(lambda, Mu, capacity);

    private static Estimate<WideDouble> LatenessIfLate(TimeDistribution<WideDouble> stay, Rational leadTime) =>
        stay.MeanExcess(leadTime) / stay.Survival(leadTime);

    private static Check Stationary(
        string formula, string subject, string measure, Func<Rational, Rational, int, Real> closedForm) =>
        new(Paper, formula, subject, ByChain, LargeGrid, () =>
            from queue in Queues(100_000)
            select new Comparison($"{At(queue)}", closedForm(queue.Lambda, Mu, Room(queue)), queue.Solve()[measure]));

    private static Check Timed(
        string formula,
        string subject,
        Func<Rational, Rational, int, Rational, Real> closedForm,
        Func<TimeDistribution<WideDouble>, Rational, Estimate<WideDouble>> route) =>
        new(Paper, formula, subject, ByPassage, SmallGrid, () =>
            from queue in Queues(60)
            let stay = Stay(queue)
            from l in LeadTimes
            select new Comparison(
                $"{At(queue)}, l={l}", closedForm(queue.Lambda, Mu, Room(queue), l), route(stay, l).Value));

    /// <summary>An admitted job starts behind those it finds.</summary>
    private static TimeDistribution<WideDouble> Stay(MM1K queue)
    {
        ModelSolution<WideDouble> found = queue.Solve();
        WideDouble admitted = found["throughput"] / queue.Lambda.ToWideDouble();
        return Stages(
            Enumerable.Range(0, Room(queue)).ToDictionary(k => k + 1, k => found.ProbabilityAt(k).Value / admitted));
    }

    /// <summary>The time for a count of services to run down to none.</summary>
    private static TimeDistribution<WideDouble> Stages(Dictionary<int, WideDouble> start) =>
        BirthDeath.Finite(start.Keys.Max(), _ => 0, _ => Mu.ToWideDouble())
            .Passage(left => left == 0)
            .TimeDistribution(start);
}
