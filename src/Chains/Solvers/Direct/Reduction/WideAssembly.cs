using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Fills a wide-range front with the chain's own rates and its children's updates. It serves one thread.</summary>
/// <param name="job">The factorisation.</param>
/// <param name="rateUnit">The rate that a scaled double of 1 stands for.</param>
/// <param name="local">Space for the row in the current front of each position.</param>
internal sealed unsafe class WideAssembly(Multifrontal<WideDouble> job, WideDouble rateUnit, int[] local)
{
    private const int RowsPerTask = 32;

    public void Assemble(int index, WideMatrix front)
    {
        AssemblyTree tree = job.Tree;
        tree.MapPositions(index, local);
        int size = tree.Size(index);
        int tasks = (size + RowsPerTask - 1) / RowsPerTask;
        job.Work.For(tasks, size > DoubleFront.Small ? job.AvailableThreads() : 1, task =>
        {
            int top = task * RowsPerTask;
            int bottom = Math.Min(top + RowsPerTask, size);
            WriteTransitions(index, front, top, bottom);
            AddUpdates(index, front, top, bottom);
        });

        foreach ((int entry, int row, int column) in tree.LowerEntries(index))
        {
            job.Work.Cancellation.ThrowIfCancellationRequested();
            WideRow target = front[local[row]];
            target.Write(local[column], target.Read(local[column]) + job.Values[entry]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Spread(WideRow source, ReadOnlySpan<int> place, WideRow spread)
    {
        for (int j = 0; j < place.Length; j++)
            spread.Copy(place[j], source, j);
    }

    /// <summary>Clears some rows, and writes the transitions out of those that are pivots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteTransitions(int index, WideMatrix front, int top, int bottom)
    {
        AssemblyTree tree = job.Tree;
        SparsePattern pattern = job.Pattern;
        int first = tree.First(index);
        for (int row = top; row < bottom; row++)
        {
            front[row].Clear(front.Stride);
            if (row >= tree.Pivots(index))
                continue;
            int state = tree.States[first + row];
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
            {
                // A transition to an earlier position went into that position's front.
                int position = tree.Position[pattern.Columns[entry]];
                if (position >= first)
                    front[row].Write(local[position], job.Values[entry]);
            }
        }
    }

    /// <summary>Each row of a child is spread out to its places and then added as a whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUpdates(int index, WideMatrix front, int top, int bottom)
    {
        AssemblyTree tree = job.Tree;
        int size = tree.Size(index);
        Lease lease = job.Arena.Rent(WideMatrix.Length(1, size));
        WideRow spread = new WideMatrix(lease.Start, size)[0];
        for (int child = tree.FirstChild[index]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            int span = place[^1] - place[0] + 1;
            spread.Clear(front.Stride);
            for (int i = Indices.LowerBound(place, top); i < place.Length && place[i] < bottom; i++)
            {
                if (job.Updates[child] is ScaledBlock scaled)
                    Spread(scaled, i, place, spread);
                else
                    Spread(((WideBlock)job.Updates[child]!)[i], place, spread);
                (front[place[i]] + place[0]).AddMultiple(spread + place[0], 1, 0, span);
            }
        }

        job.Arena.Return(lease);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spread(ScaledBlock update, int row, ReadOnlySpan<int> place, WideRow spread)
    {
        double* source = update.Entries + (row * update.Stride);
        for (int j = 0; j < place.Length; j++)
        {
            spread.Mantissas[place[j]] = source[j];
            spread.Exponents[place[j]] = 0;
        }

        // The diagonal was never checked, and may be too small to split.
        spread.Mantissas[place[row]] = 0;
        (spread + place[0]).Scale(1, rateUnit.BinaryExponent, place[^1] - place[0] + 1);
    }
}
