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
        (Index back, Index farthest) = Ends(direction);

        // Until a state's turn comes, its slot gathers the flow across the cut before it.
        var x = new T[count];
        int state = direction > 0 ? 0 : count - 1;
        for (int d = 0; d < count; d++, state += direction)
        {
            work.Check();
            if ((d & 0xFF) == 0xFF)
                work.Report("Balancing cuts", (double)d / count);
            ReadOnlySpan<int> row = matrix.Pattern.Row(state);
            ReadOnlySpan<T> values = matrix.RowValues(state);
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

        // An addition for each cut crossed and each entry; a product and a quotient for each state.
        double roundings = span + matrix.Pattern.EntryCount + (2.0 * count);
        var provenance = new Provenance(SolverMethod.SkipFree, SkipFreeSolver.Reason, roundings);
        return Solution<T>.Normalized(x, provenance, work).Plus(matrix.InheritedRoundings);
    }
}
