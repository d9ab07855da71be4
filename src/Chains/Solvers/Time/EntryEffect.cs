namespace MarkovSolver.Chains;

/// <summary>
/// Bounds what the rounding of a chain's entries does to P(t), where counting jumps would give nothing. A relative error ε in the rate from
/// i to j misdirects a flow of ε q p(i), which matters only as far as runs from i and from j still differ in the time that is left.
/// That difference, and the largest probability of being at i, never grow with time, so their values at the squared steps bound the integral.
/// In a DTMC the flow is misdirected to or from the likeliest successor. See docs/accuracy.md.
/// </summary>
internal sealed class EntryEffect<T> where T : struct, IScalar<T>
{
    private readonly List<(int From, int To, int Instead, WideDouble Rate)> flows = [];
    private readonly Direction direction;
    private readonly WideDouble epsilon;
    private readonly WideDouble step;

    // For each level, by flow: the difference, and the probability of being at its source.
    private readonly List<(WideDouble[] Difference, WideDouble[] Presence)> levels = [];

    public EntryEffect(SparseMatrix<T> matrix, ChainKind kind, Direction direction, WideDouble step)
    {
        (this.direction, this.step, epsilon) = (direction, step, Roundoff.ToBound<T>(2 * matrix.RatioRoundings));
        for (int state = 0; state < matrix.StateCount && !epsilon.IsZero; state++)
        {
            List<(int To, T Value)> row = [.. matrix.Pattern.Row(state).ToArray().Zip(matrix.RowValues(state).ToArray()), (state, matrix.SelfLoop(state))];
            int instead = kind == ChainKind.Ctmc ? state : row.MaxBy(entry => entry.Value).To;
            flows.AddRange(row.Where(entry => entry.To != instead && !entry.Value.IsZero).Select(entry => (state, entry.To, instead, entry.Value.ToWideDouble())));
        }
    }

    /// <summary>Takes the matrix of the next level, which is transposed for a backward vector, and the error of its rows.</summary>
    public void Observe<TWork>(DenseMatrix<TWork> power, WideDouble error) where TWork : struct, IScalar<TWork>
    {
        if (flows.Count == 0)
            return;
        TWork At(int from, int to) => direction == Direction.Forward ? power[from, to] : power[to, from];
        WideDouble Difference(int first, int second)
        {
            TWork sum = TWork.Zero;
            for (int to = 0; to < power.Rows; to++)
                sum += Scalar.Abs(At(first, to) - At(second, to));
            return WideDouble.Min(2, Bounds.Add(sum.ToWideDouble(), Bounds.Times(error, 3)));
        }

        WideDouble[] presence = [.. Enumerable.Range(0, power.Rows).Select(state => WideDouble.Min(1, Bounds.Add(Enumerable.Range(0, power.Rows).Max(from => At(from, state)).ToWideDouble(), error)))];
        levels.Add(([.. flows.Select(flow => Difference(flow.To, flow.Instead))], [.. flows.Select(flow => presence[flow.From])]));
    }

    /// <summary>Holds for every time up to twice that of the last level.</summary>
    public WideDouble Bound()
    {
        (WideDouble[] byLevel, WideDouble feedback) = (new WideDouble[levels.Count], 0);
        for (int index = 0; index < flows.Count; index++)
        {
            // Before level k: both quantities at half its time, and their integrals up to its time.
            (WideDouble difference, WideDouble presence, WideDouble differenceSum, WideDouble presenceSum, WideDouble time) = (2, 1, 2 * step, step, step);
            for (int k = 0; k < levels.Count; k++, time *= 2)
            {
                byLevel[k] += flows[index].Rate * ((presence * differenceSum) + (difference * presenceSum));
                (difference, presence) = (WideDouble.Min(difference, levels[k].Difference[index]), WideDouble.Min(presence, levels[k].Presence[index]));
                (differenceSum, presenceSum) = (differenceSum + (difference * time), presenceSum + (presence * time));
            }

            feedback += flows[index].Rate * differenceSum;
        }

        // The presence is that of the rounded chain; the true one differs by the very error being bounded.
        return flows.Count == 0 ? 0 : epsilon * feedback < 0.5 ? 2 * epsilon * byLevel.Max() : WideDouble.PositiveInfinity;
    }
}
