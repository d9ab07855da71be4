using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>
/// A chain whose answer is known by construction, at any size and over any range. Flows round cycles balance at every
/// state, so with rate = flow / weight the weights are stationary. They are powers of two, and so exact.
/// </summary>
internal sealed record Circulation(int[] WeightExponents, Circulation.Cycle[] Cycles)
{
    public int Count => WeightExponents.Length;

    public WideDouble[] Weights => [.. WeightExponents.Select(exponent => WideDouble.ScaleB(1, exponent))];

    /// <summary>A ring through all states and some short cycles, with flows and weights within 2^±bits.</summary>
    public static Gen<Circulation> Random(int mostStates, int bits) =>
        from count in Gen.Int[2, mostStates]
        from weights in Gen.Int[-bits, bits].Array[count]
        from ring in Gen.Shuffle(Indices.Identity(count))
        from ringFlow in Flow(bits)
        from cycles in Gen.Select(Gen.Int[0, count - 1].Array[2, 4], Flow(bits), (states, flow) => new Cycle(states, flow))
            .Array[0, 2 * count]
        select new Circulation(weights, [new(ring, ringFlow), .. cycles]);

    /// <summary>Flows round each square of a grid, and weights that fall by so many bits with each step from a corner.</summary>
    public static Circulation Grid(int side, int bitsPerStep)
    {
        int Exponent(int state) => -bitsPerStep * ((state / side) + (state % side));
        Cycle Square(int corner) => new(
            [corner, corner + 1, corner + side + 1, corner + side],
            WideDouble.ScaleB(1 + (corner % 5), Exponent(corner)));
        IEnumerable<int> corners = Enumerable.Range(0, side * (side - 1)).Where(state => state % side < side - 1);
        return new([.. Enumerable.Range(0, side * side).Select(Exponent)], [.. corners.Select(Square)]);
    }

    /// <summary>
    /// A flow between every two states and one round them all, with weights and flows scattered over so many bits.
    /// </summary>
    public static Circulation Dense(int count, int bits)
    {
        int Scattered(int seed) => (int)(seed * 7919L % (bits + 1));
        IEnumerable<Cycle> pairs = from i in Enumerable.Range(0, count)
                                   from j in Enumerable.Range(0, i)
                                   select new Cycle([i, j], WideDouble.ScaleB(1 + ((i + j) % 5), -Scattered(i * j)));
        return new([.. Enumerable.Range(0, count).Select(Scattered)], [new(Indices.Identity(count), 9), .. pairs]);
    }

    public MarkovChain<int, WideDouble> Chain()
    {
        WideDouble[] weights = Weights;
        return Ctmc.FromTransitions(Count, from cycle in Cycles
                                           from step in Enumerable.Range(0, cycle.States.Length)
                                           let source = cycle.States[step]
                                           let target = cycle.States[(step + 1) % cycle.States.Length]
                                           where source != target
                                           select new Chains.Transition<WideDouble>(
                                               source, target, cycle.Flow / weights[source]));
    }

    public SparseMatrix<WideDouble> Matrix() => Chain().Sparse(new Work());

    /// <summary>The largest relative error of a distribution. The total adds a few roundings of its own.</summary>
    public WideDouble ErrorOf(WideDouble[] distribution)
    {
        WideDouble[] weights = Weights;
        WideDouble total = Summation<WideDouble>.Of(weights);
        return weights.Select((weight, state) => WideDouble.Abs((distribution[state] * total / weight) - 1)).Max();
    }

    public override string ToString() =>
        $"Weights 2^({string.Join(' ', WeightExponents)}); {string.Join("; ", Cycles.AsEnumerable())}";

    private static Gen<WideDouble> Flow(int bits) =>
        Gen.Select(Gen.Int[1, 99], Gen.Int[-bits, bits], (factor, exponent) => WideDouble.ScaleB(factor, exponent));

    internal sealed record Cycle(int[] States, WideDouble Flow)
    {
        public override string ToString() => $"{string.Join('>', States)} carries {Flow}";
    }
}
