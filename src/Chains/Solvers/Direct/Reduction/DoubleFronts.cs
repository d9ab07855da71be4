using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The fast path for wide-range chains: each front is tried in scaled doubles, and redone in the wide range only if it
/// lost an entry to underflow. One instance serves one thread.
/// </summary>
internal sealed unsafe class DoubleFronts : IFronts
{
    // Small fronts report their progress together, after so many multiply-adds. Setting one up counts as some too.
    private const double ProductsPerReport = 1e7;
    private const double SetUpProducts = 5000;

    private readonly Multifrontal<WideDouble> job;
    private readonly LocalArena memory;
    private readonly DoubleAssembly assembly;
    private readonly WideFronts wideFronts;
    private readonly double[] pivotValues;

    // The rate that a scaled double of 1 stands for.
    private readonly WideDouble rateUnit;
    private double unreported;

    private DoubleFronts(Multifrontal<WideDouble> job, WideDouble rateUnit)
    {
        this.job = job;
        this.rateUnit = rateUnit;
        int[] local = LargeArray.Uninitialized<int>(job.Tree.PositionCount);
        memory = new(job.Arena);
        assembly = new(job, 1 / rateUnit, local);
        wideFronts = new(job, memory, rateUnit, local);
        pivotValues = new double[job.Factors.LargestFront];
    }

    /// <summary>Makes the workers for a matrix.</summary>
    public static Func<Multifrontal<WideDouble>, IFronts> For(SparseMatrix<WideDouble> matrix)
    {
        WideDouble mostInRow = matrix.Largest * matrix.StateCount;
        WideDouble unit = WideDouble.ScaleB(1, mostInRow.BinaryExponent + 1 - DoubleFront.TopExponent);
        return job => new DoubleFronts(job, unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(int front)
    {
        AssemblyTree tree = job.Tree;
        bool mayFit = true;
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
            mayFit &= job.Updates[child] is ScaledBlock;
        job.Factors.InheritShortening(front);
        if (!mayFit || !TryInDoubles(front))
            wideFronts.Process(front);
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
        {
            Block<WideDouble> update = job.Updates[child]!;
            memory.Return(update is ScaledBlock scaled ? scaled.Lease : ((WideBlock)update).Lease);
            job.Updates[child] = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInDoubles(int index)
    {
        int size = job.Tree.Size(index);
        int pivots = job.Tree.Pivots(index);
        Lease lease = memory.Rent((long)size * DoubleKernels.Stride(size));
        fixed (double* values = pivotValues)
        {
            var front = new DoubleFront(lease.Start, size, pivots, values);
            bool hasSmallFactor = true;
            bool isSound = assembly.TryAssemble(index, front)
                && job.Kernels.Eliminate(front, job)
                && UnderflowCheck.IsSound(front, job.Kernels, out hasSmallFactor, job.Work.Cancellation);
            if (!isSound)
            {
                memory.Return(lease);
                return false;
            }

            Keep(index, front, lease, hasSmallFactor);
        }

        // Large fronts report for themselves.
        if (size <= DoubleFront.Small)
            unreported += CostModel.Products(pivots, size - pivots) + SetUpProducts;
        if (unreported > ProductsPerReport)
        {
            job.Advance(unreported);
            unreported = 0;
        }

        return true;
    }

    /// <summary>Stores an eliminated front's pivots and factors, and leaves its update in the lease.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(int index, in DoubleFront front, Lease lease, bool hasSmallFactor)
    {
        Factorization<WideDouble> factors = job.Factors;
        int first = job.Tree.First(index);
        for (int k = 0; k < front.Pivots; k++)
        {
            // Substitution in doubles reads the pivot from the diagonal.
            front.Row(k)[k] = front.PivotValues[k];
            factors.Pivots[first + k] = front.PivotValues[k] * rateUnit;
        }

        WideDouble lowerUnit = rateUnit * WideDouble.Radix;
        int pivots = front.Pivots;
        if (job.Tree.Parent[index] < 0)
        {
            // A root has no update, and is nearly all factor, so it stays where it is.
            int stride = (int)front.Stride;
            factors.Lower[index] =
                new ScaledFactor(front.Entries, stride, front.Row(pivots), stride, pivots, lowerUnit, hasSmallFactor);
        }
        else
        {
            factors.Lower[index] = Pack(index, front, lowerUnit, hasSmallFactor);
            job.Updates[index] = new ScaledBlock(front.Row(pivots) + pivots, front.Stride, rateUnit, lease);
        }

        factors.Upper?[index] = factors.Lower[index];
    }

    /// <summary>A compact copy of a front's factors, with the upper one in 32 bits where the plan has digits to spare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScaledFactor Pack(int index, in DoubleFront front, WideDouble lowerUnit, bool hasSmallFactor)
    {
        int pivots = front.Pivots;
        int boundary = front.Size - pivots;
        double* corner = front.Entries + pivots;
        bool mayShorten = job.Factors.MayShorten(index);
        ShortBlock side = mayShorten ? ShortBlock.Fit(corner, front.Stride, pivots, boundary) : default;
        bool isShort = mayShorten && job.Factors.TryShorten(index, side.Roundings);

        int headStride = job.Factors.Upper is null || isShort ? pivots : front.Size;
        long sideLength = isShort ? ShortBlock.Length(pivots, boundary) : 0;
        double* head = memory.Keep((((long)headStride + boundary) * pivots) + sideLength);
        double* room = Copy(front, 0, pivots, headStride, head);
        if (isShort)
            side = side.Store(corner, front.Stride, pivots, room, job.Work.Cancellation);
        double* tail = room + sideLength;
        Copy(front, pivots, front.Size, pivots, tail);
        return new(head, headStride, tail, pivots, pivots, lowerUnit, hasSmallFactor) { Side = side };
    }

    /// <summary>
    /// Packs the first columns of some rows, and returns where they end. Whole vectors are copied, and each row overwrites
    /// what the one before ran on into.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double* Copy(in DoubleFront front, int top, int bottom, int columns, double* target)
    {
        CancellationToken cancellation = job.Work.Cancellation;
        for (int row = top; row < bottom; row++, target += columns)
        {
            cancellation.ThrowIfCancellationRequested();
            double* source = front.Row(row);
            for (int j = 0; j < columns; j += Vector<double>.Count)
                Vector.Load(source + j).Store(target + j);
        }

        return target;
    }
}
