namespace MarkovSolver.Verification;

/// <summary>Erlang's formulas, against the M/M/c chain.</summary>
internal static class ErlangChecks
{
    private static readonly (Rational Load, int Servers)[] Points =
        [(0.5, 1), (7, 10), (190, 200), (1000, 10_000), (9950, 10_000)];

    public static IEnumerable<Check> All =>
    [
        Against("B", "share lost", ErlangFormulas.Loss, (a, c) => new(a, 1, c, capacity: c), "blockingProbability"),
        Against(
            "C",
            "share that waits over 0.2/μ",
            (a, c) => ErlangFormulas.LongWait(a, c, 0.2),
            (a, c) => new(a, 1, c) { LeadTime = 0.2 },
            "longWaitProbability"),
        Against(
            "A", "Poisson law when θ = μ", (a, _) => Real.Exp(-a), (a, c) => new(a, 1, c, abandonRate: 1), "emptyProbability"),
    ];

    private static Check Against(
        string formula, string subject, Func<Rational, int, Real> closedForm, Func<Rational, int, MMC> queue,
        string measure) =>
        new("Erlang", formula, subject, "M/M/c chain", "c 1 to 10,000; load 10% to 99.5%", () =>
            from at in Points
            let exact = queue(at.Load, at.Servers).Solve()[measure]
            select new Comparison($"a={at.Load}, c={at.Servers}", closedForm(at.Load, at.Servers), exact));
}
