using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Flow balance across each cut for a skip-free chain whose rows are written out. Only one transition crosses a cut
/// in the skip-free direction, so its flow equals the sum of those that cross the other way.
/// </summary>
internal static class HessenbergSolver
{
    private const string Stage = "Balancing cuts";

    /// <summary>Above this many cuts crossed per transition, state reduction is cheaper.</summary>
    private const int WorthwhileSpan = 16;

    /// <summary>Null unless the chain is skip-free in the order of its states, either way.</summary>
    public static Solution<T>? TrySolve<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            if (Span(matrix.Pattern, direction) is not long span)
                continue;
            if (span <= (long)WorthwhileSpan * matrix.Pattern.EntryCount
                || work.Options.Method == SolverMethod.SkipFree)
                return Solve(matrix, direction, span, work);
        }

        return null;
    }

    /// <summary>
    /// The cuts crossed by the longest jump of each row, in total; null unless each state steps back by exactly one.
    /// </summary>
    private static long? Span(SparsePattern pattern, int direction)
    {
        (Index back, Index farthest) = Ends(direction);
        int state = direction > 0 ? 0 : pattern.StateCount - 1;
        long span = 0;
        for (int d = 0; d < pattern.StateCount; d++, state += direction)
        {
            ReadOnlySpan<int> row = pattern.Row(state);
            if (d > 0 && (row.IsEmpty || row[back] != state - direction))
                return null;
            if (!row.IsEmpty)
                span += Math.Max(0, (row[farthest] - state) * direction);
        }

        return span;
    }

    /// <summary>Where a row has its step back, and its longest jump.</summary>
    private static (Index Back, Index Farthest) Ends(int direction) => direction > 0 ? (0, ^1) : (^1, 0);

    private static Solution<T> Solve<T>(SparseMatrix<T> matrix, int direction, long span, Work work)
        where T : struct, IScalar<T>
    {
        int count = matrix.StateCount;
        work.CheckMemory(count * Scalar.Bytes<T>(), "The distribution");
        work.Spend(span * Scalar.Seconds<T>());

        // An addition for each cut crossed and each entry; a product and a quotient for each state.
        double operations = span + matrix.Pattern.EntryCount + (2.0 * count);
        if (matrix is SparseMatrix<WideDouble> wide && work.Options.Certify && BytesInPairs(matrix.Pattern) <= work.MemoryLimit)
            return (Solution<T>)(object)SolveInPairs(wide, direction, operations, work);
        var provenance = new Provenance(SolverMethod.SkipFree, SkipFreeSolver.Reason, operations);
        return Solution<T>.Normalized(Weights(matrix, direction, work), provenance, work).Plus(matrix.InheritedRoundings);
    }

    /// <summary>The weights, the longest ring of flows that can be needed, and the low parts.</summary>
    private static double BytesInPairs(SparsePattern pattern) =>
        ((Scalar.Bytes<WideDouble>() + (2.0 * Unsafe.SizeOf<PositivePair>())) * pattern.StateCount)
        + ((double)sizeof(float) * pattern.EntryCount);

    private static Solution<WideDouble> SolveInPairs(SparseMatrix<WideDouble> matrix, int direction, double operations, Work work)
    {
        LowParts lowParts = matrix.LowParts(work);
        WideDouble[] weights = WeightsInPairs(matrix, lowParts, direction, work);

        // Forming a rate from its share counts as an operation for each rounding that the share may have.
        double unit = WideDouble.UnitRoundoff.ToDouble();
        double formed = 2.0 * matrix.StateCount * (1 + matrix.EntryRoundings);
        double roundings = 1 + ((operations + formed) * Twofold.Error / unit);
        var provenance = new Provenance(SolverMethod.SkipFree, SkipFreeSolver.Reason, roundings);
        return Solution<WideDouble>.Normalized(weights, provenance, work).Plus(2.0 * matrix.StateCount * lowParts.Roundings);
    }

    /// <summary>The recursion of <see cref="Weights"/> in twice the precision, on the rates with their low parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble[] WeightsInPairs(SparseMatrix<WideDouble> matrix, LowParts lowParts, int direction, Work work)
    {
        int count = matrix.StateCount;
        int[] columns = matrix.Pattern.Columns;
        WideDouble[] weights = LargeArray.Uninitialized<WideDouble>(count);

        // The flows across the cuts ahead, in a ring that no jump can run round.
        int mask = (int)BitOperations.RoundUpToPowerOf2((uint)LongestJump(matrix.Pattern, direction) + 1) - 1;
        var flows = new PositivePair[mask + 1];
        int state = direction > 0 ? 0 : count - 1;
        for (int d = 0; d < count; d++, state += direction)
        {
            work.Check();
            work.Step(Stage, d, count);
            int first = matrix.Pattern.RowStart[state];
            int last = matrix.Pattern.RowStart[state + 1] - 1;
            int back = direction > 0 ? first : last;
            PositivePair weight = d == 0
                ? PositivePair.Of(1, 0)
                : flows[state & mask] / PositivePair.Of(matrix.Values[back], lowParts[back]);
            flows[state & mask] = default;
            weights[state] = weight.Rounded;
            if (last < first)
                continue;
            PositivePair beyond = default;
            int entry = direction > 0 ? last : first;
            for (int cut = columns[entry]; (cut - state) * direction > 0; cut -= direction)
            {
                if (entry >= first && entry <= last && columns[entry] == cut)
                {
                    beyond += weight * PositivePair.Of(matrix.Values[entry], lowParts[entry]);
                    entry -= direction;
                }

                flows[cut & mask] += beyond;
            }
        }

        return weights;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int LongestJump(SparsePattern pattern, int direction)
    {
        Index farthest = Ends(direction).Farthest;
        int longest = 0;
        for (int state = 0; state < pattern.StateCount; state++)
        {
            ReadOnlySpan<int> row = pattern.Row(state);
            if (!row.IsEmpty)
                longest = Math.Max(longest, (row[farthest] - state) * direction);
        }

        return longest;
    }

    private static T[] Weights<T>(SparseMatrix<T> matrix, int direction, Work work) where T : struct, IScalar<T>
    {
        int count = matrix.StateCount;
        (Index back, Index farthest) = Ends(direction);

        // Until a state's turn comes, its slot gathers the flow across the cut before it.
        var x = new T[count];
        int state = direction > 0 ? 0 : count - 1;
        for (int d = 0; d < count; d++, state += direction)
        {
            work.Check();
            if ((d & 0xFF) == 0xFF)
                work.Report(Stage, (double)d / count);
            ReadOnlySpan<int> row = matrix.Pattern.Row(state);
            EntryValues<T> values = matrix.RowValues(state);
            x[state] = d == 0 ? T.One : x[state] / values[back];
            if (row.IsEmpty)
                continue;
            T beyond = T.Zero;
            int entry = farthest.GetOffset(row.Length);
            for (int cut = row[entry]; (cut - state) * direction > 0; cut -= direction)
            {
                work.Tick<T>(cut);
                if ((uint)entry < (uint)row.Length && row[entry] == cut)
                {
                    beyond += values[entry];
                    entry -= direction;
                }

                x[cut] += x[state] * beyond;
            }
        }

        return x;
    }
}
