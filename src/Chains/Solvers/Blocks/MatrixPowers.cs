using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>A row times any power of a non-negative matrix, by squares that are kept. Safe for several threads.</summary>
internal sealed class MatrixPowers<T>(DenseMatrix<T> matrix, double entryRoundings) where T : struct, IScalar<T>
{
    private readonly List<(DenseMatrix<T> Entries, double Roundings)> squares = [(matrix, entryRoundings)];

    public EstimateVector<T> Apply(EstimateVector<T> row, BigInteger exponent, Work work)
    {
        for (int bit = 0; !exponent.IsZero; bit++, exponent >>= 1)
        {
            if (exponent.IsEven)
                continue;
            (DenseMatrix<T> power, double roundings) = Square(bit, work);
            row = row.Times(power, roundings, work);
        }

        return row;
    }

    private (DenseMatrix<T> Entries, double Roundings) Square(int times, Work work)
    {
        lock (squares)
        {
            while (squares.Count <= times)
            {
                work.Report("Squaring", (double)squares.Count / (times + 1));
                work.CheckMemory((times + 4.0) * matrix.Entries.Length * Scalar.Bytes<T>(), "Holding the powers of a matrix");
                (DenseMatrix<T> last, double roundings) = squares[^1];
                squares.Add((last.Multiply(last, work), (2 * roundings) + BlockProduct.Roundings<T>(last.Rows)));
            }

            return squares[times];
        }
    }
}
