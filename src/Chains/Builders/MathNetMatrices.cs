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
        {
            throw new InvalidChainException(
                Invariant($"The matrix is {matrix.RowCount} × {matrix.ColumnCount}, but a chain's matrix is square."));
        }

        IEnumerable<Transition<WideDouble>> entries = TripletChains.Widen(matrix.EnumerateIndexed(Zeros.AllowSkip));
        MarkovChain<int, WideDouble> chain = TripletChains.Build(kind, matrix.RowCount, entries);
        if (kind == ChainKind.Ctmc)
            RequireDiagonal(matrix.Diagonal(), chain.Sparse(new Work()));
        return chain;
    }

    public static Matrix<double> From<T>(SparseMatrix<T> matrix, ChainKind kind) where T : struct, IScalar<T>
    {
        List<int> rowStart = [0];
        List<int> columns = [];
        List<double> values = [];
        void Add(int column, T value)
        {
            if (value.IsZero)
                return;
            columns.Add(column);
            values.Add((double)value.ToWideDouble());
        }

        int order = matrix.StateCount;
        for (int state = 0; state < order; state++)
        {
            ReadOnlySpan<int> row = matrix.Pattern.Row(state);
            EntryValues<T> entries = matrix.RowValues(state);
            int before = Indices.LowerBound(row, state);
            for (int k = 0; k < before; k++)
                Add(row[k], entries[k]);
            Add(state, kind == ChainKind.Ctmc ? -matrix.ExitRate(state) : matrix.SelfLoop(state));
            for (int k = before; k < row.Length; k++)
                Add(row[k], entries[k]);
            rowStart.Add(columns.Count);
        }

        return Matrix<double>.Build.SparseFromCompressedSparseRowFormat(
            order, order, values.Count, [.. rowStart], [.. columns], [.. values]);
    }

    /// <summary>The diagonal is either all zero, or that of the generator.</summary>
    private static void RequireDiagonal(Vector<double> diagonal, SparseMatrix<WideDouble> rates)
    {
        if (!diagonal.Exists(entry => entry != 0))
            return;
        for (int state = 0; state < rates.StateCount; state++)
        {
            WideDouble exit = rates.ExitRate(state);
            if (!double.IsFinite(diagonal[state])
                || WideDouble.Abs(exit + diagonal[state]) > exit * EntryCheck.RowTolerance)
            {
                throw new InvalidChainException(
                    Invariant($"Row {state} has the diagonal entry {diagonal[state]} but leaves at rate {exit}. ")
                    + "A generator's rows sum to 0; if its columns do, transpose it.");
            }
        }
    }
}
