using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Eliminates the fronts that scaled doubles cannot hold. One instance serves one thread.</summary>
/// <param name="job">The factorisation.</param>
/// <param name="memory">This thread's memory.</param>
/// <param name="rateUnit">The rate that a scaled double of 1 stands for.</param>
/// <param name="local">Space for the row in the current front of each position.</param>
internal sealed unsafe class WideFronts(
    Multifrontal<WideDouble> job, LocalArena memory, WideDouble rateUnit, int[] local)
{
    private readonly WideAssembly assembly = new(job, rateUnit, local);

    /// <summary>Leaves the children's updates for the caller to give back.</summary>
    public void Process(int index)
    {
        AssemblyTree tree = job.Tree;
        Factorization<WideDouble> factors = job.Factors;
        int size = tree.Size(index);
        int pivots = tree.Pivots(index);
        bool isRoot = tree.Parent[index] < 0;
        Admit(size, isRoot ? 0 : pivots);

        Lease lease = memory.Rent(WideMatrix.Length(size, size));
        var front = new WideMatrix(lease.Start, size);
        assembly.Assemble(index, front);
        WideElimination.Run(front, size, factors.Pivots.AsSpan(tree.First(index), pivots), job);
        if (isRoot)
        {
            // A root has no update, and is nearly all factor, so it stays where it is.
            factors.Lower[index] = new WideBlock(front[0], front.RowStep);
            factors.Upper?[index] = factors.Lower[index];
            return;
        }

        factors.Lower[index] = Keep(front, size, pivots);
        factors.Upper?[index] = Keep(front, pivots, size);
        job.Updates[index] = UpdateFitsDoubles(front, size, pivots)
            ? Narrow(front, size, pivots, lease)
            : new WideBlock(front[pivots] + pivots, front.RowStep, lease);
    }

    /// <summary>
    /// A wide entry takes two doubles where the plan counted one, so each such front is counted with all that is held.
    /// </summary>
    private void Admit(int size, int copiedPivots)
    {
        double copies = 2.0 * size * copiedPivots * (job.Factors.Upper is null ? 1 : 2);
        double needed = sizeof(double) * (WideMatrix.Length(size, size) + copies);

        // Each thread's latest chunk is rented whole, but takes memory only as it fills.
        double untouched = sizeof(double) * (double)LocalArena.Chunk * job.Threads;
        double held = Math.Max(0, job.Arena.RentedBytes - untouched) + job.Plan.IndexBytes;
        job.Work.CheckMemory(held + needed, "State reduction, with the blocks whose entries underflow redone in wide range,");
    }

    /// <summary>A compact copy of the first rows and columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WideBlock Keep(WideMatrix front, int rows, int columns)
    {
        double* start = memory.Keep(2L * rows * columns);
        var block = new WideBlock(new(start, start + columns), 2L * columns);
        for (int row = 0; row < rows; row++)
        {
            job.Work.Cancellation.ThrowIfCancellationRequested();
            new Span<double>(front[row].Mantissas, columns).CopyTo(new(block[row].Mantissas, columns));
            new Span<double>(front[row].Exponents, columns).CopyTo(new(block[row].Exponents, columns));
        }

        return block;
    }

    /// <summary>
    /// Whether no entry of the update would lie below the floor, so that the parent may take the fast path again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool UpdateFitsDoubles(WideMatrix front, int size, int pivots)
    {
        double lowestExponent = rateUnit.BinaryExponent + Math.ILogB(DoubleFront.Floor);
        for (int i = pivots; i < size; i++)
        {
            job.Work.Cancellation.ThrowIfCancellationRequested();
            WideRow row = front[i];
            for (int j = pivots; j < size; j++)
            {
                if (row.Exponents[j] < lowestExponent && row.Mantissas[j] != 0 && j != i)
                    return false;
            }
        }

        return true;
    }

    /// <summary>The update as scaled doubles, in the place of its mantissas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScaledBlock Narrow(WideMatrix front, int size, int pivots, Lease lease)
    {
        var shift = new Vector<double>(-rateUnit.BinaryExponent);
        for (int i = pivots; i < size; i++)
        {
            job.Work.Cancellation.ThrowIfCancellationRequested();
            WideRow row = front[i];
            for (int j = pivots; j < size; j += Vector<double>.Count)
            {
                Vector<double> weight = WideRow.PowerOfTwo(Vector.Load(row.Exponents + j) + shift);
                (Vector.Load(row.Mantissas + j) * weight).Store(row.Mantissas + j);
            }
        }

        return new(front[pivots].Mantissas + pivots, front.RowStep, rateUnit, lease);
    }
}
