using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Assembles and eliminates the fronts that scaled doubles cannot hold. One instance serves one thread.</summary>
/// <param name="job">The factorisation.</param>
/// <param name="memory">This thread's memory.</param>
/// <param name="rateUnit">The rate that a scaled double of 1 stands for.</param>
/// <param name="local">Space for the row in the current front of each position.</param>
internal sealed unsafe class WideFronts(Multifrontal<WideDouble> job, LocalArena memory, WideDouble rateUnit, int[] local)
{
    private const int RowsPerTask = 32;

    /// <summary>Leaves the children's updates for the caller to give back.</summary>
    public void Process(int index)
    {
        AssemblyTree tree = job.Tree;
        (int size, int pivots) = (tree.Size(index), tree.Pivots(index));
        job.Work.CheckMemory(3.0 * sizeof(double) * WideMatrix.Length(size, size), "Redoing a block whose entries underflow");
        Lease lease = memory.Rent(WideMatrix.Length(size, size));
        var front = new WideMatrix(lease.Start, size);
        Assemble(index, front, size);
        WideElimination.Run(front, size, job.Factors.Pivots.AsSpan(tree.First(index), pivots), job);
        if (tree.Parent[index] < 0)
        {
            job.Factors.Lower[index] = new WideBlock(front[0], 2L * front.Stride);
            job.Factors.Upper?[index] = job.Factors.Lower[index];
            return;
        }

        job.Factors.Lower[index] = Keep(front, size, pivots);
        job.Factors.Upper?[index] = Keep(front, pivots, size);
        job.Updates[index] = TryNarrow(front, size, pivots, lease) ?? (Block<WideDouble>)new WideBlock(front[pivots] + pivots, 2L * front.Stride, lease);
    }

    private void Assemble(int index, WideMatrix front, int size)
    {
        AssemblyTree tree = job.Tree;
        tree.MapPositions(index, local);
        job.Work.For((size + RowsPerTask - 1) / RowsPerTask, size > DoubleFront.Small ? job.AvailableThreads() : 1, task => FillRows(index, front, size, task * RowsPerTask, Math.Min((task + 1) * RowsPerTask, size)));
        foreach ((int entry, int row, int column) in tree.LowerEntries(index))
            front[local[row]].Write(local[column], front[local[row]].Read(local[column]) + job.Values[entry]);
    }

    /// <summary>Each row of a child is spread out to its places and then added as a whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(int index, WideMatrix front, int size, int top, int bottom)
    {
        AssemblyTree tree = job.Tree;
        for (int row = top, first = tree.First(index); row < bottom; row++)
        {
            front[row].Clear(front.Stride);
            for (int state = tree.States[first + Math.Min(row, tree.Pivots(index))], entry = job.Pattern.RowStart[state]; row < tree.Pivots(index) && entry < job.Pattern.RowStart[state + 1]; entry++)
            {
                if (tree.Position[job.Pattern.Columns[entry]] is int column && column >= first)
                    front[row].Write(local[column], job.Values[entry]);
            }
        }

        Lease lease = job.Arena.Rent(WideMatrix.Length(1, size));
        WideRow spread = new WideMatrix(lease.Start, size)[0];
        for (int child = tree.FirstChild[index]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            spread.Clear(front.Stride);
            for (int i = Indices.LowerBound(place, top); i < place.Length && place[i] < bottom; i++)
            {
                if (job.Updates[child] is ScaledBlock scaled)
                {
                    double* source = scaled.Entries + (i * scaled.Stride), exponents = spread.Exponents, mantissas = spread.Mantissas;
                    for (int j = 0; j < place.Length; j++)
                        (mantissas[place[j]], exponents[place[j]]) = (source[j], 0);
                    spread.Mantissas[place[i]] = 0;
                    (spread + place[0]).Scale(1, rateUnit.BinaryExponent, place[^1] - place[0] + 1);
                }
                else
                {
                    WideRow source = ((WideBlock)job.Updates[child]!)[i];
                    for (int j = 0; j < place.Length; j++)
                        (spread.Mantissas[place[j]], spread.Exponents[place[j]]) = (source.Mantissas[j], source.Exponents[j]);
                }

                (front[place[i]] + place[0]).AddMultiple(spread + place[0], 1, 0, place[^1] - place[0] + 1);
            }
        }

        job.Arena.Return(lease);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WideBlock Keep(WideMatrix front, int rows, int columns)
    {
        double* start = memory.Keep(2L * rows * columns);
        var block = new WideBlock(new(start, start + columns), 2L * columns);
        for (int row = 0; row < rows; row++)
        {
            new Span<double>(front[row].Mantissas, columns).CopyTo(new(block[row].Mantissas, columns));
            new Span<double>(front[row].Exponents, columns).CopyTo(new(block[row].Exponents, columns));
        }

        return block;
    }

    /// <summary>The update as scaled doubles, in place, if all of it fits them; the parent may then take the fast path again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScaledBlock? TryNarrow(WideMatrix front, int size, int pivots, Lease lease)
    {
        (double shift, int floor) = (-rateUnit.BinaryExponent, Math.ILogB(DoubleFront.Floor));
        for (int i = pivots; i < size; i++)
        {
            WideRow row = front[i];
            for (int j = pivots; j < size; j++)
            {
                if (row.Exponents[j] + shift < floor && row.Mantissas[j] != 0 && j != i)
                    return null;
            }
        }

        for (int i = pivots; i < size; i++)
        {
            WideRow row = front[i];
            for (int j = pivots; j < size; j += Vector<double>.Count)
                (Vector.Load(row.Mantissas + j) * WideRow.PowerOfTwo(Vector.Load(row.Exponents + j) + new Vector<double>(shift))).Store(row.Mantissas + j);
        }

        return new(front[pivots].Mantissas + pivots, 2 * front.Stride, rateUnit, lease);
    }
}
