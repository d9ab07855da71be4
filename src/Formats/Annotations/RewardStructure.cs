namespace MarkovSolver.Formats;

/// <summary>
/// A reward for being in each state, and rewards for transitions, in fractions. They are worked out when first needed.
/// Safe for several threads.
/// </summary>
internal sealed class RewardStructure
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

    /// <summary>
    /// What each state earns per unit of time, or per step: its own reward, plus each transition's times its rate.
    /// </summary>
    public ExactVector ExactRates => Vectors(new Work()).Rates;

    public (ExactVector InStates, ExactVector Rates) Vectors(Work work)
    {
        lock (gate)
            return vectors ??= compute(work);
    }
}
