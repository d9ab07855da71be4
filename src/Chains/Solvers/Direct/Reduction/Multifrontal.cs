using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Assembles and eliminates fronts on one thread.</summary>
internal interface IFronts
{
    void Process(int front);
}

/// <summary>
/// One run of the multifrontal method (Duff and Reid, 1983). Each front gathers its own transitions and its children's updates,
/// eliminates its pivots, and leaves an update for its parent. Children are always added in the same order, whichever finished first.
/// </summary>
internal sealed class Multifrontal<T> : IFrontTeam where T : struct, IField<T>
{
    private readonly double totalProducts;
    private readonly int threads;
    private int busy;
    private long doneProducts;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Multifrontal(EliminationPlan analysis, T[] values, bool keepsUpper, Work work, int threads)
    {
        Pattern = analysis.Pattern;
        Values = values;
        Work = work;
        Factors = new(analysis, keepsUpper);
        Updates = new Block<T>?[Tree.FrontCount];
        for (int front = 0; front < Tree.FrontCount; front++)
            totalProducts += CostModel.Products(Tree.Pivots(front), Tree.Boundary(front).Length);
        this.threads = threads;
    }

    public SparsePattern Pattern { get; }

    public T[] Values { get; }

    public Work Work { get; }

    public Factorization<T> Factors { get; }

    public Arena Arena => Factors.Arena;

    public AssemblyTree Tree => Factors.Tree;

    /// <summary>For each front that awaits its parent, the rates that its elimination adds among its boundary.</summary>
    public Block<T>?[] Updates { get; }

    public static Factorization<T> Run(EliminationPlan analysis, T[] values, bool keepsUpper, Work work, Func<Multifrontal<T>, IFronts> createWorker)
    {
        var schedule = new TreeSchedule(analysis.Tree, work.Threads, typeof(T) == typeof(WideDouble) ? 1 : 100);
        var job = new Multifrontal<T>(analysis, values, keepsUpper, work, schedule.Threads);
        try
        {
            job.Climb(schedule, createWorker);
            return job.Factors;
        }
        catch
        {
            job.Factors.Dispose();
            throw;
        }
    }

    public int AvailableThreads() => threads - Volatile.Read(ref busy) + 1;

    public void Advance(double products) => Work.Report("Eliminating states", Math.Min(1, Interlocked.Add(ref doneProducts, (long)products) / totalProducts));

    /// <summary>Threads take subtrees in turn; whichever finishes a front's last child goes on to that front.</summary>
    private void Climb(TreeSchedule schedule, Func<Multifrontal<T>, IFronts> createWorker)
    {
        int[] waitingFor = new int[Tree.FrontCount];
        foreach (int parent in Tree.Parent)
        {
            if (parent >= 0)
                waitingFor[parent]++;
        }

        (int taken, bool hasFailed) = (-1, false);
        Work.OnThreads(busy = Math.Min(threads, schedule.Subtrees.Count), () =>
        {
            try
            {
                IFronts worker = createWorker(this);
                for (int index; (index = Interlocked.Increment(ref taken)) < schedule.Subtrees.Count;)
                {
                    (int first, int root) = schedule.Subtrees[index];
                    for (int front = first; front <= root && !Volatile.Read(ref hasFailed); front++)
                        worker.Process(front);
                    for (int front = Tree.Parent[root]; front >= 0 && !Volatile.Read(ref hasFailed) && Interlocked.Decrement(ref waitingFor[front]) == 0; front = Tree.Parent[front])
                        worker.Process(front);
                }
            }
            catch
            {
                Volatile.Write(ref hasFailed, true);
                throw;
            }
            finally
            {
                Interlocked.Decrement(ref busy);
            }
        });
    }
}
