using MathNet.Numerics.Integration;

namespace MarkovSolver.Verification;

/// <summary>
/// The classic formulas for queues in Kendall's notation. None of them is how the queue that it meets is solved.
/// </summary>
internal static class KendallChecks
{
    private const string Source = "Classic queues";

    public static IEnumerable<Check> All =>
    [
        new(
            Source,
            "Pollaczek–Khinchine",
            "mean wait of M/G/1",
            "M/G/1/K chain, K = 400",
            "5 laws; ρ 0.3, 0.6",
            PollaczekKhinchine),
        new(Source, "GI/M/1 root", "share that waits", "GI/M/1 solution", "D, E2 and E5 gaps; ρ 0.1, 0.5", Root),
        new(
            Source, "Spitzer", "mean wait of M/D/c", "Wiener–Hopf factors", "c 1 to 100; ρ 0.5, 0.8", Spitzer) { Tolerance =
                1e-11 },
        new(Source, "Barrer", "share that gives up", "sum over the states", "c 1 to 200; ρ 0.5, 1.05", Barrer),
        new(Source, "Little", "mean wait", "integral of the waiting tail", "7 queues; ρ 0.6", Little) { Tolerance = 1e-11 },
        new(
            Source,
            "Erlang-k to D",
            "mean wait, D/M/3 and M/D/1/6",
            "Erlang laws, extrapolated",
            "k 16 to 64; ρ 0.7, 0.9",
            TowardsFixed)
        {
            Tolerance = 1e-4,
            Note = "Extrapolation leaves an error of the order of k⁻³, so 1e-4 is allowed.",
        },
    ];

    private static ModelSolution<WideDouble> Solve(string name, Rational rho, ModelArguments? more = null) =>
        BuiltInModels.Get(name).Create((more ?? new()).With("rho", rho)).Solve();

    private static IEnumerable<Comparison> PollaczekKhinchine() =>
        from law in new[] { "det:1", "erlang:3,1", "gamma:0.8,1", "uniform:0,2", "hyperexp:0.5,0.5,0.5,1.5" }
        from rho in new Rational[] { 0.3, 0.6 }
        let service = ServiceTime.Parse(law)
        let exact = Solve("M/G/1/400", rho, new ModelArguments().With("service", service))["meanWait"]
        select new Comparison($"{law}, ρ={rho.ToShortString()}", rho * service.SecondMoment / (2 * (1 - rho)), exact);

    /// <summary>σ = A*(1 − σ) by plain iteration, which gains a factor of 2 or more in each step at these loads.</summary>
    private static IEnumerable<Comparison> Root()
    {
        static Real Iterate(Rational rho, int stages) => Enumerable.Range(0, 120).Aggregate((Real)0, (root, _) => stages == 0
            ? Real.Exp((root - 1) / rho)
            : Real.WholePower(1 / (1 + ((1 - root) / (rho * stages))), stages));
        return from stages in new[] { 0, 2, 5 }
               from rho in new Rational[] { 0.1, 0.5 }
               let name = stages == 0 ? "D/M/1" : Invariant($"E{stages}/M/1")
               select new Comparison(
                   $"{name}, ρ={rho.ToShortString()}", Iterate(rho, stages), Solve(name, rho)["waitProbability"]);
    }

    /// <summary>λW = Σ E[max(Aₙ − nc, 0)] / n, for the arrivals Aₙ in n service times.</summary>
    private static IEnumerable<Comparison> Spitzer()
    {
        static WideDouble Excess(Rational mean, int level)
        {
            var poisson = new PoissonTerms<WideDouble>(mean);
            (WideDouble term, WideDouble sum) = (poisson.First, 0);
            for (int count = 0; count <= level || term * count > 1e-18 * sum; term = poisson.Next(term, count++))
                sum += term * Math.Max(count - level, 0);
            return sum;
        }

        static WideDouble Wait(Rational rho, int servers) =>
            Summation<WideDouble>.Of(
                [.. Enumerable.Range(1, (1500 / servers) + 5).Select(n => Excess(rho * servers * n, n * servers) / n)])
            / (rho * servers).ToWideDouble();
        return from servers in new[] { 1, 10, 100 }
               from rho in new Rational[] { 0.5, 0.8 }
               let exact = Solve(Invariant($"M/D/{servers}"), rho)["meanWait"]
               select new Comparison(Invariant($"c={servers}, ρ={rho.ToShortString()}"), Wait(rho, servers), exact);
    }

    private static IEnumerable<Comparison> Barrer()
    {
        static Real Abandoning(Rational rho, int servers, Rational patience)
        {
            Real decay = Real.Exp(-servers * (1 - rho) * patience);
            return decay / ((1 / ErlangFormulas.Loss(rho * servers, servers)) - 1 + ((1 - (rho * decay)) / (1 - rho)));
        }

        return from servers in new[] { 1, 10, 200 }
               from rho in new Rational[] { 0.5, 1.05 }
               let exact =
                   Solve(Invariant($"M/M/{servers}"), rho, new ModelArguments().With("patience", ServiceTime.Deterministic(0.5)))
               select new Comparison(
                   $"c={servers}, ρ={rho.ToShortString()}", Abandoning(rho, servers, 0.5), exact["abandonProbability"]);
    }

    /// <summary>By Gauss's rule on each service time, since a fixed service leaves a kink at the end of each.</summary>
    private static IEnumerable<Comparison> Little()
    {
        static Comparison Of(string name)
        {
            ModelSolution<WideDouble> solution = Solve(name, 0.6);
            double Tail(double time) => solution.Wait!.Survival(time).Value.ToDouble();
            double integral = 0;
            for (int start = 0; Tail(start) > 1e-15 * integral; start++)
                integral += GaussLegendreRule.Integrate(Tail, start, start + 1, order: 14);
            return new(name, integral, solution["meanInQueue"] / solution["throughput"]);
        }

        return new[] { "M/E2/3", "E2/E2/2/8", "M/D/3", "E2/D/2", "M/D/1/5", "D/M/2", "D/M/2/6" }.Select(Of);
    }

    private static IEnumerable<Comparison> TowardsFixed()
    {
        static WideDouble Wait(string queue, string law, Rational rho) =>
            Solve(queue.Replace("D", law, StringComparison.Ordinal), rho)["meanWait"];
        return from queue in new[] { "D/M/3", "M/D/1/6" }
               from rho in new Rational[] { 0.7, 0.9 }
               let limit = ((8 * Wait(queue, "E64", rho)) - (6 * Wait(queue, "E32", rho)) + Wait(queue, "E16", rho)) / 3
               select new Comparison($"{queue}, ρ={rho.ToShortString()}", limit, Wait(queue, "D", rho));
    }
}
