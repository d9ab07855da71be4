using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>A model's parameter, under the name that arguments, columns and messages all use. Immutable.</summary>
public sealed class ModelParameter
{
    internal const int DefaultMaxCount = 100_000_000;

    /// <summary>Declares a parameter.</summary>
    /// <param name="name">Such as <c>lead-time</c>: a letter, and then letters, digits, hyphens and underscores.</param>
    /// <param name="domain">The values that it may take.</param>
    /// <param name="description">For help and tables.</param>
    /// <param name="isRequired">Whether the model needs a value for it.</param>
    /// <exception cref="ArgumentException">The name is not of that form.</exception>
    public ModelParameter(string name, ParameterDomain domain, string description = "", bool isRequired = true)
    {
        ArgumentNullException.ThrowIfNull(description);
        Name = Names.Checked(name);
        Domain = domain;
        Description = description;
        IsRequired = isRequired;
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The values that it may take.</summary>
    public ParameterDomain Domain { get; }

    /// <summary>What it means, in a line.</summary>
    public string Description { get; }

    /// <summary>Whether the model needs a value for it.</summary>
    public bool IsRequired { get; }

    /// <summary>The largest value of a whole number; by default 100 million.</summary>
    public int MaxCount { get; init; } = DefaultMaxCount;

    /// <summary>Whether its values are whole numbers.</summary>
    public bool IsCount => Domain is ParameterDomain.Count or ParameterDomain.PositiveCount;

    /// <summary>Reads a law that is not that of a time, with what reads its files.</summary>
    internal Func<string, object?, object>? ParseLaw { get; init; }

    internal static ModelParameter Lambda { get; } = new("lambda", ParameterDomain.Positive, "Arrival rate");

    internal static ModelParameter Capacity { get; } = new(
        "capacity",
        ParameterDomain.PositiveCount,
        "Most jobs in the system, service included; infinite if omitted",
        isRequired: false);

    internal static ModelParameter LeadTime { get; } = new(
        "lead-time",
        ParameterDomain.NonNegative,
        "Time promised for a job's stay; adds the measures of lateness",
        isRequired: false);

    internal static ModelParameter Quantile { get; } = new(
        "quantile",
        ParameterDomain.Probability,
        "A probability, such as 0.95; adds that quantile of the sojourn time",
        isRequired: false);

    /// <summary>Returns a value that lies in the domain.</summary>
    /// <exception cref="ModelParameterException">It does not.</exception>
    public Rational Check(Rational value)
    {
        if (Violation(value) is { } need)
            throw new ModelParameterException($"{{{Name}}} is {value.ToShortString()}, but it must be {need}.");
        return value;
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal Rational? Check(Rational? value) => value is { } given ? Check(given) : (Rational?)null;

    internal int CheckCount(Rational value) => (int)Check(value).Numerator;

    internal int? CheckCount(int? value) => value is { } given ? CheckCount((Rational)given) : null;

    /// <summary>The same parameter in the words of one model.</summary>
    internal ModelParameter Described(string description) =>
        new(Name, Domain, description, IsRequired) { MaxCount = MaxCount };

    internal ModelParameterException Missing()
    {
        string meaning = Description.Length == 0 ? "" : $": {char.ToLowerInvariant(Description[0])}{Description[1..]}";
        return new($"{{{Name}}} is missing. It is required{meaning}.");
    }

    private string? Violation(Rational value) => Domain switch
    {
        ParameterDomain.Law => "a law, not a number",
        _ when !value.IsFinite => "finite",
        ParameterDomain.Positive when value.Sign <= 0 => "positive",
        ParameterDomain.NonNegative when value.Sign < 0 => "zero or positive",
        ParameterDomain.Probability when value.Sign <= 0 || value >= 1 => "strictly between 0 and 1",
        ParameterDomain.Count when !value.IsInteger || value.Sign < 0 => "a whole number, 0 or more",
        ParameterDomain.PositiveCount when !value.IsInteger || value.Sign <= 0 => "a whole number, 1 or more",
        _ when IsCount && value > MaxCount => Invariant($"at most {MaxCount:N0}, which is the limit on its size"),
        _ => null,
    };
}
