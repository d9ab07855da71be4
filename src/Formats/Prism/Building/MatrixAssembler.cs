using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A move to a state, numbered as it was found, with the index of its rate or probability.</summary>
internal readonly record struct Move(int Target, int Weight);

/// <summary>Turns the moves of an exploration into a matrix, in arrays that are made once, at their final size.</summary>
/// <param name="numbers">The weights.</param>
/// <param name="moves">The moves, state by state in the order found.</param>
/// <param name="rowStart">Where each state's moves start.</param>
/// <param name="selfLoopCount">How many of them lead back to their own state.</param>
internal sealed class MatrixAssembler<T>(
    NumberTable numbers, PagedList<Move> moves, PagedList<int> rowStart, int selfLoopCount)
    where T : struct, IScalar<T>
{
    private const int ShortRow = 24;

    private readonly MemoryAccount memory = numbers.Memory;
    private T[] weights = [];
    private int mergeRoundings;

    /// <summary>A row's moves, each as its column above its weight, so that sorting the numbers sorts the columns.</summary>
    private long[] row = new long[ShortRow];

    /// <summary>What the matrix takes. Entries of equal value share their digits.</summary>
    public static double Bytes(int stateCount, int moveCount, int selfLoopCount)
    {
        double entries = (double)(moveCount - selfLoopCount) * (sizeof(int) + Unsafe.SizeOf<T>());
        return entries + ((double)stateCount * (sizeof(int) + (selfLoopCount > 0 ? Unsafe.SizeOf<T>() : 0)));
    }

    /// <param name="order">The states as they were found, in their final order.</param>
    /// <param name="rank">Its inverse.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix<T> Assemble(int[] order, int[] rank)
    {
        double weightRoundings = RoundWeights();
        int[] start = LargeArray.Uninitialized<int>(order.Length + 1, memory);
        int[] columns = LargeArray.Uninitialized<int>(moves.Count - selfLoopCount, memory);
        T[] values = LargeArray.Uninitialized<T>(columns.Length, memory);
        T[]? selfLoops = selfLoopCount > 0 ? LargeArray.Uninitialized<T>(order.Length, memory) : null;
        WeightShares? shares = weights is WideDouble[] doubles && memory.Work.Options.Certify
            ? new(numbers, doubles, columns.Length)
            : null;
        T largest = T.Zero;
        int count = 0;
        for (int state = 0; state < order.Length; state++)
        {
            memory.Work.Check();
            memory.Work.Step("Assembling the matrix", state, order.Length);
            start[state] = count;
            selfLoops?[state] = T.Zero;
            ReadOnlySpan<long> sorted = SortedRow(order[state], rank);
            for (int next = 0; next < sorted.Length;)
            {
                int column = (int)(sorted[next] >> 32);
                int repeats = 1;
                while (next + repeats < sorted.Length && (int)(sorted[next + repeats] >> 32) == column)
                    repeats++;
                ReadOnlySpan<long> merged = sorted.Slice(next, repeats);
                T value = repeats == 1 ? weights[(int)merged[0]] : Sum(merged);
                next += repeats;
                if (column == state)
                {
                    selfLoops![state] = value;
                    continue;
                }

                if (value > largest)
                    largest = value;
                if (repeats == 1)
                    shares?.Set(count, (int)merged[0]);
                else
                    shares?.Set(count, merged, value.ToWideDouble());
                columns[count] = column;
                values[count] = value;
                count++;
            }
        }

        start[^1] = count;
        SparseMatrix<T> matrix = new(new(start, columns), values, selfLoops, largest, 1 + weightRoundings + mergeRoundings);
        return shares?.Finish(weightRoundings) is { } lowParts ? matrix.WithLowParts(_ => lowParts) : matrix;
    }

    /// <summary>Rounds each distinct value once, and gives the roundings that cover any error that it had before.</summary>
    private double RoundWeights()
    {
        memory.Take(numbers.Count * Scalar.Bytes<T>());
        weights = new T[numbers.Count];
        WideDouble slack = 0;
        for (int index = 0; index < weights.Length; index++)
        {
            memory.Work.Check();
            weights[index] = T.FromRational(numbers.ValueOf(index));
            if (!numbers.IsExact(index))
                slack = WideDouble.Max(slack, numbers[index].RelativeErrorBound);
        }

        return Roundoff.FromBound<T>(slack);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<long> SortedRow(int state, int[] rank)
    {
        int first = rowStart[state];
        int length = rowStart[state + 1] - first;
        if (length > row.Length)
            LargeArray.Resize(ref row, 0, length + (length / 4), memory);
        Span<long> sorted = row.AsSpan(0, length);
        for (int k = 0; k < sorted.Length; k++)
        {
            Move move = moves[first + k];
            long entry = ((long)rank[move.Target] << 32) | (uint)move.Weight;
            int place = k;
            for (; length <= ShortRow && place > 0 && sorted[place - 1] > entry; place--)
                sorted[place] = sorted[place - 1];
            sorted[place] = entry;
        }

        if (length > ShortRow)
            sorted.Sort();
        return sorted;
    }

    /// <summary>The moves to one state are added pairwise.</summary>
    private T Sum(ReadOnlySpan<long> entries)
    {
        mergeRoundings = Math.Max(mergeRoundings, BitOperations.Log2((uint)entries.Length - 1) + 1);
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            memory.Take(Scalar.Bytes<T>());
        return Pairwise(entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Pairwise(ReadOnlySpan<long> entries)
    {
        int half = entries.Length / 2;
        return half == 0 ? weights[(int)entries[0]] : Pairwise(entries[..half]) + Pairwise(entries[half..]);
    }
}
