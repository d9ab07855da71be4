namespace MarkovSolver.Formats;

/// <summary>The value of a property in every state.</summary>
internal abstract record StateFunction<T> where T : struct, IScalar<T>
{
    /// <summary>Whether it is the same in every state, as after a filter, so that it needs no initial state.</summary>
    public bool IsUniform { get; init; }
}

internal sealed record Truths<T>(Func<int, bool> At) : StateFunction<T> where T : struct, IScalar<T>;

internal sealed record Numbers<T>(Func<int, Bounded<T>> At) : StateFunction<T> where T : struct, IScalar<T>;

/// <summary>The result of filter(range, …), which can only be shown.</summary>
internal sealed record Extent<T>(Bounded<T> Minimum, Bounded<T> Maximum) : StateFunction<T> where T : struct, IScalar<T>;
