namespace MarkovSolver.Chains;

/// <summary>A sequence of small matrices, stored entry by entry so that convolutions run along memory.</summary>
internal sealed class BlockSequence<T>(int rows, int columns, int length) where T : struct, IScalar<T>
{
    private readonly T[][] entries = [.. Enumerable.Range(0, rows * columns).Select(_ => new T[length])];

    public int Rows => rows;

    public int Columns => columns;

    public int Length => length;

    /// <summary>One entry of every matrix.</summary>
    public T[] this[int row, int column] => entries[(row * columns) + column];

    public DenseMatrix<T> At(int index) => DenseMatrix<T>.Of(rows, columns, (row, column) => this[row, column][index]);

    public void Set(int index, DenseMatrix<T> matrix)
    {
        for (int entry = 0; entry < entries.Length; entry++)
            entries[entry][index] = matrix.Entries[entry];
    }

    /// <summary>Of the matrices from first up to, not including, end.</summary>
    public DenseMatrix<T> Sum(int first, int end) =>
        DenseMatrix<T>.Of(rows, columns, (row, column) => Summation<T>.Of(this[row, column].AsSpan(first..end)));

    /// <summary>
    /// Σ this[first + i] · other[last − i] over so many terms, which costs a rounding for each, and columns + 1 more.
    /// </summary>
    public DenseMatrix<T> Convolve(int first, BlockSequence<T> other, int last, int terms, Work work)
    {
        var sum = new DenseMatrix<T>(rows, other.Columns);
        if (terms <= 0)
            return sum;
        work.Check();
        work.Spend((double)terms * sum.Entries.Length * columns * Scalar.Seconds<T>());
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < other.Columns; column++)
            {
                for (int via = 0; via < columns; via++)
                {
                    sum[row, column] += Convolution.Of<T>(
                        this[row, via].AsSpan(first, terms), other[via, column].AsSpan(last - terms + 1, terms), work);
                }
            }
        }

        return sum;
    }
}
