using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>Periods and reversibility, by class, from one breadth-first tree in each.</summary>
/// <param name="Closed">The closed classes.</param>
/// <param name="IsClosed">The same as flags.</param>
/// <param name="Periods">Zero where there is none.</param>
/// <param name="IsReversible">False for a class that is not closed.</param>
internal sealed record ClassFacts(int[] Closed, bool[] IsClosed, int[] Periods, bool[] IsReversible)
{
    private const string Stage = "Examining classes";

    public static ClassFacts Of<T>(SparseMatrix<T> matrix, ChainKind kind, StrongComponents components, Work work)
        where T : struct, IScalar<T>
    {
        int[] closed = components.Closed(matrix.Pattern, work);
        bool[] isClosed = Indices.Scatter([.. closed.Select(_ => true)], closed, components.Count);
        var facts = new ClassFacts(closed, isClosed, new int[components.Count], new bool[components.Count]);
        int[] depth = Indices.Filled(matrix.StateCount, -1);
        int[] queue = new int[matrix.StateCount];
        var weights = new T[matrix.StateCount];
        for (int component = 0; component < components.Count; component++)
        {
            work.Step(Stage, component, components.Count);
            int period = Search(matrix, components, component, depth, queue, work);
            ReadOnlySpan<int> breadthFirst = queue.AsSpan(0, components.Members(component).Length);
            facts.Periods[component] = kind == ChainKind.Dtmc ? period : 0;
            facts.IsReversible[component] =
                isClosed[component] && IsBalanced(matrix, breadthFirst, depth, weights, work);
        }

        return facts;
    }

    /// <summary>
    /// Leaves the class in the queue, breadth first.
    /// The period is the gcd of how far each transition falls short of going one level down.
    /// </summary>
    private static int Search<T>(
        SparseMatrix<T> matrix, StrongComponents components, int component, int[] depth, int[] queue, Work work)
        where T : struct, IScalar<T>
    {
        int period = 0;
        int tail = 1;
        queue[0] = components.Members(component)[0];
        depth[queue[0]] = 0;
        for (int head = 0; head < tail; head++)
        {
            work.Check();
            work.Step(Stage, head, matrix.StateCount);
            int state = queue[head];
            if (!matrix.SelfLoop(state).IsZero)
                period = 1;
            foreach (int next in matrix.Pattern.Row(state))
            {
                if (components.ClassOf[next] != component)
                    continue;
                if (depth[next] < 0)
                {
                    depth[next] = depth[state] + 1;
                    queue[tail++] = next;
                }
                else if (period != 1)
                {
                    period = (int)BigInteger.GreatestCommonDivisor(period, depth[state] + 1 - depth[next]);
                }
            }
        }

        return period;
    }

    /// <summary>Kolmogorov's criterion: weights that balance the tree's edges must balance all the others.</summary>
    private static bool IsBalanced<T>(
        SparseMatrix<T> matrix, ReadOnlySpan<int> breadthFirst, int[] depth, T[] weights, Work work)
        where T : struct, IScalar<T>
    {
        double edgeRoundings = (2 * matrix.EntryRoundings) + 3;
        weights[breadthFirst[0]] = T.One;
        foreach (int state in breadthFirst)
        {
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            {
                work.Check();
                int next = matrix.Pattern.Columns[entry];
                int back = matrix.Pattern.Find(next, state);
                if (back < 0)
                    return false;
                T implied = weights[state] * matrix.Values[entry] / matrix.Values[back];
                WideDouble noise = T.UnitRoundoff * ((depth[state] + depth[next] + 2.0) * edgeRoundings);
                if (weights[next].IsZero)
                    weights[next] = implied;
                else if (Scalar.Abs(implied - weights[next]).ToWideDouble() > noise * implied.ToWideDouble())
                    return false;
            }
        }

        return true;
    }
}
