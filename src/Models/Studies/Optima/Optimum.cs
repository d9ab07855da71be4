namespace MarkovSolver.Models;

/// <summary>The outcome of an <see cref="Optimization"/>. Immutable.</summary>
public sealed class Optimum
{
    internal Optimum() { }

    /// <summary>Whether a point was proved to meet every target.</summary>
    public bool IsFeasible => Result is not null;

    /// <summary>The best value of each parameter that was searched; none if nothing is feasible.</summary>
    public IReadOnlyList<OptimalValue> Values { get; internal init; } = [];

    /// <summary>All the model's measures at exactly those values; null if nothing is feasible.</summary>
    public ModelResult<WideDouble>? Result { get; internal init; }

    /// <summary>The sum that was minimised or maximised, there; null if none was stated or nothing is feasible.</summary>
    public Bounded<WideDouble>? Objective { get; internal init; }

    /// <summary>How many points were solved.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>Whether that was every point that could be better.</summary>
    public bool IsExhaustive { get; internal init; }

    /// <summary>
    /// Other listed points that are exactly as good, or that no precision within reach could tell from the best.
    /// </summary>
    public IReadOnlyList<ModelArguments> Ties { get; internal init; } = [];

    /// <summary>Points that may be better, but of which no precision within reach could tell whether they are feasible.</summary>
    public IReadOnlyList<ModelArguments> Undecided { get; internal init; } = [];

    /// <summary>Why the model refused the lowest point that it refused, if there was one.</summary>
    public ModelParameterException? Refusal { get; internal init; }

    /// <summary>The best value of a parameter.</summary>
    /// <exception cref="KeyNotFoundException">It was not searched, or nothing is feasible.</exception>
    public Rational this[string parameter] =>
        Values.FirstOrDefault(value => value.Name == parameter)?.Value
        ?? throw new KeyNotFoundException(IsFeasible ? $"'{parameter}' was not searched." : "Nothing is feasible.");
}
