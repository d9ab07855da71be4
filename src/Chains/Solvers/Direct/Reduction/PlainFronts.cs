using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// State reduction (Grassmann, Taksar and Heyman, 1985) of fronts in any scalar. A pivot is the sum of the rest of its
/// row, so nothing is subtracted. Whatever lands on the diagonal is ignored. One instance serves one thread.
/// </summary>
internal sealed class PlainFronts<T>(Multifrontal<T> job) : IFronts where T : struct, IField<T>
{
    private const int Panel = 32;
    private const int RowsPerTask = 16;

    /// <summary>The fewest rows that are shared among threads.</summary>
    private const int WorthThreads = 64;

    // The row in the current front of each position.
    private readonly int[] local = LargeArray.Uninitialized<int>(job.Tree.PositionCount);
    private readonly CancellationToken cancellation = job.Work.Cancellation;

    public void Process(int front)
    {
        AssemblyTree tree = job.Tree;
        int size = tree.Size(front);
        int pivots = tree.Pivots(front);
        T[] matrix = Zeros(size);
        WriteTransitions(front, matrix, size);
        AddUpdates(front, matrix, size);

        Span<T> pivotValues = job.Factors.Pivots.AsSpan(tree.First(front), pivots);
        for (int first = 0; first < pivots; first += Panel)
        {
            int end = Math.Min(first + Panel, pivots);
            for (int k = first; k < end; k++)
                pivotValues[k] = FinishRow(matrix, size, first, k);
            ApplyBelow(matrix, size, first, end);
            job.Advance(CostModel.Products(end - first, size - end));
        }

        job.Factors.Lower[front] = PlainFactor<T>.Of(matrix, size, pivots, job.Factors.Upper is not null, cancellation);
        job.Factors.Upper?[front] = job.Factors.Lower[front];
        if (tree.Parent[front] >= 0)
            job.Updates[front] = new PlainBlock<T>(matrix, (pivots * size) + pivots, size);
    }

    /// <summary>Adds to a row its flow through the pivots from first to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply(T[] matrix, int size, int first, int end, int row, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<T> target = matrix.AsSpan(row * size, size);
        for (int k = first; k < end; k++)
        {
            T rate = target[k];
            if (rate.IsZero)
                continue;
            ReadOnlySpan<T> jumps = matrix.AsSpan(k * size, size);
            for (int j = k + 1; j < target.Length; j++)
            {
                Checkpoint.IfCostly<T>(cancellation);
                if (!jumps[j].IsZero)
                    target[j] += rate * jumps[j];
            }
        }
    }

    /// <summary>Cleared a piece at a time, since even touching the pages of a huge front takes long.</summary>
    private T[] Zeros(int size)
    {
        const int Piece = 1 << 16;
        int length = size * size;
        if (length <= Piece)
            return LargeArray.Zeroed<T>(length);
        T[] matrix = LargeArray.Uninitialized<T>(length);
        for (int first = 0; first < length; first += Piece)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(matrix, first, Math.Min(Piece, length - first));
        }

        return matrix;
    }

    /// <summary>The chain's own transitions out of the pivots and into them.</summary>
    private void WriteTransitions(int front, T[] matrix, int size)
    {
        AssemblyTree tree = job.Tree;
        SparsePattern pattern = job.Pattern;
        tree.MapPositions(front, local);
        int first = tree.First(front);
        for (int row = 0; row < tree.Pivots(front); row++)
        {
            cancellation.ThrowIfCancellationRequested();
            int state = tree.States[first + row];
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
            {
                // A transition to an earlier position went into that position's front.
                int position = tree.Position[pattern.Columns[entry]];
                if (position >= first)
                    matrix[(row * size) + local[position]] = job.Values[entry];
            }
        }

        foreach ((int entry, int row, int column) in tree.LowerEntries(front))
        {
            cancellation.ThrowIfCancellationRequested();
            matrix[(local[row] * size) + local[column]] = job.Values[entry];
        }
    }

    private void AddUpdates(int front, T[] matrix, int size)
    {
        AssemblyTree tree = job.Tree;
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            for (int i = 0; i < place.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<T> update = job.Updates[child]!.Row(i, 0, place.Length, scratch: []);
                Span<T> target = matrix.AsSpan(place[i] * size, size);
                for (int j = 0; j < place.Length; j++)
                {
                    Checkpoint.IfCostly<T>(cancellation);
                    target[place[j]] += update[j];
                }
            }

            job.Updates[child] = null;
        }
    }

    /// <summary>
    /// Applies the panel's earlier pivots to row k, turns the rest of it into jump probabilities, and returns its
    /// pivot.
    /// </summary>
    private T FinishRow(T[] matrix, int size, int first, int k)
    {
        Apply(matrix, size, first, k, k, cancellation);
        Span<T> rest = matrix.AsSpan((k * size) + k + 1, size - k - 1);
        T pivot = Summation<T>.Of(rest);
        T inverse = T.One / pivot;
        foreach (ref T entry in rest)
        {
            Checkpoint.IfCostly<T>(cancellation);
            entry *= inverse;
        }

        return pivot;
    }

    private void ApplyBelow(T[] matrix, int size, int first, int end)
    {
        int rows = size - end;
        int tasks = (rows + RowsPerTask - 1) / RowsPerTask;
        job.Work.For(tasks, rows >= WorthThreads ? job.AvailableThreads() : 1, task =>
        {
            int top = end + (task * RowsPerTask);
            int bottom = Math.Min(top + RowsPerTask, size);
            for (int row = top; row < bottom; row++)
                Apply(matrix, size, first, end, row, cancellation);
        });
    }
}
