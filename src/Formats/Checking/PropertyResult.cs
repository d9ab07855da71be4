namespace MarkovSolver.Formats;

/// <summary>
/// The answer to a property: a truth value, a number or a range, in the initial state unless a filter says otherwise. Immutable.
/// </summary>
/// <example>
/// <code>
/// PropertyResult&lt;WideDouble&gt; profit = shop.Check("R{\"profit\"}=? [ S ]")[0];
/// Console.WriteLine(profit.Number);       // only the digits that are proved
/// </code>
/// </example>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed record PropertyResult<T> where T : struct, IScalar<T>
{
    internal PropertyResult(string? name, string property)
    {
        Name = name;
        Property = property;
    }

    /// <summary>The property's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary>The property as it was written.</summary>
    public string Property { get; }

    /// <summary>For a truth value: whether it holds in every initial state. Null for a number.</summary>
    public bool? Holds { get; internal init; }

    /// <summary>For a number: its value with its bound. It may be infinite. Null for a truth value, and for a range.</summary>
    public Bounded<T>? Number { get; internal init; }

    /// <summary>For a range, where a filter asks for one or the initial states differ: the least value. Otherwise null.</summary>
    public Bounded<T>? Minimum { get; internal init; }

    /// <summary>For a range: the greatest value. Otherwise null.</summary>
    public Bounded<T>? Maximum { get; internal init; }

    /// <summary><see cref="Number"/> without its bound.</summary>
    public T? Value => Number?.Value;

    /// <summary><see cref="Minimum"/> and <see cref="Maximum"/> without their bounds.</summary>
    public (T Minimum, T Maximum)? Range =>
        (Minimum, Maximum) is ({ } least, { } most) ? (least.Value, most.Value) : null;

    /// <summary>A proven bound on the error of the value, or of both ends of the range.</summary>
    public WideDouble AbsoluteErrorBound => Largest(number => number.AbsoluteErrorBound);

    /// <summary>The same relative to the value; infinite if the value cannot be told from zero.</summary>
    public WideDouble RelativeErrorBound => Largest(number => number.RelativeErrorBound);

    /// <summary>What the property's print filters list, in the order of the states; null if it has none.</summary>
    public IReadOnlyList<PrintedValue<T>>? Printed { get; internal init; }

    /// <summary>The method that did most of the work; null if none was needed.</summary>
    public SolverMethod? Method { get; internal init; }

    /// <summary>
    /// What the user should know about this answer, if anything, such as a comparison that could not be decided.
    /// </summary>
    public string? Note { get; internal init; }

    private WideDouble Largest(Func<Bounded<T>, WideDouble> bound) =>
        WideDouble.Max(bound(Number ?? default), WideDouble.Max(bound(Minimum ?? default), bound(Maximum ?? default)));
}
