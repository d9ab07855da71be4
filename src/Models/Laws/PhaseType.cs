namespace MarkovSolver.Models;

/// <summary>The time to absorption of a small chain, held exactly.</summary>
internal sealed class PhaseType
{
    public const int MaxOrder = 100;

    private readonly Rational[][] generator;

    public PhaseType(Rational[] initial, Rational[][] generator)
    {
        Initial = initial;
        this.generator = generator;
        Exits = [.. generator.Select(row => -Summation<Rational>.Of(row))];
        Validate();
        Rational[][] spent = TimeSpent(0, CancellationToken.None);
        Rational[] remaining = [.. spent.Select(row => Summation<Rational>.Of(row))];
        Rational[] Later(Rational[] earned) => [.. spent.Select(row => Dot(row, earned))];
        Rational[] second = Later(remaining);
        Moments = [Dot(initial, remaining), 2 * Dot(initial, second), 6 * Dot(initial, Later(second))];
    }

    public Rational[] Initial { get; }

    /// <summary>The rate of ending from each phase.</summary>
    public Rational[] Exits { get; }

    /// <summary>The first three.</summary>
    public Rational[] Moments { get; }

    public int Order => Initial.Length;

    public static T Dot<T>(T[] left, T[] right) where T : struct, IScalar<T> =>
        Summation<T>.Of([.. left.Zip(right, (first, second) => first * second)]);

    /// <summary>Those of this time multiplied by a scale.</summary>
    public Phases Phases(Rational scale)
    {
        IEnumerable<Transition<Rational>> moves = generator
            .SelectMany((row, from) => row.Select((rate, to) => new Transition<Rational>(from, to, rate / scale)))
            .Where(move => move.Value.Sign > 0);
        return new(Initial, [.. moves], Array.ConvertAll(Exits, exit => exit / scale));
    }

    /// <summary>From each phase, the mean time in each phase, if every phase can also be left at this extra rate.</summary>
    public Rational[][] TimeSpent(Rational extraExit, CancellationToken cancellation)
    {
        List<Transition<Rational>> transitions = [];
        for (int from = 0; from < Order; from++)
        {
            for (int to = 0; to < Order; to++)
                transitions.Add(new(from, to, generator[from][to]));
            transitions.Add(new(from, Order, Exits[from] + extraExit));
        }

        MarkovChain<int, Rational> chain = Ctmc.FromTransitions(Order + 1, transitions);
        using Passage<int, Rational> passage = chain.Passage(state => state == Order, cancellationToken: cancellation);
        if (!passage.MeanTime().Values.All(time => time.IsFinite))
        {
            throw ServiceTime.Refusal(
                "Some phases of this phase-type law never end. Let at least one row that they reach sum to less than 0.");
        }

        return [.. Enumerable.Range(0, Order).Select(from => passage.TimeSpent(from).Values.Take(Order).ToArray())];
    }

    private void Validate()
    {
        if (Order is 0 or > MaxOrder || generator.Length != Order || generator.Any(row => row.Length != Order))
        {
            throw ServiceTime.Refusal(
                $"A phase-type law needs an initial vector of 1 to {MaxOrder} entries, and a square matrix of the same order.");
        }

        if (Initial.Any(share => share.Sign < 0) || Summation<Rational>.Of(Initial) != 1)
        {
            throw ServiceTime.Refusal(
                "The initial probabilities of a phase-type law must not be negative, and must sum to exactly 1; "
                + "write thirds as 1/3.");
        }

        bool HasNegativeRate(Rational[] row, int from) => row.Where((rate, to) => to != from && rate.Sign < 0).Any();
        if (Exits.Any(exit => exit.Sign < 0) || generator.Where(HasNegativeRate).Any())
            throw ServiceTime.Refusal("In a phase-type matrix only the diagonal is negative, and no row sums to more than 0.");
    }
}
