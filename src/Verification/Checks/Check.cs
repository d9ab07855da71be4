namespace MarkovSolver.Verification;

/// <summary>A result of a paper, and the means to hold it against something else.</summary>
/// <param name="Paper">Its authors.</param>
/// <param name="Formula">Its number there.</param>
/// <param name="Subject">What it gives.</param>
/// <param name="Route">What it is held against.</param>
/// <param name="Grid">Where.</param>
/// <param name="Compare">Does so.</param>
internal sealed record Check(
    string Paper, string Formula, string Subject, string Route, string Grid, Func<IEnumerable<Comparison>> Compare)
{
    public static string BySimulation { get; } = Invariant($"simulation, {Simulator.Confidence * 100:0.#}% interval");

    /// <summary>The relative error allowed where a comparison names no allowance of its own.</summary>
    public double Tolerance { get; init; } = 1e-12;

    /// <summary>An approximation's error is reported, and neither passes nor fails.</summary>
    public bool IsApproximation { get; init; }

    public string? Note { get; init; }

    public CheckResult Run(CancellationToken cancellation = default)
    {
        List<Comparison> comparisons = [];
        foreach (Comparison comparison in Compare())
        {
            cancellation.ThrowIfCancellationRequested();
            comparisons.Add(comparison);
        }

        List<Comparison> failures = comparisons.FindAll(point => point.Fails(Tolerance));
        Comparison worst = (failures.Count > 0 ? failures : comparisons).MaxBy(point => point.Error)!;
        CheckStatus verdict = failures.Count == 0 ? CheckStatus.Passed : CheckStatus.Failed;
        return new(
            this, comparisons.Count, worst.Error, worst.At, IsApproximation ? CheckStatus.Approximation : verdict);
    }
}
