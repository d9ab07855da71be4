namespace MarkovSolver.Formats;

/// <summary>
/// A reward for being in each state, and rewards for transitions, in fractions. They are worked out when first needed.
/// Safe for several threads.
/// </summary>
internal class RewardStructure
{
    private readonly Func<Work, (ExactVector InStates, ExactVector Rates)> compute;
    private readonly Lock gate = new();
    private (ExactVector InStates, ExactVector Rates)? vectors;

    /// <param name="name">Null if it has none.</param>
    /// <param name="compute">Gives <see cref="ExactInStates"/> and <see cref="ExactRates"/>.</param>
    public RewardStructure(string? name, Func<(ExactVector InStates, ExactVector Rates)> compute)
        : this(name, _ => compute())
    {
    }

    /// <summary>For rewards that take long enough to be cancelled by whoever first asks for them.</summary>
    public RewardStructure(string? name, Func<Work, (ExactVector InStates, ExactVector Rates)> compute)
    {
        Name = name;
        this.compute = compute;
    }

    public string? Name { get; }

    /// <summary>The state rewards alone.</summary>
    public ExactVector ExactInStates => Vectors(new Work()).InStates;

    /// <summary>What each state earns per unit of time, or per step: its own reward, plus each transition's times its rate.</summary>
    public ExactVector ExactRates => Vectors(new Work()).Rates;

    public (ExactVector InStates, ExactVector Rates) Vectors(Work work)
    {
        lock (gate)
            return vectors ??= compute(work);
    }
}

/// <summary>The same, for callers that hold their rewards in a scalar.</summary>
internal sealed class RewardStructure<T> : RewardStructure where T : struct, IScalar<T>
{
    public RewardStructure(RewardStructure exact)
        : base(exact.Name, exact.Vectors)
    {
    }

    public RewardStructure(string? name, Func<(T[] InStates, T[]? OnTransitions)> compute, double roundings)
        : base(name, () => Exact(compute(), Roundoff.ToBound<T>(roundings)))
    {
    }

    public double Roundings => ExactRates.In<T>().Roundings;

    public T[] Rates => ExactRates.In<T>().Values;

    private static (ExactVector, ExactVector) Exact((T[] InStates, T[]? OnTransitions) rounded, WideDouble slack)
    {
        Rational[] inStates = [.. rounded.InStates.Select(value => value.ToRational())];
        Rational[] rates = [.. inStates.Select((stay, state) => stay + (rounded.OnTransitions?[state].ToRational() ?? 0))];
        return (new(inStates) { Slack = slack }, new(rates) { Slack = slack });
    }
}
