namespace MarkovSolver.Verification;

/// <summary>An axis of a <see cref="PaperFigure"/>.</summary>
/// <param name="Name">For a column of data.</param>
/// <param name="Label">For a picture.</param>
/// <param name="IsLogarithmic">Whether it is best drawn so.</param>
public sealed record FigureAxis(string Name, string Label, bool IsLogarithmic = false);

/// <summary>A curve of a <see cref="PaperFigure"/>.</summary>
/// <param name="Name">For the legend.</param>
/// <param name="Points">In the order of x, each with its bound.</param>
public sealed record FigureCurve(string Name, IReadOnlyList<(Rational X, Bounded<WideDouble> Y)> Points);

/// <summary>The data of a figure from the source papers, or of one that they call for, recomputed. Immutable.</summary>
/// <example>
/// <code>
/// foreach (PaperFigure figure in PaperFigure.All())
///     Console.WriteLine($"{figure.Name}: {figure.Curves.Count} curves of {figure.Y.Label}");
/// </code>
/// </example>
public sealed class PaperFigure
{
    private const int JobsShown = 36;

    private PaperFigure(string name, string title, FigureAxis x, FigureAxis y, IEnumerable<FigureCurve> curves)
    {
        Name = name;
        Title = title;
        X = x;
        Y = y;
        Curves = [.. curves];
    }

    /// <summary>A name that suits a file.</summary>
    public string Name { get; }

    /// <summary>The parameters, in a line.</summary>
    public string Title { get; }

    /// <summary>What it shows, in a sentence or two.</summary>
    public string Caption { get; private init; } = "";

    /// <summary>The horizontal axis.</summary>
    public FigureAxis X { get; }

    /// <summary>The vertical axis.</summary>
    public FigureAxis Y { get; }

    /// <summary>The curves.</summary>
    public IReadOnlyList<FigureCurve> Curves { get; }

    /// <summary>Computes all of them. Table I is an <see cref="ErrorTable"/> instead.</summary>
    public static IReadOnlyList<PaperFigure> All(CancellationToken cancellationToken = default) =>
    [
        .. Scenarios.Figures.Select(figure => Jobs(figure.Figure, figure.Lambda, figure.Curves, cancellationToken)),
        Lateness(cancellationToken),
        NPolicyCost(cancellationToken),
        Truncation(cancellationToken),
    ];

    private static FigureCurve Curve(
        string name, IEnumerable<int> positions, Func<int, Bounded<WideDouble>> valueAt, CancellationToken cancellation)
    {
        List<(Rational, Bounded<WideDouble>)> points = [];
        foreach (int x in positions)
        {
            cancellation.ThrowIfCancellationRequested();
            points.Add((x, valueAt(x)));
        }

        return new(name, points.AsReadOnly());
    }

    private static PaperFigure Jobs(
        int number, Rational lambda, (string Name, Hysteresis Queue)[] queues, CancellationToken cancellation)
    {
        string kind = number < 4 ? "two speeds 1 ± d, k = 12" : "speeds 0.9 and 1.1, thresholds 12 ± i";
        string load = $"λ = {lambda.ToShortString()}";
        IEnumerable<FigureCurve> curves =
            from curve in queues
            let probabilities = Scenarios.JobsInSystem(curve.Queue, JobsShown)
            select Curve(curve.Name, Enumerable.Range(0, JobsShown), jobs => probabilities[jobs], cancellation);
        string name = Invariant($"huebl-altendorfer-figure{number}");
        return new(
            name, $"{load}; {kind}", new("jobs", "jobs in the system"), new("probability", "probability"), curves)
        {
            Caption = Invariant($"Figure {number} of Hübl and Altendorfer, exact where theirs is simulated: {kind}, at {load}."),
        };
    }

    private static PaperFigure Lateness(CancellationToken cancellation)
    {
        var y = new FigureAxis("meanLatenessIfLate", "mean lateness of a late job");
        Bounded<WideDouble> At(int? capacity, int leadTime) =>
            new MM1K(0.9, 1, capacity) { LeadTime = leadTime }.Solve(options: null, cancellation).Measures[y.Name];
        IEnumerable<FigureCurve> curves =
            from capacity in (int?[])[5, 10, 20, 40, null]
            let name = capacity is null ? "no limit" : Invariant($"K = {capacity}")
            select Curve(name, Enumerable.Range(0, 61), leadTime => At(capacity, leadTime), cancellation);
        return new("lateness", "M/M/1/K with λ = 0.9, μ = 1", new("lead-time", "lead time"), y, curves)
        {
            Caption = "The mean lateness of a late job in M/M/1/K (Albana, Hammami and Frein, 2017). "
                + "It falls towards one service time, except with no limit, where it stays at 1/(μ − λ).",
        };
    }

    private static PaperFigure NPolicyCost(CancellationToken cancellation)
    {
        var y = new FigureAxis("costRate", "cost per unit of time");
        Bounded<WideDouble> At(int setup, string service, int n) =>
            new NPolicy(1, ServiceTime.Parse(service), n) { HoldingCost = 1, SetupCost = setup }
                .Solve(options: null, cancellation).Measures[y.Name];
        IEnumerable<FigureCurve> curves =
            from setup in (int[])[20, 60]
            from service in (string[])["det:0.5", "gamma:0.1,0.5"]
            let name = Invariant($"K = {setup}, {service}")
            select Curve(name, Enumerable.Range(2, 19), n => At(setup, service, n), cancellation);
        return new("n-policy-cost", "N-policy with λ = 1, mean service 0.5, h = 1", new("n", "N"), y, curves)
        {
            Caption = "The cost of M/G/1 under an N-policy. "
                + "The service law shifts the curve, and only the setup cost K moves its minimum.",
        };
    }

    private static PaperFigure Truncation(CancellationToken cancellation)
    {
        var y = new FigureAxis("relativeError", "relative error", IsLogarithmic: true);
        Bounded<WideDouble> At(Rational d, int capacity) =>
            TwoSpeedFormulas.TruncationError(0.9, 1 - d, 1 + d, Scenarios.Threshold, capacity).ToBounded(cancellation);
        IEnumerable<int> capacities = Enumerable.Range(2, 19).Select(tens => 10 * tens);
        IEnumerable<FigureCurve> curves =
            from d in Scenarios.Spreads
            select Curve($"d = {d.ToShortString()}", capacities, capacity => At(d, capacity), cancellation);
        return new("truncation-error", "λ = 0.9; two speeds 1 ± d, k = 12", new("capacity", "capacity"), y, curves)
        {
            Caption = "How much a finite capacity raises every probability of the two-speed queue, relative to the infinite one.",
        };
    }
}
