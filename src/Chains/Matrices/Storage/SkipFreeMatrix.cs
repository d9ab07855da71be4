using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A matrix of M/G/1 type, given by two laws: state i &gt; 0 moves to i − 1 + A and state 0 to B, both cut off at the last state.
/// Mirrored, with the states numbered from the other end, it is of GI/M/1 type.
/// </summary>
internal sealed class SkipFreeMatrix<T>(
    int stateCount, CountDistribution jump, CountDistribution firstJump, bool isMirrored)
    : TransitionMatrix<T>
    where T : struct, IScalar<T>
{
    public override int StateCount => stateCount;

    public CountDistribution Jump => jump;

    public CountDistribution FirstJump => firstJump;

    public bool IsMirrored => isMirrored;

    public override SparseMatrix<T> ToSparse(Work work)
    {
        int last = stateCount - 1;
        long entries = ((long)stateCount * (stateCount + 3) / 2) - 1;
        Limits.CheckTransitions(entries);
        work.CheckMemory((double)entries * (sizeof(int) + Unsafe.SizeOf<T>()), "Writing out the rows of this skip-free chain");
        CountTable<T> inner = jump.Table<T>(stateCount + 1, work);
        CountTable<T> first = firstJump.Table<T>(stateCount + 1, work);
        double roundings = Math.Max(inner.Roundings(stateCount), first.Roundings(stateCount));
        var builder = new SparseMatrixBuilder<T>(roundings, (int)entries, work);
        for (int row = 0; row <= last; row++)
        {
            work.Report("Building the chain", (double)row / stateCount);
            int from = isMirrored ? last - row : row;
            int lowest = Math.Max(from - 1, 0);
            (T[] probabilities, T[] tails, _) = from == 0 ? first : inner;
            for (int offset = 0; offset <= last - lowest; offset++)
            {
                int to = isMirrored ? last - offset : lowest + offset;
                builder.Add(isMirrored ? offset : to, to == last ? tails[to - lowest] : probabilities[to - lowest]);
            }

            builder.EndRow();
        }

        SparseMatrix<T> sparse = builder.Build();
        sparse.Origin = Origin;
        return sparse;
    }
}
