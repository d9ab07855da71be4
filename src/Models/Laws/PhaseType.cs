namespace MarkovSolver.Models;

/// <summary>The time to absorption of a small chain, held exactly.</summary>
internal sealed class PhaseType
{
    public const int MaxOrder = 100;

    private readonly Rational[][] generator;

    public PhaseType(Rational[] initial, Rational[][] generator)
    {
        (Initial, this.generator) = (initial, generator);
        if (initial.Length is 0 or > MaxOrder || generator.Length != initial.Length || generator.Any(row => row.Length != initial.Length))
            throw ServiceTime.Refusal($"A phase-type law needs an initial vector of 1 to {MaxOrder} entries, and a square matrix of the same order.");
        if (initial.Any(share => share.Sign < 0) || Summation<Rational>.Of(initial) != 1)
            throw ServiceTime.Refusal("The initial probabilities of a phase-type law must not be negative, and must sum to exactly 1; write thirds as 1/3.");
        Exits = [.. generator.Select(row => -Summation<Rational>.Of(row))];
        if (Exits.Any(exit => exit.Sign < 0) || generator.Where((row, i) => row.Where((rate, j) => j != i && rate.Sign < 0).Any()).Any())
            throw ServiceTime.Refusal("In a phase-type matrix only the diagonal is negative, and no row sums to more than 0.");
        Rational[][] spent = TimeSpent(0);
        Rational[] remaining = [.. spent.Select(row => Summation<Rational>.Of(row))];
        Mean = Dot(initial, remaining);
        SecondMoment = 2 * Dot(initial, [.. spent.Select(row => Dot(row, remaining))]);
    }

    public Rational[] Initial { get; }

    /// <summary>The rate of ending from each phase.</summary>
    public Rational[] Exits { get; }

    public Rational Mean { get; }

    public Rational SecondMoment { get; }

    /// <summary>From each phase, the mean time in each phase, if every phase can also be left at this extra rate.</summary>
    public Rational[][] TimeSpent(Rational extraExit)
    {
        int order = Initial.Length;
        MarkovChain<int, Rational> chain = Ctmc.FromTransitions(order + 1, Enumerable.Range(0, order).SelectMany(
            i => generator[i].Select((rate, j) => new Transition<Rational>(i, j, rate)).Append(new(i, order, Exits[i] + extraExit))));
        using Passage<int, Rational> passage = chain.Passage(state => state == order);
        return passage.MeanTime().Values.All(time => time.IsFinite)
            ? [.. Enumerable.Range(0, order).Select(from => passage.TimeSpent(from).Values.Take(order).ToArray())]
            : throw ServiceTime.Refusal("Some phases of this phase-type law never end. Let at least one row that they reach sum to less than 0.");
    }

    private static Rational Dot(Rational[] left, Rational[] right) => Summation<Rational>.Of([.. left.Zip(right, (first, second) => first * second)]);
}
