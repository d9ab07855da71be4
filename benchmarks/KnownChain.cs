namespace MarkovSolver.Benchmarks;

/// <summary>A chain whose stationary weights are known without solving it.</summary>
internal sealed record KnownChain(string Title, MarkovChain<int, WideDouble> Chain, Quad[] Weights)
{
    public static KnownChain Plane(int customers, bool isShuffled = false) =>
        Cyclic("plane", customers, CyclicNetwork.Plane, isShuffled);

    public static KnownChain Space(int customers, bool isShuffled = false) =>
        Cyclic("space", customers, CyclicNetwork.Space, isShuffled);

    /// <summary>
    /// Symmetric flows plus a circulation balance every state, so dividing them by weights gives those weights.
    /// </summary>
    public static KnownChain Dense(int order)
    {
        int[] states = [.. Enumerable.Range(0, order)];
        WideDouble Weight(int state) => Math.ScaleB(1, -(state % 8));
        WideDouble Flow(int from, int to) => 1 + (from * to % 97) + (to == (from + 1) % order ? 500 : 0);
        IEnumerable<Transition<WideDouble>> transitions =
            from source in states
            from target in states
            where source != target
            select new Transition<WideDouble>(source, target, Flow(source, target) / Weight(source));
        Quad[] weights = [.. states.Select(state => Scalar.Convert<WideDouble, Quad>(Weight(state)))];
        return new($"{order:N0}, dense", Ctmc.FromTransitions(order, transitions), weights);
    }

    private static KnownChain Cyclic(string shape, int customers, Rational[] rates, bool isShuffled)
    {
        var network = new CyclicNetwork(customers, rates, isShuffled);
        Quad[] weights = network.Weights<Quad>();
        return new($"{weights.Length:N0}, {shape}{(isShuffled ? ", shuffled" : "")}", network.Chain<WideDouble>(), weights);
    }
}
