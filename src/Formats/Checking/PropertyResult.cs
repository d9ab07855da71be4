namespace MarkovSolver.Formats;

/// <summary>The answer to a property: a truth value or a number, in the initial state unless a filter says otherwise. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed record PropertyResult<T> where T : struct, IScalar<T>
{
    internal PropertyResult(string? name, string property) => (Name, Property) = (name, property);

    /// <summary>The property's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary>The property as it was written.</summary>
    public string Property { get; }

    /// <summary>For a truth value: whether it holds in every initial state. Null for a number.</summary>
    public bool? Holds { get; internal init; }

    /// <summary>For a number: its value, which may be infinite. Null for a truth value, and for a range.</summary>
    public T? Value { get; internal init; }

    /// <summary>The least and the greatest value, where a filter asks for them or the initial states differ.</summary>
    public (T Minimum, T Maximum)? Range { get; internal init; }

    /// <summary>The same as <see cref="Value"/>, with its bound.</summary>
    public Bounded<T>? Number => Value is { } value ? new(value, AbsoluteErrorBound) : null;

    /// <summary>A proven bound on the error of the value, or of both ends of the range.</summary>
    public WideDouble AbsoluteErrorBound { get; internal init; }

    /// <summary>The same relative to the value; infinite if the value cannot be told from zero.</summary>
    public WideDouble RelativeErrorBound { get; internal init; }

    /// <summary>The method that did most of the work; null if none was needed.</summary>
    public SolverMethod? Method { get; internal init; }

    /// <summary>What the user should know about this answer, if anything.</summary>
    public string? Note { get; internal init; }
}
