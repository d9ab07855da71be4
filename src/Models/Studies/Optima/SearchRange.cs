namespace MarkovSolver.Models;

/// <summary>
/// Where an <see cref="Optimization"/> looks for a parameter: among listed values, or in a whole interval. Immutable.
/// </summary>
public sealed class SearchRange
{
    private SearchRange(string name, ParameterRange? values, Rational low, Rational high)
    {
        Name = name;
        Values = values;
        Low = low;
        High = high;
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>Null for an interval.</summary>
    internal ParameterRange? Values { get; }

    /// <summary>The first value, which for an interval is the lowest.</summary>
    internal Rational Low { get; }

    /// <summary>The last.</summary>
    internal Rational High { get; }

    /// <summary>Just these values.</summary>
    public static SearchRange Among(ParameterRange values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(values.Name, values, values[0], values[values.Count - 1]);
    }

    /// <summary>Every number from one to the other; for a parameter that is a count, every whole number.</summary>
    /// <exception cref="ModelParameterException">The ends are not finite, or not in ascending order.</exception>
    public static SearchRange Between(string name, Rational low, Rational high)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!low.IsFinite || !high.IsFinite || low >= high)
            throw new ModelParameterException($"{{{name}}}: An interval needs finite ends, the lower one first.");
        return new(name, null, low, high);
    }

    /// <summary>
    /// START:END of a real parameter is the whole interval. Any other text is read by <see
    /// cref="ParameterRange.Parse"/>.
    /// </summary>
    /// <exception cref="ModelParameterException">The text is not a range.</exception>
    public static SearchRange Parse(ModelParameter parameter, string text)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        ArgumentNullException.ThrowIfNull(text);
        if (!parameter.IsCount && ParameterRange.ParseInterval(text) is (Rational low, Rational high))
            return Between(parameter.Name, low, high);
        return Among(ParameterRange.Parse(parameter.Name, text, parameter.IsCount));
    }

    /// <summary>The same, where an interval of a count is its whole numbers.</summary>
    internal SearchRange For(ModelParameter parameter) => Values is null && parameter.IsCount
        ? Among(ParameterRange.Steps(Name, -(-Low).Floor(), High.Floor()))
        : this;
}
