namespace MarkovSolver.Chains;

/// <summary>A small dense matrix in any scalar, for the methods that multiply whole blocks.</summary>
internal sealed class DenseMatrix<T>(int rows, int columns) where T : struct, IScalar<T>
{
    public int Rows => rows;

    public int Columns => columns;

    public T[] Entries { get; } = new T[rows * columns];

    public ref T this[int row, int column] => ref Entries[(row * columns) + column];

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

    public DenseMatrix<T> Plus(DenseMatrix<T> right, Work work)
    {
        var sum = new DenseMatrix<T>(rows, columns);
        for (int entry = 0; entry < Entries.Length; entry++)
        {
            work.Tick<T>(entry);
            sum.Entries[entry] = Entries[entry] + right.Entries[entry];
        }

        return sum;
    }

    /// <summary>The product. Each entry costs one rounding for each column of this matrix.</summary>
    public DenseMatrix<T> Times(DenseMatrix<T> right, Work work)
    {
        const long WorthThreads = 20_000;
        var product = new DenseMatrix<T>(rows, right.Columns);
        int threads = (long)Entries.Length * right.Columns > WorthThreads ? work.Threads : 1;
        work.For(rows, threads, i => right.AddCombination(Row(i), product.Row(i), work));
        return product;
    }

    /// <summary>The row vector x times this matrix.</summary>
    public T[] FromLeft(ReadOnlySpan<T> x, Work? work = null)
    {
        var product = new T[columns];
        AddCombination(x, product, work);
        return product;
    }

    private void AddCombination(ReadOnlySpan<T> weights, Span<T> target, Work? work)
    {
        for (int k = 0; k < rows; k++)
        {
            if (weights[k].IsZero)
                continue;
            ReadOnlySpan<T> row = Row(k);
            for (int j = 0; j < target.Length; j++)
            {
                work?.Tick<T>(j);
                target[j] += weights[k] * row[j];
            }
        }
    }
}
