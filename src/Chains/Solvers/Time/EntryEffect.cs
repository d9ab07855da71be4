namespace MarkovSolver.Chains;

/// <summary>
/// Bounds what the rounding of a chain's entries does to P(t), where counting jumps would give nothing. A relative error ε in the
/// rate from i to j misdirects a flow of ε q p(i), which matters only as far as runs from i and from j still differ in the time
/// that is left. That difference, and the largest probability of being at i, never grow with time, so their values at the squared
/// steps bound the integral. In a DTMC the flow is misdirected to or from the likeliest successor. See docs/accuracy.md.
/// </summary>
internal sealed class EntryEffect<T> where T : struct, IScalar<T>
{
    private readonly List<Flow> flows = [];
    private readonly Direction direction;
    private readonly WideDouble epsilon;
    private readonly WideDouble step;
    private readonly Work work;

    /// <summary>For each level: the difference by flow, and the largest probability of being there by state.</summary>
    private readonly List<(WideDouble[] Difference, WideDouble[] Presence)> levels = [];

    public EntryEffect(SparseMatrix<T> matrix, ChainKind kind, Direction direction, WideDouble step, Work work)
    {
        this.direction = direction;
        this.step = step;
        this.work = work;
        epsilon = Roundoff.ToBound<T>(2 * matrix.RatioRoundings);
        for (int state = 0; state < matrix.StateCount && !epsilon.IsZero; state++)
        {
            work.Check();
            flows.AddRange(FlowsFrom(matrix, kind, state));
        }
    }

    /// <summary>
    /// Takes the matrix of the next level, which is transposed for a backward vector, and the error of its rows.
    /// </summary>
    public void Observe<TWork>(DenseMatrix<TWork> power, WideDouble error) where TWork : struct, IScalar<TWork>
    {
        if (flows.Count == 0)
            return;
        TWork At(int from, int to) => direction == Direction.Forward ? power[from, to] : power[to, from];
        WideDouble Difference(Flow flow)
        {
            work.Check();
            TWork sum = TWork.Zero;
            for (int to = 0; to < power.Rows; to++)
                sum += Scalar.Abs(At(flow.To, to) - At(flow.Instead, to));

            // Each of the two rows has the error, and the sum less than that.
            return WideDouble.Min(2, Bounds.Add(sum.ToWideDouble(), Bounds.Times(error, 3)));
        }

        WideDouble Presence(int state)
        {
            work.Check();
            TWork largest = Enumerable.Range(0, power.Rows).Max(from => At(from, state));
            return WideDouble.Min(1, Bounds.Add(largest.ToWideDouble(), error));
        }

        levels.Add(([.. flows.Select(Difference)], Vectors.Tabulate(power.Rows, Presence, work)));
    }

    /// <summary>Holds for every time up to twice that of the last level.</summary>
    public WideDouble Bound()
    {
        if (flows.Count == 0)
            return 0;
        var byLevel = new WideDouble[levels.Count];
        WideDouble feedback = 0;
        for (int index = 0; index < flows.Count; index++)
        {
            work.Check();
            feedback += flows[index].Rate * Integrate(index, byLevel);
        }

        // The presence is that of the rounded chain; the true one differs by the very error being bounded.
        return epsilon * feedback < 0.5 ? 2 * epsilon * byLevel.Max() : WideDouble.PositiveInfinity;
    }

    private static IEnumerable<Flow> FlowsFrom(SparseMatrix<T> matrix, ChainKind kind, int state)
    {
        List<(int To, T Value)> row = [.. matrix.Pattern.Row(state).ToArray().Zip(matrix.RowValues(state).ToArray())];
        row.Add((state, matrix.SelfLoop(state)));
        int instead = kind == ChainKind.Ctmc ? state : row.MaxBy(entry => entry.Value).To;
        return row
            .Where(entry => entry.To != instead && !entry.Value.IsZero)
            .Select(entry => new Flow(state, entry.To, instead, entry.Value.ToWideDouble()));
    }

    /// <summary>Adds one flow's effect to each level, and returns the integral of its difference over all the time.</summary>
    private WideDouble Integrate(int index, WideDouble[] byLevel)
    {
        Flow flow = flows[index];

        // Before level k: both quantities at half its time, and their integrals up to its time.
        WideDouble difference = 2;
        WideDouble presence = 1;
        WideDouble differenceSum = 2 * step;
        WideDouble presenceSum = step;
        WideDouble time = step;
        for (int k = 0; k < levels.Count; k++)
        {
            byLevel[k] += flow.Rate * ((presence * differenceSum) + (difference * presenceSum));
            difference = WideDouble.Min(difference, levels[k].Difference[index]);
            presence = WideDouble.Min(presence, levels[k].Presence[flow.From]);
            differenceSum += difference * time;
            presenceSum += presence * time;
            time *= 2;
        }

        return differenceSum;
    }

    /// <summary>A transition whose error sends runs to one state instead of another.</summary>
    private readonly record struct Flow(int From, int To, int Instead, WideDouble Rate);
}
