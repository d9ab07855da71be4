using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction (Grassmann, Taksar and Heyman, 1985) of fronts in any scalar. A pivot is the sum of the rest of its row,
/// so nothing is subtracted. Whatever lands on the diagonal is ignored.
/// </summary>
internal sealed class PlainFronts<T>(Multifrontal<T> job) : IFronts where T : struct, IField<T>
{
    private const int Panel = 32;
    private const int RowsPerTask = 16;

    // The row in the current front of each position.
    private readonly int[] local = LargeArray.Uninitialized<int>(job.Pattern.StateCount);

    public void Process(int front)
    {
        AssemblyTree tree = job.Tree;
        int size = tree.Size(front), pivots = tree.Pivots(front);
        T[] matrix = Assemble(front, size);
        for (int first = 0; first < pivots; first += Panel)
            EliminatePanel(matrix, size, first, Math.Min(first + Panel, pivots), job.Factors.Pivots.AsSpan(tree.First(front), pivots));
        job.Factors.Lower[front] = PlainBlock<T>.Copy(matrix, size, 0, size, pivots);
        job.Factors.Upper?[front] = PlainBlock<T>.Copy(matrix, size, 0, pivots, size);
        if (tree.Parent[front] >= 0)
            job.Updates[front] = new PlainBlock<T>(matrix, (pivots * size) + pivots, size);
    }

    /// <summary>Adds to a row its flow through the pivots from first to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply(T[] matrix, int size, int first, int end, int row)
    {
        Span<T> target = matrix.AsSpan(row * size, size);
        for (int k = first; k < end; k++)
        {
            T rate = target[k];
            if (rate.IsZero)
                continue;
            ReadOnlySpan<T> jumps = matrix.AsSpan(k * size, size);
            for (int j = k + 1; j < target.Length; j++)
            {
                if (!jumps[j].IsZero)
                    target[j] += rate * jumps[j];
            }
        }
    }

    private T[] Assemble(int front, int size)
    {
        (AssemblyTree tree, SparsePattern pattern) = (job.Tree, job.Pattern);
        T[] matrix = LargeArray.Zeroed<T>(size * size), scratch = new T[size];
        tree.MapPositions(front, local);
        for (int row = 0, first = tree.First(front); row < tree.Pivots(front); row++)
        {
            int state = tree.States[first + row];
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
            {
                if (tree.Position[pattern.Columns[entry]] is int position && position >= first)
                    matrix[(row * size) + local[position]] = job.Values[entry];
            }
        }

        foreach ((int entry, int row, int column) in tree.LowerEntries(front))
            matrix[(local[row] * size) + local[column]] = job.Values[entry];
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            for (int i = 0; i < place.Length; i++)
            {
                ReadOnlySpan<T> update = job.Updates[child]!.Row(i, 0, place.Length, scratch);
                Span<T> target = matrix.AsSpan(place[i] * size, size);
                for (int j = 0; j < place.Length; j++)
                    target[place[j]] += update[j];
            }

            job.Updates[child] = null;
        }

        return matrix;
    }

    private void EliminatePanel(T[] matrix, int size, int first, int end, Span<T> pivots)
    {
        for (int k = first; k < end; k++)
        {
            job.Work.Cancellation.ThrowIfCancellationRequested();
            Apply(matrix, size, first, k, k);
            Span<T> rest = matrix.AsSpan((k * size) + k + 1, size - k - 1);
            T inverse = T.One / (pivots[k] = Summation<T>.Of(rest));
            foreach (ref T entry in rest)
                entry *= inverse;
        }

        job.Work.For((size - end + RowsPerTask - 1) / RowsPerTask, size - end >= 64 ? job.AvailableThreads() : 1, task =>
        {
            int top = end + (task * RowsPerTask), bottom = Math.Min(top + RowsPerTask, size);
            for (int row = top; row < bottom; row++)
                Apply(matrix, size, first, end, row);
        });
        job.Advance(CostModel.Products(end - first, size - end));
    }
}
