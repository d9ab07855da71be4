using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A square non-negative matrix as a list of entries, of which repeats add up. Immutable.</summary>
internal sealed class SparseBlock<T> where T : struct, IScalar<T>
{
    private readonly Transition<T>[] entries;

    /// <param name="order">The rows, and the columns.</param>
    /// <param name="entries">None is negative.</param>
    /// <param name="roundings">The error of each.</param>
    public SparseBlock(int order, IEnumerable<Transition<T>> entries, double roundings)
        : this([.. entries.Where(entry => !entry.Value.IsZero)], order, roundings) { }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseBlock(Transition<T>[] entries, int order, double roundings)
    {
        Order = order;
        this.entries = entries;
        Roundings = roundings;
        int[] inRow = new int[order];
        int[] inColumn = new int[order];
        foreach ((int from, int to, _) in entries)
        {
            inRow[from]++;
            inColumn[to]++;
        }

        Rows = [.. Enumerable.Range(0, order).Where(row => inRow[row] > 0)];
        Columns = [.. Enumerable.Range(0, order).Where(column => inColumn[column] > 0)];
        ProductRoundings = roundings + 1 + inRow.Concat(inColumn).DefaultIfEmpty().Max();
    }

    public int Order { get; }

    public double Roundings { get; }

    /// <summary>What a product with a vector adds to that vector's error. It also covers an entry of the dense form.</summary>
    public double ProductRoundings { get; }

    /// <summary>The rows that are not zero.</summary>
    public int[] Rows { get; }

    /// <summary>The columns that are not zero.</summary>
    public int[] Columns { get; }

    public IReadOnlyList<Transition<T>> Entries => entries;

    public static SparseBlock<T> Of(int order, IEnumerable<Transition<Rational>> exact) =>
        new(order, exact.Select(entry => new Transition<T>(entry.From, entry.To, T.FromRational(entry.Value))), 1);

    /// <summary>From a dense part, whose rows stand for these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseBlock<T> Of(DenseMatrix<T> part, int[] rows, double roundings)
    {
        int count = 0;
        foreach (T entry in part.Entries)
            count += entry.IsZero ? 0 : 1;
        Transition<T>[] entries = LargeArray.Uninitialized<Transition<T>>(count);
        for (int row = 0, place = 0; row < part.Rows; row++)
        {
            Span<T> values = part.Row(row);
            for (int column = 0; column < values.Length; column++)
            {
                if (!values[column].IsZero)
                    entries[place++] = new(rows[row], column, values[column]);
            }
        }

        return new(entries, part.Columns, roundings);
    }

    public static SparseBlock<T> Of(DenseMatrix<T> square, double roundings) =>
        Of(square, [.. Enumerable.Range(0, square.Rows)], roundings);

    public SparseBlock<T> Transposed() =>
        new(Order, entries.Select(entry => new Transition<T>(entry.To, entry.From, entry.Value)), Roundings);

    /// <summary>The part with these rows and columns, which must hold every entry; null stands for all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix<TOther> ToDense<TOther>(int[]? rows = null, int[]? columns = null)
        where TOther : struct, IScalar<TOther>
    {
        var dense = DenseMatrix<TOther>.Cleared(rows?.Length ?? Order, columns?.Length ?? Order);
        int[] rowPlaces = Places(rows);
        int[] columnPlaces = Places(columns);
        foreach ((int from, int to, T value) in entries)
            dense[rowPlaces[from], columnPlaces[to]] += Rough.Convert<T, TOther>(value);
        return dense;
    }

    public EstimateVector<T> FromLeft(EstimateVector<T> row, Work work)
    {
        var product = new T[Order];
        AddFromLeft(row.Values, product, work);
        return new(product, row.Roundings + ProductRoundings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EstimateVector<T> FromRight(EstimateVector<T> column, Work work)
    {
        var product = new T[Order];
        for (int index = 0; index < entries.Length; index++)
        {
            work.Tick<T>(index);
            (int from, int to, T value) = entries[index];
            product[from] += value * column.Values[to];
        }

        return new(product, column.Roundings + ProductRoundings);
    }

    public EstimateVector<T> RowSums(Work work) => FromRight(EstimateVector<T>.Ones(Order), work);

    /// <summary>A dense matrix times this one, and the error that this adds.</summary>
    public (DenseMatrix<T> Product, double Roundings) FromLeft(DenseMatrix<T> left, Work work)
    {
        const int TermsPerScalarTerm = 30;
        if ((long)entries.Length * TermsPerScalarTerm > (long)Order * Order && entries.Length > 8 * Order)
            return (left.Multiply(ToDense<T>(), work), ProductRoundings + BlockProduct.Roundings<T>(Order));
        work.Spend((double)left.Rows * entries.Length * Scalar.Seconds<T>());
        var product = DenseMatrix<T>.Cleared(left.Rows, Order);
        left.ForRows(work, row => AddFromLeft(left.Row(row), product.Row(row), work));
        return (product, ProductRoundings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFromLeft(ReadOnlySpan<T> row, Span<T> sums, Work work)
    {
        for (int index = 0; index < entries.Length; index++)
        {
            work.Tick<T>(index);
            ref readonly Transition<T> entry = ref entries[index];
            if (!row[entry.From].IsZero)
                sums[entry.To] += row[entry.From] * entry.Value;
        }
    }

    private int[] Places(int[]? kept)
    {
        int[] places = [.. Enumerable.Range(0, Order)];
        for (int place = 0; place < kept?.Length; place++)
            places[kept[place]] = place;
        return places;
    }
}
