namespace MarkovSolver.Tests;

/// <summary>What the tests of the solvers' kernels and bounds share.</summary>
internal static class KernelChecks
{
    /// <summary>The vector widths in bits. Each runs on any processor.</summary>
    public static readonly int[] Widths = [128, 256, 512];

    public static void Between(WideDouble actual, WideDouble least, WideDouble most) =>
        Assert.True(least <= actual && actual <= most, $"Expected {least} to {most}, but got {actual}.");

    /// <summary>The rates as a CTMC in fractions.</summary>
    public static Oracle OracleOf(Rates rates)
    {
        var entries = new Rational[rates.Count, rates.Count];
        foreach (Transition<Rational> entry in rates.Entries)
            entries[entry.From, entry.To] = entry.Value;
        return new(entries, isDtmc: false);
    }
}
