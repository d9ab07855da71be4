using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// One run of the multifrontal method (Duff and Reid, 1983). Each front gathers its own transitions and its children's
/// updates, eliminates its pivots, and leaves an update for its parent. Children are always added in the same order,
/// whichever finished first.
/// </summary>
internal sealed class Multifrontal<T> : IFrontTeam where T : struct, IField<T>
{
    /// <summary>About how much longer a front takes in any other scalar than in doubles.</summary>
    private const double OtherScalarSlowdown = 100;

    /// <summary>The states from which the garbage of ordering them is worth a collection.</summary>
    private const int WorthCollecting = 100_000;

    private readonly TreeSchedule schedule;
    private readonly DoubleKernels? kernels;
    private readonly double totalProducts;

    // For each front, its children that are not finished.
    private readonly int[] waitingFor;
    private int lastTaken = -1;
    private int busyThreads;
    private long doneProducts;
    private volatile bool hasFailed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Multifrontal(EliminationPlan plan, EntryValues<T> values, bool keepsUpper, Work work, DoubleKernels? kernels)
    {
        Plan = plan;
        Pattern = plan.Pattern;
        Values = values;
        Work = work;
        this.kernels = kernels;
        Factors = new(plan, plan.Tree(work), keepsUpper);
        if (typeof(T) == typeof(WideDouble) && plan.Pattern.StateCount >= WorthCollecting)
            Arena.Leftovers.Gather();
        work.Cancellation.ThrowIfCancellationRequested();
        schedule = new(Tree, work.Threads, typeof(T) == typeof(WideDouble) ? 1 : OtherScalarSlowdown);
        Updates = new Block<T>?[Tree.FrontCount];
        waitingFor = new int[Tree.FrontCount];
        for (int front = 0; front < Tree.FrontCount; front++)
        {
            totalProducts += CostModel.Products(Tree.Pivots(front), Tree.Boundary(front).Length);
            if (Tree.Parent[front] >= 0)
                waitingFor[Tree.Parent[front]]++;
        }
    }

    public EliminationPlan Plan { get; }

    public SparsePattern Pattern { get; }

    public EntryValues<T> Values { get; }

    public Work Work { get; }

    public Factorization<T> Factors { get; }

    public Arena Arena => Factors.Arena;

    public DoubleKernels Kernels => kernels ?? DoubleKernels.Widest;

    public AssemblyTree Tree => Factors.Tree;

    /// <summary>For each front that awaits its parent, the rates that its elimination adds among its boundary.</summary>
    public Block<T>?[] Updates { get; }

    /// <summary>The threads that work on fronts.</summary>
    public int Threads => Math.Min(schedule.Threads, schedule.Subtrees.Count);

    /// <param name="plan">The order and the fronts.</param>
    /// <param name="values">The rates, in the order of the plan's pattern.</param>
    /// <param name="keepsUpper">Whether the upper factor is wanted.</param>
    /// <param name="work">For threads, progress and cancellation.</param>
    /// <param name="createWorker">Is called once on each thread.</param>
    /// <param name="kernels">By default the widest.</param>
    public static Factorization<T> Run(
        EliminationPlan plan,
        EntryValues<T> values,
        bool keepsUpper,
        Work work,
        Func<Multifrontal<T>, IFronts> createWorker,
        DoubleKernels? kernels = null)
    {
        var job = new Multifrontal<T>(plan, values, keepsUpper, work, kernels);
        try
        {
            job.busyThreads = job.Threads;
            Work.OnThreads(job.Threads, () => job.RunThread(createWorker));
            if (keepsUpper)
                job.Arena.Trim();
            return job.Factors;
        }
        catch
        {
            job.Factors.Dispose();
            throw;
        }
    }

    public int AvailableThreads() => schedule.Threads - Volatile.Read(ref busyThreads) + 1;

    public void Advance(double products)
    {
        long done = Interlocked.Add(ref doneProducts, (long)products);
        Work.Report("Eliminating states", Math.Min(1, done / totalProducts));
    }

    /// <summary>Threads take subtrees in turn, until none is left or one of them fails.</summary>
    private void RunThread(Func<Multifrontal<T>, IFronts> createWorker)
    {
        try
        {
            IFronts worker = createWorker(this);
            while (!hasFailed)
            {
                int index = Interlocked.Increment(ref lastTaken);
                if (index >= schedule.Subtrees.Count)
                    return;
                (int first, int root) = schedule.Subtrees[index];
                Climb(worker, first, root);
            }
        }
        catch
        {
            hasFailed = true;
            throw;
        }
        finally
        {
            Interlocked.Decrement(ref busyThreads);
        }
    }

    /// <summary>Processes a subtree. Above it, whichever thread finishes a front's last child goes on to that front.</summary>
    private void Climb(IFronts worker, int first, int root)
    {
        for (int front = first; front <= root && !hasFailed; front++)
        {
            Work.Cancellation.ThrowIfCancellationRequested();
            worker.Process(front);
        }

        for (int front = Tree.Parent[root]; front >= 0 && !hasFailed; front = Tree.Parent[front])
        {
            if (Interlocked.Decrement(ref waitingFor[front]) > 0)
                return;
            Work.Cancellation.ThrowIfCancellationRequested();
            worker.Process(front);
        }
    }
}
