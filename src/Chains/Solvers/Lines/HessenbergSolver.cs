namespace MarkovSolver.Chains;

/// <summary>
/// Flow balance across each cut for a skip-free chain whose rows are written out. Only one transition crosses a cut
/// in the skip-free direction, so its flow equals the sum of those that cross the other way.
/// </summary>
internal static class HessenbergSolver
{
    /// <summary>Above this many cuts crossed per transition, state reduction is cheaper.</summary>
    private const int WorthwhileSpan = 16;

    /// <summary>Null unless the chain is skip-free in the order of its states, either way.</summary>
    public static Solution<T>? TrySolve<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            if (Span(matrix.Pattern, direction) is long span && (span <= (long)WorthwhileSpan * matrix.Pattern.EntryCount || work.Options.Method == SolverMethod.SkipFree))
                return Solve(matrix, direction, span, work);
        }

        return null;
    }

    /// <summary>The cuts crossed by the longest jump of each row, in total; null unless each state steps back by exactly one.</summary>
    private static long? Span(SparsePattern pattern, int direction)
    {
        long span = 0;
        for (int d = 0, state = direction > 0 ? 0 : pattern.StateCount - 1; d < pattern.StateCount; d++, state += direction)
        {
            ReadOnlySpan<int> row = pattern.Row(state);
            if (d > 0 && (row.IsEmpty || row[direction > 0 ? 0 : ^1] != state - direction))
                return null;
            span += row.IsEmpty ? 0 : Math.Max(0, (row[direction > 0 ? ^1 : 0] - state) * direction);
        }

        return span;
    }

    private static Solution<T> Solve<T>(SparseMatrix<T> matrix, int direction, long span, Work work) where T : struct, IScalar<T>
    {
        // Until a state's turn comes, its slot gathers the flow across the cut before it.
        int count = matrix.StateCount;
        work.Spend(span * Scalar.Seconds<T>());
        var x = new T[count];
        for (int d = 0, state = direction > 0 ? 0 : count - 1; d < count; d++, state += direction)
        {
            if ((d & 0xFF) == 0xFF)
                work.Report("Balancing cuts", (double)d / count);
            ReadOnlySpan<int> row = matrix.Pattern.Row(state);
            ReadOnlySpan<T> values = matrix.RowValues(state);
            x[state] = d == 0 ? T.One : x[state] / values[direction > 0 ? 0 : ^1];
            if (row.IsEmpty)
                continue;
            T beyond = T.Zero;
            for (int entry = direction > 0 ? row.Length - 1 : 0, cut = row[entry]; (cut - state) * direction > 0; cut -= direction)
            {
                if ((uint)entry < (uint)row.Length && row[entry] == cut)
                {
                    beyond += values[entry];
                    entry -= direction;
                }

                x[cut] += x[state] * beyond;
            }
        }

        var provenance = new Provenance(SolverMethod.SkipFree, SkipFreeSolver.Reason, span + matrix.Pattern.EntryCount + (2.0 * count));
        return Solution<T>.Normalized(x, provenance, work).Plus(matrix.InheritedRoundings);
    }
}
