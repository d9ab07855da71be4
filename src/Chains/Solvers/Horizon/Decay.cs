namespace MarkovSolver.Chains;

/// <summary>
/// How fast the transient states empty: weights w &gt; 0 on them with Q w ≤ −a w. An error in those states dies away at least as fast
/// as e^(−at) when it is measured by w, so a tail keeps its leading digits however small it gets.
/// </summary>
internal sealed class Decay
{
    private const int MostRounds = 40;

    /// <summary>The rounds end when the slowest and the fastest rate differ by less than this, over the horizon.</summary>
    private const double Slack = 0.5;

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

        T[] previous = Indices.Scatter([.. live.Select(_ => T.One)], live, vector.Length);
        for (int round = 1; ; round++)
        {
            Solution<T> next = system.SolveRough(previous, fromLeft: false);
            WideDouble bound = next.Provenance.RelativeBound<T>();
            if (!(bound < 0.01))
                return null;
            WideDouble[] rates = Array.ConvertAll(live, state => (previous[state] / next.Values[state]).ToWideDouble());
            WideDouble slowest = rates.Min();
            previous = Indices.Scatter(Indices.Gather(next.Values, live), live, vector.Length);

            // The state that lasts longest shows about what the slowest rate will come to.
            WideDouble leading = rates[Array.IndexOf(live, live.MaxBy(state => previous[state]))];
            bool isSettled = (rates.Max() - slowest) * horizon < Slack || rates.Max() < slowest * 1.0001;
            if (round == MostRounds || isSettled || leading * horizon < Slack)
                return new(Norms.Sizes(previous), slowest * (1 - (2 * bound) - 1e-15), direction);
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
}
