using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>Periods and reversibility, by class, from one breadth-first tree in each.</summary>
/// <param name="Closed">The closed classes.</param>
/// <param name="IsClosed">The same as flags.</param>
/// <param name="Periods">Zero where there is none.</param>
/// <param name="IsReversible">False for a class that is not closed.</param>
internal sealed record ClassFacts(int[] Closed, bool[] IsClosed, int[] Periods, bool[] IsReversible)
{
    public static ClassFacts Of<T>(SparseMatrix<T> matrix, ChainKind kind, StrongComponents components, Work work) where T : struct, IScalar<T>
    {
        int[] closed = components.Closed(matrix.Pattern), depth = Indices.Filled(matrix.StateCount, -1), queue = new int[matrix.StateCount];
        var facts = new ClassFacts(closed, Indices.Scatter([.. closed.Select(_ => true)], closed, components.Count), new int[components.Count], new bool[components.Count]);
        var weights = new T[matrix.StateCount];
        for (int component = 0; component < components.Count; component++)
        {
            work.Step("Examining classes", component, components.Count);
            int period = Search(matrix, components, component, depth, queue, work);
            facts.Periods[component] = kind == ChainKind.Dtmc ? period : 0;
            facts.IsReversible[component] = facts.IsClosed[component] && IsBalanced(matrix, queue.AsSpan(0, components.Members(component).Length), depth, weights);
        }

        return facts;
    }

    /// <summary>Leaves the class in the queue, breadth first. The period is the gcd of how far each transition falls short of going one level down.</summary>
    private static int Search<T>(SparseMatrix<T> matrix, StrongComponents components, int component, int[] depth, int[] queue, Work work) where T : struct, IScalar<T>
    {
        (int period, int tail) = (0, 1);
        depth[queue[0] = components.Members(component)[0]] = 0;
        for (int head = 0; head < tail; head++)
        {
            work.Step("Examining classes", head, matrix.StateCount);
            int state = queue[head];
            if (!matrix.SelfLoop(state).IsZero)
                period = 1;
            foreach (int next in matrix.Pattern.Row(state))
            {
                if (components.ClassOf[next] != component)
                    continue;
                if (depth[next] < 0)
                    depth[queue[tail++] = next] = depth[state] + 1;
                else if (period != 1)
                    period = (int)BigInteger.GreatestCommonDivisor(period, depth[state] + 1 - depth[next]);
            }
        }

        return period;
    }

    /// <summary>Kolmogorov's criterion: weights that balance the tree's edges must balance all the others.</summary>
    private static bool IsBalanced<T>(SparseMatrix<T> matrix, ReadOnlySpan<int> breadthFirst, int[] depth, T[] weights) where T : struct, IScalar<T>
    {
        weights[breadthFirst[0]] = T.One;
        foreach (int state in breadthFirst)
        {
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            {
                int next = matrix.Pattern.Columns[entry], back = matrix.Pattern.Find(next, state);
                if (back < 0)
                    return false;
                T implied = weights[state] * matrix.Values[entry] / matrix.Values[back];
                WideDouble noise = T.UnitRoundoff * ((depth[state] + depth[next] + 2.0) * ((2 * matrix.EntryRoundings) + 3));
                if (weights[next].IsZero)
                    weights[next] = implied;
                else if (Scalar.Abs(implied - weights[next]).ToWideDouble() > noise * implied.ToWideDouble())
                    return false;
            }
        }

        return true;
    }
}
