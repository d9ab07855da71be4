using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Cuts an assembly tree into subtrees that threads can take one at a time, and the fronts above them.</summary>
internal sealed class TreeSchedule
{
    private const int SubtreesPerThread = 8;

    /// <param name="tree">The fronts.</param>
    /// <param name="threads">The most threads.</param>
    /// <param name="slowdown">What a front takes, as a multiple of its elimination in doubles.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TreeSchedule(AssemblyTree tree, int threads, double slowdown = 1)
    {
        // Of the subtree below each front: its predicted time and its first front.
        double[] seconds = new double[tree.FrontCount];
        int[] first = Indices.Identity(tree.FrontCount);
        double total = 0;
        for (int front = 0; front < tree.FrontCount; front++)
        {
            double own = CostModel.Front(tree.Pivots(front), tree.Boundary(front).Length);
            total += own;
            seconds[front] += own;
            int parent = tree.Parent[front];
            if (parent >= 0)
            {
                seconds[parent] += seconds[front];
                first[parent] = Math.Min(first[parent], first[front]);
            }
        }

        Threads = total * slowdown < CostModel.WorthThreads ? 1 : threads;
        double limit = Threads == 1 ? double.PositiveInfinity : total / (Threads * SubtreesPerThread);
        for (int front = tree.FrontCount - 1; front >= 0; front--)
        {
            if (seconds[front] > limit && first[front] < front)
            {
                Top.Add(front);
                continue;
            }

            Subtrees.Add((first[front], front));
            front = first[front];
        }

        // In postorder, neighbouring subtrees finish together, so few updates wait for their parents at once.
        Subtrees.Reverse();
    }

    public int Threads { get; }

    /// <summary>The fronts above the subtrees, parents first.</summary>
    public List<int> Top { get; } = [];

    /// <summary>The first front and the root of each subtree.</summary>
    public List<(int First, int Root)> Subtrees { get; } = [];
}
