namespace MarkovSolver.Benchmarks;

/// <summary>
/// Customers who circulate through single servers. It is not reversible, and π is proportional to the product of
/// rate^−customers.
/// </summary>
internal sealed class CyclicNetwork
{
    /// <summary>The bits of a state's key for each station.</summary>
    private const int KeyBits = 15;

    private readonly int customers;
    private readonly Rational[] rates;
    private readonly int[][] states;

    /// <summary>Unless they are shuffled, the states are in lexicographic order.</summary>
    public CyclicNetwork(int customers, Rational[] rates, bool isShuffled = false)
    {
        this.customers = customers;
        this.rates = rates;
        states = [.. Splits(customers, rates.Length)];
        if (isShuffled)
            new Random(1).Shuffle(states);
    }

    public static Rational[] Plane => [1, 1.25, 1.5];

    public static Rational[] Space => [1, 1.25, 1.5, 2];

    public MarkovChain<int, T> Chain<T>() where T : struct, IScalar<T>
    {
        long[] places = [.. rates.Select((_, station) => 1L << (KeyBits * station))];
        long[] keys = [.. states.Select(state => state.Zip(places, (count, place) => count * place).Sum())];
        Dictionary<long, int> indexOf = keys.Index().ToDictionary(key => key.Item, key => key.Index);
        int AfterService(int state, int station) =>
            indexOf[keys[state] - places[station] + places[(station + 1) % rates.Length]];

        T[] service = [.. rates.Select(T.FromRational)];
        IEnumerable<Transition<T>> transitions =
            from state in Enumerable.Range(0, states.Length)
            from station in Enumerable.Range(0, rates.Length)
            where states[state][station] > 0
            select new Transition<T>(state, AfterService(state, station), service[station]);
        return Ctmc.FromTransitions(states.Length, transitions);
    }

    /// <summary>The product form, up to a factor.</summary>
    public T[] Weights<T>() where T : struct, IScalar<T>
    {
        T[] Powers(Rational rate) =>
            [.. Enumerable.Range(0, customers + 1).Select(count => T.FromRational(Rational.Pow(rate, -count)))];
        T[][] powers = [.. rates.Select(Powers)];
        T Weight(int[] state) =>
            state.Select((count, station) => powers[station][count]).Aggregate((product, factor) => product * factor);
        return [.. states.Select(Weight)];
    }

    private static IEnumerable<int[]> Splits(int total, int parts)
    {
        if (parts == 1)
            return [[total]];
        return from first in Enumerable.Range(0, total + 1)
               from rest in Splits(total - first, parts - 1)
               select (int[])[first, .. rest];
    }
}
