using static MarkovSolver.Verification.RealMath;

namespace MarkovSolver.Verification;

/// <summary>
/// The approximations that come with the library. In their formulas ρ is the load per server, a and s are the squared
/// coefficients of variation of gaps and services, and WM, WD and DM are the mean waits of M/M/c, M/D/c and D/M/c.
/// </summary>
public static class Approximations
{
    private const string Paper = "Cosmetatos and Prastacos (1985)";

    /// <summary>All of them.</summary>
    public static IReadOnlyList<Approximation> All { get; } =
    [
        Wait("kingman", "Kingman", "GI/G/1", OneServer, "ρ(a + s)/(2(1 − ρ))", wait => wait.Kingman()),
        Wait("kingman-bound", "Kingman", "GI/G/1", OneServer, "(a + ρ²s)/(2ρ(1 − ρ))", wait => wait.KingmanBound()),
        Wait("daley-bound", "Daley", "GI/G/1", OneServer, "((2 − ρ)a + ρs)/(2(1 − ρ))", wait => wait.DaleyBound()),
        Wait("marchal", "Marchal", "GI/G/1", OneServer, "ρ(1 + s)/(2(1 − ρ)) · (a + ρ²s)/(1 + ρ²s)", wait => wait.Marchal()),
        Wait(
            "kraemer-langenbach-belz", "Krämer and Langenbach-Belz", "GI/G/1", OneServer,
            "kingman · exp(−2(1 − ρ)(1 − a)²/(3ρ(a + s))), or for a > 1, exp(−(1 − ρ)(a − 1)/(a + 4s))",
            wait => wait.KraemerLangenbachBelz()),
        Wait(
            "allen-cunneen", "Allen and Cunneen; Lee and Longton", "GI/G/c", _ => true, "WM(a + s)/2",
            wait => wait.AllenCunneen()),
        Wait(
            "sakasegawa", "Sakasegawa", "GI/G/c", _ => true, "(a + s)/2 · ρ^(√(2c + 2) − 1)/(c(1 − ρ))",
            wait => wait.Sakasegawa()),
        Wait(
            "cosmetatos", "Cosmetatos", "M/G/c, D/M/c",
            queue => queue.Arrivals.IsPoisson || IsDMC(queue),
            "WM(s + (1 − s)(1 + γ)/2), with γ = (1 − ρ)(c − 1)(√(4 + 5c) − 2)/(16cρ)", wait => wait.Cosmetatos()),
        Wait(
            "boxma-cohen-huffels", "Boxma, Cohen and Huffels", "M/G/c", queue => queue.Arrivals.IsPoisson,
            "(1 + s)/(2J/WM + (1 − J)/WD), with J from the residual service time", wait => wait.BoxmaCohenHuffels(),
            isExactFor: IsMDC),
        Wait(
            "kimura", "Kimura", "GI/G/c with a ≤ 1", queue => queue.ArrivalScv <= 1,
            "(a + s)/((1 − a)/DM + (1 − s)/WD + 2(a + s − 1)/WM)", wait => wait.Kimura(),
            isExactFor: queue => IsMDC(queue) || IsDMC(queue)),
        Wait("whitt", "Whitt (1993)", "GI/G/c", _ => true, "WM(a + s)/2, times a factor of ρ, c, a and s", wait => wait.Whitt()),
        new("halfin-whitt", at => HalfinWhitt(at["rho"], at["c"]))
        {
            Source = "Halfin and Whitt",
            Formula = "1/(1 + βΦ(β)/φ(β)), with β = (1 − ρ)√c",
            Measures = ["waitProbability", "allBusyProbability"],
            Domain = "M/M/c",
            IsMadeFor = at => at.KnownFacts is { IsDelay: true, Arrivals.IsPoisson: true, Service.IsExponential: true },
        },
        Loss(
            "smith", "Smith", "M/G/1/K", queue => queue.Arrivals.IsPoisson,
            "(ρ − 1)ρ^((d − 2 + 2K)/d)/(ρ^(2(d − 1 + K)/d) − 1), with d = 2 + √ρ(s − 1)", Smith),
        Loss(
            "gelenbe", "Gelenbe", "GI/G/1/K", _ => true,
            "ρ(1 − ρ)e/(1 − ρ²e), with e = exp(−2(1 − ρ)(K − 1)/(ρa + s))", Gelenbe),
        Impatience(16, "rejectionProbability", "ekm1", at => at.Model is EkM1, at =>
            ImpatienceApproximations.OneRootRejection(at["rho"], Stages(at), at["max-wait"])),
        Impatience(18, "rejectionProbability", "ekm1 at ρ = 1", IsCritical, at =>
            ImpatienceApproximations.HeavyTrafficRejection(Stages(at), at["max-wait"])),
        Impatience(20, "rejectionProbability", "dm1", at => at.Model is DM1, at =>
            ImpatienceApproximations.DM1Rejection(at["rho"], at["m"])),
        Impatience(22, "meanWait", "ekm1 at ρ = 1", IsCritical, at =>
            ImpatienceApproximations.HeavyTrafficWait(Stages(at), at["max-wait"])),
        Impatience(23, "meanWait", "ekm1 at ρ = 1, from 100 stages", at => IsCritical(at) && Stages(at) >= 100, at =>
            ImpatienceApproximations.RegularHeavyTrafficWait(at["max-wait"])),
        Impatience(24, "rejectionProbability", "dm1 at ρ = 1", at => at.Model is DM1 && at["rho"] == 1, at =>
            ImpatienceApproximations.RegularHeavyTrafficRejection(at.Model is EkM1 ? at["max-wait"] : at["m"] - 1)),
    ];

