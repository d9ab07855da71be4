namespace MarkovSolver.Chains;

/// <summary>A small dense matrix in any scalar, for the methods that multiply whole blocks.</summary>
internal sealed class DenseMatrix<T>(int rows, int columns) where T : struct, IScalar<T>
{
    public int Rows => rows;

    public int Columns => columns;

    public T[] Entries { get; } = new T[rows * columns];

    public ref T this[int row, int column] => ref Entries[(row * columns) + column];

    public static DenseMatrix<T> operator +(DenseMatrix<T> left, DenseMatrix<T> right) => Of(left.Rows, left.Columns, (i, j) => left[i, j] + right[i, j]);

    public static DenseMatrix<T> Of(int rows, int columns, Func<int, int, T> entry)
    {
        var matrix = new DenseMatrix<T>(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                matrix[i, j] = entry(i, j);
        }

        return matrix;
    }

    public static DenseMatrix<T> Identity(int order) => Of(order, order, (i, j) => i == j ? T.One : T.Zero);

    public Span<T> Row(int row) => Entries.AsSpan(row * columns, columns);

    public T RowSum(int row) => Summation<T>.Of(Row(row));

    /// <summary>The product. Each entry costs one rounding for each column of this matrix.</summary>
    public DenseMatrix<T> Times(DenseMatrix<T> right, Work work)
    {
        var product = new DenseMatrix<T>(rows, right.Columns);
        work.For(rows, (long)Entries.Length * right.Columns > 20_000 ? work.Threads : 1, i => right.AddCombination(Row(i), product.Row(i)));
        return product;
    }

    /// <summary>The row vector x times this matrix.</summary>
    public T[] FromLeft(ReadOnlySpan<T> x)
    {
        var product = new T[columns];
        AddCombination(x, product);
        return product;
    }

    private void AddCombination(ReadOnlySpan<T> weights, Span<T> target)
    {
        for (int k = 0; k < rows; k++)
        {
            ReadOnlySpan<T> row = Row(k);
            for (int j = 0; !weights[k].IsZero && j < target.Length; j++)
                target[j] += weights[k] * row[j];
        }
    }
}
