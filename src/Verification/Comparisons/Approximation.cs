namespace MarkovSolver.Verification;

/// <summary>A formula that is meant to be close to a measure. Immutable.</summary>
/// <example>
/// <code>
/// var mine = new Approximation("mine", at => (at["ca2"] + at["cs2"]) / 2 * at.Exact("M/M/c"));
/// var same = Approximation.Parse("mine=(ca2+cs2)/2 * exact(M/M/c)");
/// </code>
/// </example>
public sealed class Approximation
{
    /// <summary>Declares one.</summary>
    /// <param name="name">For tables.</param>
    /// <param name="formula">
    /// Its value at a point. It is called from several threads, and may throw <see cref="UndefinedValueException"/>.
    /// </param>
    public Approximation(string name, Func<ComparisonPoint, Real> formula)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(formula);
        Name = name;
        At = formula;
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The formula as it is written; empty if only its code is known.</summary>
    public string Formula { get; internal init; } = "";

    /// <summary>Who proposed it; empty for a caller's.</summary>
    public string Source { get; internal init; } = "";

    /// <summary>The measures that it gives; none if it is held against any.</summary>
    public IReadOnlyList<string> Measures { get; internal init; } = [];

    /// <summary>The queues that it was made for; empty if it names none.</summary>
    public string Domain { get; internal init; } = "";

    internal Func<ComparisonPoint, Real> At { get; }

    internal Func<ComparisonPoint, bool> IsMadeFor { get; init; } = _ => true;

    /// <summary>Where it is the measure itself, by algebra, which no number of digits could show.</summary>
    internal Func<ComparisonPoint, bool> IsExactAt { get; init; } = _ => false;

    /// <summary>Refuses a formula that uses a name which is not among these.</summary>
    internal Action<IReadOnlyList<string>> RequireNames { get; init; } = _ => { };

    /// <summary>
    /// Reads <c>NAME=EXPRESSION</c>, or an expression alone. It is parsed as mathematics, and never run as code.
    /// </summary>
    /// <exception cref="ModelParameterException">It has a mistake, whose column the message gives.</exception>
    public static Approximation Parse(string text)
    {
        var formula = new FormulaText(text);
        return new(formula.Name, formula.At) { Formula = formula.Expression, RequireNames = formula.RequireNames };
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
