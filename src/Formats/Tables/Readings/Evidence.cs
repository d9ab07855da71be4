namespace MarkovSolver.Formats;

/// <summary>
/// What each observation counts for or against a reading. A reading wins outright by a lead of <see cref="Decisive"/>.
/// </summary>
internal static class Evidence
{
    public const int Decisive = 2;

    /// <summary>The header names the rows, or says which column is "from" and which is "to".</summary>
    public const int NamesAgree = 6;

    /// <summary>Two columns of text that share their names.</summary>
    public const int NamedStates = 5;

    /// <summary>The values out of each state sum to 1, to 100 or to 0.</summary>
    public const int SumsFit = 4;

    public const int ZeroDiagonal = 3;

    /// <summary>A word in the header, a margin that adds up, or a column that counts the rows and leaves a square.</summary>
    public const int Sign = 2;

    /// <summary>What often goes with a reading, but can be chance.</summary>
    public const int Hint = 1;

    /// <summary>A list whose states fall into groups that no transition joins.</summary>
    public const int Scattered = -3;

    /// <summary>A negative transition, or cells that the reading cannot account for.</summary>
    public const int Contradiction = -5;

    /// <summary>The miss, relative to a row's size, that is put down to entries rounded to three digits.</summary>
    public const double Rounding = 0.005;

    /// <summary>What all of these sum to, if it is 1, 100, or 0 as in a generator; else null.</summary>
    /// <param name="rows">Each row's sum, and its largest magnitude.</param>
    /// <param name="tolerance">The miss allowed, relative to the row's size.</param>
    public static int? CommonSum(IEnumerable<(double Sum, double Largest)> rows, double tolerance = Rounding)
    {
        int? common = null;
        foreach ((double sum, double largest) in rows)
        {
            // An absorbing state's row may be all zeros.
            if (largest == 0)
                continue;
            int? own = sum switch
            {
                _ when Math.Abs(sum) <= tolerance * largest => 0,
                _ when Math.Abs(sum - 1) <= tolerance => 1,
                _ when Math.Abs(sum - 100) <= 100 * tolerance => 100,
                _ => null,
            };
            if (own is null || (common is not null && own != common))
                return null;
            common = own;
        }

        return common;
    }

    public static (double Sum, double Largest) Tally(IEnumerable<double> values)
    {
        double sum = 0;
        double largest = 0;
        foreach (double value in values)
        {
            sum += value;
            largest = Math.Max(largest, Math.Abs(value));
        }

        return (sum, largest);
    }

    /// <summary>Whether a total is the sum of these: exactly for counts, and within rounding for others.</summary>
    public static bool IsTotal(double total, IEnumerable<double> parts)
    {
        const double CoarseRounding = 0.02;
        double[] values = [.. parts];
        (double sum, double largest) = Tally(values);
        bool areCounts = double.IsInteger(total) && total != 100 && Array.TrueForAll(values, double.IsInteger);
        return Math.Abs(sum - total) <= (areCounts
            ? 0
            : CoarseRounding * Math.Max(largest, total is 1 or 100 ? total : 0));
    }
}
