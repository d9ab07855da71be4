using static MarkovSolver.Verification.ImpatienceApproximations;

namespace MarkovSolver.Verification;

/// <summary>
/// An approximation in Cosmetatos and Prastacos (1985), with the exact quantity that it stands for and a grid that
/// suits it.
/// </summary>
/// <param name="Number">As the paper numbers it.</param>
/// <param name="Subject">What it approximates.</param>
/// <param name="Route">Where the exact value comes from.</param>
/// <param name="Formula">The approximation.</param>
/// <param name="Exact">The exact value.</param>
internal sealed record PaperFormula(
    int Number, string Subject, string Route, Func<GridPoint, Real> Formula, Func<GridPoint, Real> Exact)
{
    private const string ByErlang = "E_k/M/1 chain";

    /// <summary>The formulas for regular arrivals that limit the wait are held against this many stages.</summary>
    private const int NearlyRegular = 2000;

    private static readonly Rational[] Loads = [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99];

    public static IReadOnlyList<PaperFormula> All { get; } =
    [
        new(14, "weight f at ρ = 1", ByErlang, at => HeavyTrafficWeight(at.Stages, at.M), at => at.Weight())
        {
            IsExactAt = IsCriticalPoisson,
        },
        new(15, "weight f", ByErlang, at => Weight(at.Rho, at.Stages, at.M), at => at.Weight())
        {
            Rho = Loads, Stages = [4], IsExactAt = IsPoisson,
        },
        new(16, "W from one root", ByErlang, at => OneRootRejection(at.Rho, at.Stages, at.M), at => at.Rejection())
        {
            Rho = Loads, Stages = [4], IsExactAt = IsPoisson,
        },
        new(
            17, "dominant root", "Newton's method on (7)",
            at => DominantRoot(at.Rho, at.Stages), at => FinchFormulas.DominantRoot(at.Rho, at.Stages))
        {
            Rho = [0.8, 0.9, 0.95, 0.99], M = [0],
        },
        new(18, "W at ρ = 1", ByErlang, at => HeavyTrafficRejection(at.Stages, at.M), at => at.Rejection())
        {
            IsExactAt = IsCriticalPoisson,
        },
        new(19, "weight f, by a shift", ByErlang, at => ShiftedWeight(at.Rho, at.Stages, at.M), at => at.Weight())
        {
            Rho = Loads, Stages = [4], IsExactAt = IsPoisson,
        },
        new(
            20, "W of D/M/1;m", "D/M/1;m chain",
            at => DM1Rejection(at.Rho, at.M, at.Conversion), at => at.RegularRejection(at.M))
        {
            Rho = PrintedTable.Rho, Stages = null, M = PrintedTable.M,
        },
        new(22, "Q at ρ = 1", ByErlang, at => HeavyTrafficWait(at.Stages, at.M), at => at.MeanWait())
        {
            IsExactAt = IsCriticalPoisson,
        },
        new(23, "Q of D/M/1 at ρ = 1", ByErlang + " with many stages", at => RegularHeavyTrafficWait(at.M),
            at => at.MeanWait())
        {
            Stages = [NearlyRegular],
        },
        new(
            24, "W of D/M/1 at ρ = 1", "D/M/1;m chain, m = m_q + 1",
            at => RegularHeavyTrafficRejection(at.M), at => at.RegularRejection(at.M + 1))
        {
            Stages = null,
        },
    ];

    public IReadOnlyList<Rational> Rho { get; init; } = [1];

    /// <summary>Null where arrivals are regular.</summary>
    public IReadOnlyList<int>? Stages { get; init; } = [2, 3, 4, 8, 32];

    public IReadOnlyList<Rational> M { get; init; } = [1, 2, 3, 5, 9];

    /// <summary>Where it is the exact result, by algebra. No number of digits could show that its error is zero.</summary>
    public Func<GridPoint, bool> IsExactAt { get; init; } = _ => false;

    /// <summary>What the columns of its table are.</summary>
    public string Limit => Number == 20 ? "m" : "m_q";

    public static PaperFormula Numbered(int number)
    {
        if (All.FirstOrDefault(approximation => approximation.Number == number) is { } found)
            return found;
        string numbers = string.Join(", ", All.Select(approximation => approximation.Number));
        throw new ModelParameterException(Invariant($"{{formula}} is {number}, but the approximations are numbered {numbers}."));
    }

    /// <summary>With one stage (7) has one root, and the formulas become Barrer's (10).</summary>
    private static bool IsPoisson(GridPoint at) => at.Stages == 1;

    private static bool IsCriticalPoisson(GridPoint at) => at.Stages == 1 && at.Rho == 1;
}
