using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The fast path for wide-range chains: each front is tried in scaled doubles, and redone in the wide range only if it lost an entry to underflow.
/// </summary>
internal sealed unsafe class DoubleFronts : IFronts
{
    private readonly Multifrontal<WideDouble> job;
    private readonly LocalArena memory;
    private readonly DoubleAssembly assembly;
    private readonly WideFronts wideFronts;
    private readonly double[] pivotValues;
    private readonly WideDouble rateUnit;
    private double unreported;

    private DoubleFronts(Multifrontal<WideDouble> job, WideDouble rateUnit)
    {
        int[] local = LargeArray.Uninitialized<int>(job.Pattern.StateCount);
        (this.job, this.rateUnit, memory) = (job, rateUnit, new(job.Arena));
        (assembly, wideFronts, pivotValues) = (new(job, 1 / rateUnit, local), new(job, memory, rateUnit, local), new double[job.Factors.LargestFront]);
    }

    /// <summary>Makes the workers for a matrix. No row sums to more than the count of states times the largest rate.</summary>
    public static Func<Multifrontal<WideDouble>, IFronts> For(SparseMatrix<WideDouble> matrix)
    {
        WideDouble unit = WideDouble.ScaleB(1, (matrix.Largest * matrix.StateCount).BinaryExponent + 1 - DoubleFront.TopExponent);
        return job => new DoubleFronts(job, unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(int front)
    {
        AssemblyTree tree = job.Tree;
        bool mayFit = true;
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
            mayFit &= job.Updates[child] is ScaledBlock;
        if (!mayFit || !TryInDoubles(front))
            wideFronts.Process(front);
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
        {
            memory.Return(job.Updates[child] is ScaledBlock update ? update.Lease : ((WideBlock)job.Updates[child]!).Lease);
            job.Updates[child] = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInDoubles(int index)
    {
        (int size, int pivots) = (job.Tree.Size(index), job.Tree.Pivots(index));
        Lease lease = memory.Rent((long)size * DoubleKernels.Stride(size));
        fixed (double* values = pivotValues)
        {
            var front = new DoubleFront(lease.Start, size, pivots, values);
            if (!assembly.TryAssemble(index, front) || !DoubleKernels.Widest.Eliminate(front, job) || !UnderflowCheck.IsSound(front))
            {
                memory.Return(lease);
                return false;
            }

            Keep(index, front, lease);
        }

        // Large fronts report for themselves.
        if (size <= DoubleFront.Small && (unreported += CostModel.Products(pivots, size - pivots) + 5000) > 1e7)
        {
            job.Advance(unreported);
            unreported = 0;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(int index, in DoubleFront front, Lease lease)
    {
        Factorization<WideDouble> factors = job.Factors;
        for (int k = 0, first = job.Tree.First(index); k < front.Pivots; k++)
            factors.Pivots[first + k] = (front.Row(k)[k] = front.PivotValues[k]) * rateUnit;
        WideDouble lowerUnit = rateUnit * WideDouble.Radix;
        if (job.Tree.Parent[index] < 0)
        {
            // A root has no update, and is nearly all factor, so it stays where it is.
            factors.Lower[index] = new ScaledBlock(front.Entries, front.Stride, lowerUnit);
            factors.Upper?[index] = new ScaledBlock(front.Entries, front.Stride, WideDouble.InverseRadix);
            return;
        }

        factors.Lower[index] = Copy(front, front.Size, front.Pivots, lowerUnit);
        factors.Upper?[index] = Copy(front, front.Pivots, front.Size, WideDouble.InverseRadix);
        job.Updates[index] = new ScaledBlock(front.Row(front.Pivots) + front.Pivots, front.Stride, rateUnit, lease);
    }

    /// <summary>Whole vectors are copied, and each row overwrites what the one before ran on into.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScaledBlock Copy(in DoubleFront front, int rows, int columns, WideDouble unit)
    {
        double* start = memory.Keep((long)rows * columns), target = start;
        for (int row = 0; row < rows; row++, target += columns)
        {
            double* source = front.Row(row);
            for (int j = 0; j < columns; j += Vector<double>.Count)
                Vector.Load(source + j).Store(target + j);
        }

        return new(start, columns, unit);
    }
}
