namespace MarkovSolver.Formats;

/// <summary>The value of a formula in every state. Nothing is solved until a state's value is asked for.</summary>
internal abstract record StateFunction(DataType Type)
{
    /// <summary>Whether it is the same in every state, as after a filter, so that it needs no initial state.</summary>
    public bool IsUniform { get; init; }
}

internal sealed record Truths(Func<int, bool> At) : StateFunction(DataType.Bool);

internal sealed record Numbers<T>(DataType Type, Func<int, Quantity<T>> At) : StateFunction(Type)
    where T : struct, IScalar<T>;

/// <summary>The result of filter(range, …), which can only be shown.</summary>
internal sealed record Extent<T>(Func<(Quantity<T> Least, Quantity<T> Most)> Ends) : StateFunction(DataType.Real)
    where T : struct, IScalar<T>;
