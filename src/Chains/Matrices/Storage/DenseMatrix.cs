using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A dense matrix in any scalar, row after row, for the methods that multiply whole blocks.</summary>
internal sealed class DenseMatrix<T>(int rows, int columns, T[] entries) where T : struct, IScalar<T>
{
    /// <summary>The entries that one thread takes at a time.</summary>
    private const int TaskEntries = 16_384;

    public DenseMatrix(int rows, int columns) : this(rows, columns, new T[checked(rows * columns)]) { }

    public int Rows => rows;

    public int Columns => columns;

    public T[] Entries { get; } = entries;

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

    public static DenseMatrix<T> Uninitialized(int rows, int columns) =>
        new(rows, columns, BlockPool<T>.Take(checked(rows * columns)));

    /// <summary>The zero matrix, from the same memory.</summary>
    public static DenseMatrix<T> Cleared(int rows, int columns)
    {
        DenseMatrix<T> matrix = Uninitialized(rows, columns);
        Array.Clear(matrix.Entries);
        return matrix;
    }

    public static DenseMatrix<T> Identity(int order) => Of(order, order, (i, j) => i == j ? T.One : T.Zero);

    public Span<T> Row(int row) => Entries.AsSpan(row * columns, columns);

    public T RowSum(int row) => Summation<T>.Of(Row(row));

    /// <summary>Runs a task for each row, on all threads if there is enough to do.</summary>
    public void ForRows(Work work, Action<int> task)
    {
        int entriesPerTask = RuntimeHelpers.IsReferenceOrContainsReferences<T>() ? TaskEntries / 32 : TaskEntries;
        work.ForRanges(rows, Math.Max(1, entriesPerTask / Math.Max(1, columns)), (first, end) =>
        {
            for (int row = first; row < end; row++)
                task(row);
        });
    }

    public DenseMatrix<TOther> Map<TOther>(Work work, Func<T, TOther> function) where TOther : struct, IScalar<TOther>
    {
        var image = DenseMatrix<TOther>.Uninitialized(rows, columns);
        ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
        {
            for (int entry = row * columns; entry < (row + 1) * columns; entry++)
                image.Entries[entry] = function(Entries[entry]);
        });
        return image;
    }

    /// <summary>Whether no entry is above this share of the whole's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsSmallPartOf(DenseMatrix<T> whole, T share)
    {
        for (int entry = Entries.Length - 1; entry >= 0; entry--)
        {
            if (Entries[entry] > share * whole.Entries[entry])
                return false;
        }

        return true;
    }

    public DenseMatrix<T> Transposed() => Of(columns, rows, (row, column) => this[column, row]);

    /// <summary>A copy of some rows and columns.</summary>
    public DenseMatrix<T> Part(Range someRows, Range someColumns)
    {
        (int first, int count) = someRows.GetOffsetAndLength(rows);
        DenseMatrix<T> part = Uninitialized(count, someColumns.GetOffsetAndLength(columns).Length);
        for (int row = 0; row < count; row++)
            Row(first + row)[someColumns].CopyTo(part.Row(row));
        return part;
    }

    /// <summary>The same by ascending indices, where null stands for all. A part that is the whole is not copied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix<T> Part(int[]? someRows, int[]? someColumns)
    {
        int rowCount = someRows?.Length ?? rows;
        int columnCount = someColumns?.Length ?? columns;
        if (rowCount == rows && columnCount == columns)
            return this;
        DenseMatrix<T> part = Uninitialized(rowCount, columnCount);
        (int First, int Place, int Length)[] runs = someColumns is null ? [(0, 0, columns)] : Runs(someColumns);
        for (int row = 0; row < rowCount; row++)
        {
            Span<T> source = Row(someRows?[row] ?? row);
            Span<T> target = part.Row(row);
            foreach ((int first, int place, int length) in runs)
                source.Slice(first, length).CopyTo(target[place..]);
        }

        return part;
    }

    /// <summary>Writes a part over the entries from this row and column on.</summary>
    public void Place(DenseMatrix<T> part, int firstRow, int firstColumn)
    {
        for (int row = 0; row < part.Rows; row++)
            part.Row(row).CopyTo(Row(firstRow + row)[firstColumn..]);
    }

    /// <summary>Adds another matrix to this one, and returns this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix<T> Add(DenseMatrix<T> other)
    {
        for (int entry = 0; entry < Entries.Length; entry++)
            Entries[entry] += other.Entries[entry];
        return this;
    }

    /// <summary>Adds a part to these rows and columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(DenseMatrix<T> part, int[] someRows, int[] someColumns)
    {
        for (int row = 0; row < someRows.Length; row++)
        {
            Span<T> source = part.Row(row);
            Span<T> target = Row(someRows[row]);
            for (int column = 0; column < someColumns.Length; column++)
                target[someColumns[column]] += source[column];
        }
    }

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

    /// <summary>This matrix times the column vector x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T[] FromRight(ReadOnlySpan<T> x)
    {
        var product = new T[rows];
        for (int row = 0; row < rows; row++)
        {
            Span<T> terms = Row(row);
            T sum = T.Zero;
            for (int column = 0; column < terms.Length; column++)
                sum += terms[column] * x[column];
            product[row] = sum;
        }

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

    /// <summary>The stretches of consecutive indices, each with its place among them all.</summary>
    private static (int First, int Place, int Length)[] Runs(int[] indices)
    {
        List<(int, int, int)> runs = [];
        for (int place = 0, end = 1; place < indices.Length; end++)
        {
            if (end < indices.Length && indices[end] == indices[end - 1] + 1)
                continue;
            runs.Add((indices[place], place, end - place));
            place = end;
        }

        return [.. runs];
    }
}
