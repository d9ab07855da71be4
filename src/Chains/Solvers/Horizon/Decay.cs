namespace MarkovSolver.Chains;

/// <summary>
/// How fast the transient states empty: weights w &gt; 0 on them with Q w ≤ −a w. An error in those states dies away at least as
/// fast as e^(−at) when it is measured by w, so a tail keeps its leading digits however small it gets.
/// </summary>
internal sealed class Decay
{
    /// <summary>
    /// Stages of equal rates need about one round for each factor e that the tail falls by, and get them if that is cheap.
    /// </summary>
    private const int UsualRounds = 40, MostRounds = 1000;

    private const double CheapWork = 2e5;

    /// <summary>The rounds end when the slowest and the fastest rate differ by less than this, over the horizon.</summary>
    private const double Slack = 0.5;

    /// <summary>They also end when a round moves the slowest rate by less than this.</summary>
    private const double Stillness = 0.01;

    /// <summary>An exponent beyond this is cut to it, which keeps the result in range and is still a bound.</summary>
    private const double MostExponent = 1e9;

    private readonly WideDouble[] weights;
    private readonly Direction direction;

    private Decay(WideDouble[] weights, WideDouble rate, Direction direction)
    {
        this.weights = weights;
        this.direction = direction;
        Rate = rate;
    }

    /// <summary>a.</summary>
    public WideDouble Rate { get; }

    /// <summary>By inverse iteration. Null if the vector has nothing that dies away by itself.</summary>
    public static Decay? Of<T>(SparseMatrix<T> matrix, T[] vector, Direction direction, WideDouble horizon, Work work)
        where T : struct, IScalar<T>
    {
        using var system = new AbsorbingSystem<T>(matrix, work);
        bool[] isSupport = Array.ConvertAll(vector, value => !value.IsZero);
        bool[] reached = (direction == Direction.Forward ? matrix.Pattern : matrix.Pattern.Transpose()).Reach(isSupport);
        int[] live = [.. Enumerable.Range(0, vector.Length).Where(state => reached[state] && system.IsTransient(state))];
        if (live.Length == 0 || (direction == Direction.Backward && live.Length < reached.AsSpan().Count(true)))
            return null;

        int mostRounds = (int)Math.Clamp(CheapWork / (matrix.Pattern.EntryCount + matrix.StateCount), UsualRounds, MostRounds);
        List<WideDouble[]> iterates = [Array.ConvertAll(live, _ => WideDouble.One)];
        T[] latest = [.. live.Select(_ => T.One)];
        WideDouble bound = 0;
        WideDouble earlier = 0;
        for (int round = 1; ; round++)
        {
            Solution<T> next = system.SolveRough(Indices.Scatter(latest, live, vector.Length), fromLeft: false);
            bound = WideDouble.Max(bound, next.Provenance.RelativeBound<T>());
            if (!(bound < 0.01))
                return null;
            latest = Indices.Gather(next.Values, live);
            WideDouble[] weights = Norms.Sizes(latest);
            WideDouble[] rates = [.. iterates[^1].Zip(weights, (before, after) => before / after)];
            iterates.Add(weights);

            // The state that lasts longest shows about what the slowest rate will come to.
            WideDouble slowest = rates.Min();
            WideDouble leading = rates[Array.IndexOf(weights, weights.Max())];
            bool isSettled = (leading - slowest) * horizon < Slack && WideDouble.Abs(leading - earlier) * horizon < Stillness;
            isSettled |= (rates.Max() - slowest) * horizon < Slack || leading * horizon < Slack;
            earlier = leading;
            if (isSettled || round == mostRounds || (round >= UsualRounds && round >= slowest * horizon))
            {
                (WideDouble[] blend, WideDouble rate) = Blend(iterates, slowest, horizon);
                return new(Indices.Scatter(blend, live, vector.Length), rate * (1 - (2 * bound) - 1e-12), direction);
            }
        }
    }

    /// <summary>The norm in which errors die away.</summary>
    public WideDouble Weigh(WideDouble[] sizes)
    {
        if (direction == Direction.Forward)
            return Norms.Dot(sizes, weights);
        return sizes.Zip(weights, (size, weight) => weight.IsZero ? 0 : size / weight).Max();
    }

    /// <summary>What is left of an error of this norm after so long.</summary>
    public WideDouble After(WideDouble error, Rational duration)
    {
        double exponent = Math.Min((Rate * duration.ToWideDouble()).ToDouble() * (1 - 1e-15), MostExponent);
        return Bounds.Times(error, Elementary.Exp<WideDouble>(-exponent));
    }

    /// <summary>The most of it that can lie in one state. The factor covers the weights' own error, on both ways.</summary>
    public WideDouble At(int state, WideDouble error)
    {
        if (weights[state].IsZero)
            return WideDouble.PositiveInfinity;
        return 1.05 * (direction == Direction.Forward ? error / weights[state] : error * weights[state]);
    }

    /// <summary>
    /// The last iterate alone would give next to no weight to a state that empties faster, and so no bound on it. In a sum of all
    /// of them each state keeps a fair weight, and the rate falls by less than 1/horizon. −Q takes each iterate to the one
    /// before, so the same sum of those gives the rate.
    /// </summary>
    private static (WideDouble[] Weights, WideDouble Rate) Blend(
        List<WideDouble[]> iterates, WideDouble slowest, WideDouble horizon)
    {
        var weights = new WideDouble[iterates[0].Length];
        var losses = new WideDouble[weights.Length];
        WideDouble power = 1;
        for (int round = 1; round < iterates.Count; round++)
        {
            power *= slowest;
            WideDouble share = round < iterates.Count - 1 ? power : power * (2 + (slowest * horizon));
            for (int place = 0; place < weights.Length; place++)
            {
                weights[place] += share * iterates[round][place];
                losses[place] += share * iterates[round - 1][place];
            }
        }

        return (weights, losses.Zip(weights, (loss, weight) => loss / weight).Min());
    }
}
