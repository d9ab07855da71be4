using CsCheck;
using Edge = MarkovSolver.Chains.Transition<MarkovSolver.Chains.Rational>;

namespace MarkovSolver.Tests;

public enum Shape
{
    Line,
    SkipFree,
    Band,
    Sparse,
    Dense,
    NearlyDecomposable,
    Reducible,
}

/// <summary>Exact rates, from which the same chain can be built in any scalar.</summary>
internal sealed record Rates(int Count, Edge[] Entries)
{
    public MarkovChain<int, T> Ctmc<T>() where T : struct, IScalar<T> =>
        Chains.Ctmc.FromTransitions(
            Count, Entries.Select(entry => new Chains.Transition<T>(entry.From, entry.To, T.FromRational(entry.Value))));

    /// <summary>Each row divided by its sum; a state with no transition stays.</summary>
    public MarkovChain<int, T> Dtmc<T>() where T : struct, IScalar<T> =>
        Chains.Dtmc.FromTransitions(Count, Enumerable.Range(0, Count).SelectMany(state =>
    {
        Edge[] row = [.. Entries.Where(entry => entry.From == state).DefaultIfEmpty(new(state, state, 1))];
        Rational sum = row.Aggregate(Rational.Zero, (total, entry) => total + entry.Value);
        return row.Select(entry => new Chains.Transition<T>(state, entry.To, T.FromRational(entry.Value / sum)));
    }));

    public override string ToString() =>
        $"{Count} states: {string.Join(' ', Entries.Select(entry => $"{entry.From}>{entry.To}:{entry.Value.ToShortString()}"))}";
}

internal static class TestChains
{
    /// <summary>
    /// Runs a property on cases drawn from a fixed seed, so that every run is the same. A failure is then shrunk.
    /// </summary>
    public static void ForAll<TCase>(this Gen<TCase> cases, int count, Action<TCase> property)
    {
        const int ShrinkSeconds = 10;
        var random = new PCG(1, 20260101);
        for (int k = 0; k < count; k++)
        {
            string seed = random.ToString();
            TCase drawn = cases.Generate(random, null, out _);
            try
            {
                property(drawn);
            }
            catch (Exception fault)
            {
                // CsCheck starts from that case, tries only smaller ones, and throws with the smallest that fails.
                cases.Sample(property, seed: seed, time: ShrinkSeconds, threads: 1);
                throw new InvalidOperationException($"Case {k} failed, but not when it was repeated: {drawn}", fault);
            }
        }
    }

    /// <summary>
    /// Chains of a shape whose rates spread over so many orders of magnitude. All but the last shape are irreducible.
    /// </summary>
    public static Gen<Rates> Random(Shape shape, int mostStates, int orders = 30) =>
        Gen.Select(Gen.Int[2, mostStates], Gen.Int).SelectMany((n, seed) => Gen.Shuffle(Indices.Identity(n)).Select(order =>
    {
        var random = new Random(seed);
        bool isReversed = random.Next(2) == 0;
        int Place(int state) => shape != Shape.SkipFree ? order[state] : isReversed ? n - 1 - state : state;
        bool Has(int i, int j) => shape switch
        {
            Shape.Line => Math.Abs(i - j) == 1,
            Shape.SkipFree => Math.Abs(i - j) == 1 || (j > i && random.Next(3) == 0),
            Shape.Band => Math.Abs(i - j) == 1 || (Math.Abs(i - j) <= 3 && random.Next(2) == 0),
            Shape.Sparse => j == (i + 1) % n || random.Next(n) < 2,
            Shape.Reducible => random.Next(2 * n) < 3,
            _ => j == (i + 1) % n || random.Next(4) > 0,
        };
        Rational Rate(int i, int j) => random.Next(1, 100) * Rational.Pow(
            10, shape == Shape.NearlyDecomposable ? (i / 4 == j / 4 ? 0 : -orders) : random.Next(-orders / 2, (orders / 2) + 1));
        return new Rates(n, [.. from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, n) where Has(i, j) select new Edge(Place(i), Place(j), Rate(i, j))]);
    }));

    /// <summary>
    /// Customers who circulate through single servers, in shuffled states, with the product form of its distribution up to a
    /// factor.
    /// </summary>
    public static (Rates Rates, Func<int, WideDouble> Weight, int[][] States) Cyclic(int customers, params Rational[] rates)
    {
        static IEnumerable<int[]> Splits(int total, int parts) => parts == 1 ? [[total]] : Enumerable.Range(0, total + 1)
            .SelectMany(first => Splits(total - first, parts - 1).Select(rest => (int[])[first, .. rest]));
        int[][] states = [.. Splits(customers, rates.Length)];
        new Random(7).Shuffle(states);
        Dictionary<string, int> index = states.Index().ToDictionary(state => string.Join(',', state.Item), state => state.Index);
        int Next(int[] state, int station) => index[string.Join(',', state.Select((count, k) => count - (k == station ? 1 : 0) + (k == (station + 1) % state.Length ? 1 : 0)))];
        WideDouble[][] powers = [.. rates.Select(rate => Enumerable.Range(0, customers + 1).Select(k => Rational.Pow(rate, -k).ToWideDouble()).ToArray())];
        return (new(states.Length, [.. from state in states.Index() from station in Enumerable.Range(0, rates.Length) where state.Item[station] > 0 select new Edge(state.Index, Next(state.Item, station), rates[station])]),
            state => states[state].Select((count, station) => powers[station][count])
                .Aggregate((product, factor) => product * factor), states);
    }

    /// <summary>Holds a distribution against known weights, and against its own bound.</summary>
    public static void HasWeights(StateDistribution<int, WideDouble> steady, Func<int, WideDouble> weight, double tolerance)
    {
        WideDouble[] weights = [.. steady.States.Select(weight)];
        WideDouble total = Summation<WideDouble>.Of(weights), worst = weights.Select(
            (own, state) => WideDouble.Abs((steady[state] * total / own) - 1)).Max();
        Assert.True(
            worst < tolerance && worst < steady.RelativeErrorBound,
            $"The worst error is {worst}, and the bound {steady.RelativeErrorBound}.");
    }
}