    /// <summary>The one with this name.</summary>
    /// <exception cref="ModelParameterException">There is none.</exception>
    public static Approximation Get(string name) =>
        All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ModelParameterException(
            $"There is no {{approximation}} {Source.Quote(name)}. There are {string.Join(", ", All)}.");

    /// <summary>Those that give the measure, and were made for every valid point of a grid.</summary>
    /// <exception cref="ModelParameterException">No point is a valid model.</exception>
    public static IReadOnlyList<Approximation> For(ModelComparison comparison, ParameterGrid grid)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        List<Approximation> left = [.. All.Where(approximation => approximation.Measures.Contains(comparison.Measure))];
        foreach (ComparisonPoint point in comparison.ValidPoints(grid))
            left.RemoveAll(approximation => !approximation.IsMadeFor(point));
        return left.AsReadOnly();
    }

    private static bool OneServer(QueueFacts queue) => queue.Servers == 1;

    private static bool IsMDC(QueueFacts queue) => queue.Arrivals.IsPoisson && queue.Service.IsFixed;

    private static bool IsDMC(QueueFacts queue) => queue.ArrivalScv.IsZero && queue.Service.IsExponential;

    private static bool IsCritical(ComparisonPoint at) => at.Model is EkM1 && at["rho"] == 1;

    private static int Stages(ComparisonPoint at) => (int)at["stages"].Numerator;

    /// <summary>Little's law gives the other three means from the wait.</summary>
    private static Approximation Wait(
        string name, string source, string domain, Func<QueueFacts, bool> isMadeFor, string formula,
        Func<WaitFormulas, Real> wait, Func<QueueFacts, bool>? isExactFor = null)
    {
        Real Mean(ComparisonPoint at)
        {
            Real services = wait(new(at)) + (at.Measure is "meanSojourn" or "meanInSystem" ? 1 : 0);
            return services / at.Facts.Mu * (at.Measure is "meanInQueue" or "meanInSystem" ? at.Facts.Lambda : 1);
        }

        return new(name, Mean)
        {
            Source = source,
            Formula = formula,
            Measures = ["meanWait", "meanInQueue", "meanSojourn", "meanInSystem"],
            Domain = domain,
            IsMadeFor = at => at.KnownFacts is { IsDelay: true } queue && isMadeFor(queue),
            IsExactAt = at => at.KnownFacts is { IsDelay: true } queue && isExactFor?.Invoke(queue) == true,
        };
    }

    private static Approximation Loss(
        string name, string source, string domain, Func<QueueFacts, bool> isMadeFor, string formula,
        Func<ComparisonPoint, Real> loss) => new(name, loss)
        {
            Source = source,
            Formula = formula,
            Measures = ["blockingProbability"],
            Domain = domain,
            IsMadeFor = at => at.KnownFacts is { IsLimited: true } queue && isMadeFor(queue),
        };

    private static Approximation Impatience(
        int number, string measure, string domain, Func<ComparisonPoint, bool> isMadeFor, Func<ComparisonPoint, Real> formula) =>
        new(Invariant($"cosmetatos-prastacos-{number}"), formula)
        {
            Source = Paper,
            Formula = Invariant($"Formula ({number}) there"),
            Measures = [measure],
            Domain = domain,
            IsMadeFor = isMadeFor,
        };

    private static Real HalfinWhitt(Rational rho, Rational servers)
    {
        Real beta = (1 - rho) * Sqrt(servers);
        return 1 / (1 + (beta * NormalCdf(beta) / NormalDensity(beta)));
    }

    /// <summary>At ρ = 1 this and the next are 0/0, and take their limits.</summary>
    private static Real Smith(ComparisonPoint at)
    {
        (Rational rho, Rational room) = (at["rho"], at["K"]);
        Real d = at["cs2"] == 1 ? 2 : 2 + (Sqrt(rho) * (at["cs2"] - 1));
        Real states = 2 * (d - 1 + room) / d;
        return rho == 1 ? 1 / states : (rho - 1) * Pow(rho, states - 1) / (Pow(rho, states) - 1);
    }

    private static Real Gelenbe(ComparisonPoint at)
    {
        Rational rho = at["rho"];
        Rational spread = 2 * (at["K"] - 1) / ((rho * at["ca2"]) + at["cs2"]);
        Real decay = Exp((rho - 1) * spread);
        return rho == 1 ? 1 / (2 + spread) : rho * (1 - rho) * decay / (1 - (rho * rho * decay));
    }
}
