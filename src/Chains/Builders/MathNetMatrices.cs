using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Chains from and to Math.NET's matrices.</summary>
internal static class MathNetMatrices
{
    public static MarkovChain<int, WideDouble> ToChain(Matrix<double> matrix, ChainKind kind)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount)
            throw new InvalidChainException(Invariant($"The matrix is {matrix.RowCount} × {matrix.ColumnCount}, but a chain's matrix is square."));
        MarkovChain<int, WideDouble> chain = TripletChains.Build(kind, matrix.RowCount, TripletChains.Widen(matrix.EnumerateIndexed(Zeros.AllowSkip)));
        if (kind == ChainKind.Ctmc && matrix.Diagonal() is var diagonal && diagonal.Exists(entry => entry != 0))
        {
            SparseMatrix<WideDouble> rates = chain.Sparse(new Work());
            for (int state = 0; state < chain.StateCount; state++)
            {
                WideDouble exit = rates.ExitRate(state);
                if (!double.IsFinite(diagonal[state]) || WideDouble.Abs(exit + diagonal[state]) > exit * EntryCheck.RowTolerance)
                    throw new InvalidChainException(Invariant($"Row {state} has the diagonal entry {diagonal[state]} but leaves at rate {exit}. A generator's rows sum to 0; if its columns do, transpose it."));
            }
        }

        return chain;
    }

    public static Matrix<double> From<T>(SparseMatrix<T> matrix, ChainKind kind) where T : struct, IScalar<T>
    {
        List<int> rowStart = [0], columns = [];
        List<double> values = [];
        for (int state = 0; state < matrix.StateCount; state++)
        {
            ReadOnlySpan<int> row = matrix.Pattern.Row(state);
            int before = ~row.BinarySearch(state);
            for (int k = 0; k <= row.Length; k++)
            {
                T value = k != before ? matrix.RowValues(state)[k < before ? k : k - 1] : kind == ChainKind.Ctmc ? -matrix.ExitRate(state) : matrix.SelfLoop(state);
                if (value.IsZero)
                    continue;
                columns.Add(k == before ? state : row[k < before ? k : k - 1]);
                values.Add((double)value.ToWideDouble());
            }

            rowStart.Add(columns.Count);
        }

        return Matrix<double>.Build.SparseFromCompressedSparseRowFormat(matrix.StateCount, matrix.StateCount, values.Count, [.. rowStart], [.. columns], [.. values]);
    }
}
