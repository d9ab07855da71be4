using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Reads a caller's block of rates between two levels.</summary>
internal static class RateBlock
{
    /// <summary>Each double is read as the decimal it prints as.</summary>
    public static Transition<Rational>[] Read(
        Matrix<double> block, int rows, int columns, string name, bool isLocal = false)
    {
        ArgumentNullException.ThrowIfNull(block, name);
        if (block.RowCount != rows || block.ColumnCount != columns)
        {
            throw new InvalidChainException(
                Invariant($"The block '{name}' is {block.RowCount} × {block.ColumnCount}, ")
                + Invariant($"but it must be {rows} × {columns} to fit the two local blocks."));
        }

        List<Transition<Rational>> moves = [];
        foreach ((int from, int to, double rate) in block.EnumerateIndexed(Zeros.AllowSkip))
        {
            if (rate == 0 || (isLocal && from == to))
                continue;
            if (rate < 0 || !double.IsFinite(rate))
            {
                throw new InvalidChainException(
                    Invariant($"The block '{name}' has the rate {rate} at ({from}, {to}). ")
                    + "Rates must be finite and not negative.");
            }

            moves.Add(new(from, to, rate));
        }

        return [.. moves];
    }
}
