namespace MarkovSolver.Verification;

/// <summary>
/// Table I of Cosmetatos and Prastacos (1985) as it is printed: the errors of (20) with (9), in percentage points.
/// </summary>
internal static class PrintedTable
{
    public static readonly Rational[] Rho = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];
    public static readonly Rational[] M = [2, 3, 4, 6, 10];

    private static readonly string[] Rows =
    [
        "-0.14 -0.00 -0.00 -0.00 -0.00",
        "-0.85 -0.09 -0.00 -0.00 -0.00",
        "-1.25 -0.50 -0.10 -0.00 -0.00",
        "-1.26 -0.72 -0.51 -0.05 -0.00",
        "-1.02 -0.31 -0.34 -0.35 -0.02",
        "-0.67 0.03 0.17 -0.03 -0.21",
        "-0.31 0.14 0.32 0.38 0.21",
        "-0.14 0.10 0.21 0.30 0.30",
        "-0.01 0.02 0.05 0.08 0.09",
    ];

    /// <summary>Null off the paper's grid.</summary>
    public static string? At(Rational rho, Rational m)
    {
        int row = Array.IndexOf(Rho, rho);
        int column = Array.IndexOf(M, m);
        return row >= 0 && column >= 0 ? Rows[row].Split(' ')[column] : null;
    }
}
