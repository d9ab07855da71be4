using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// X = F(X) = (A + XB + X²C) D⁻¹, for non-negative blocks and a positive diagonal D. Its least non-negative solution is
/// Neuts's R, and with transposed blocks the transpose of G. A matrix X has only the rows that A has.
/// </summary>
/// <param name="Constant">A.</param>
/// <param name="Linear">B.</param>
/// <param name="Quadratic">C.</param>
/// <param name="Diagonal">D.</param>
internal sealed record QuadraticEquation<T>(
    SparseBlock<T> Constant, SparseBlock<T> Linear, SparseBlock<T> Quadratic, EstimateVector<T> Diagonal)
    where T : struct, IScalar<T>
{
    public int[] Rows => Constant.Rows;

    /// <summary>F(X), and its error.</summary>
    public (DenseMatrix<T> Image, double Roundings) Apply(DenseMatrix<T> x, Work work)
    {
        (DenseMatrix<T> last, double lastRoundings) = Quadratic.FromLeft(x, work);
        DenseMatrix<T> twice = x.Part(null, Rows).Multiply(last.Part(null, Quadratic.Columns), work);
        (DenseMatrix<T> image, double linearRoundings) = Linear.FromLeft(x, work);
        image.Add(twice, [.. Enumerable.Range(0, x.Rows)], Quadratic.Columns);
        image.Add(Constant.ToDense<T>(Rows, Constant.Columns), [.. Enumerable.Range(0, x.Rows)], Constant.Columns);

        T[] times = Array.ConvertAll(Diagonal.Values, rate => T.One / rate);
        image.ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
        {
            Span<T> entries = image.Row(row);
            for (int column = 0; column < entries.Length; column++)
                entries[column] *= times[column];
        });
        double ofTerms = Math.Max(lastRoundings + BlockProduct.Roundings<T>(Rows.Length), linearRoundings);
        return (image, Math.Max(ofTerms, Constant.ProductRoundings) + Diagonal.Roundings + 4);
    }
}
