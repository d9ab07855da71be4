using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>The values that a parameter may take.</summary>
internal enum Domain
{
    Positive,
    NonNegative,

    /// <summary>Strictly between 0 and 1.</summary>
    Probability,

    /// <summary>A whole number from 0.</summary>
    Count,

    /// <summary>A whole number from 1.</summary>
    PositiveCount,

    /// <summary>A <see cref="ServiceTime"/>.</summary>
    Service,
}

/// <summary>A model's parameter, under the name that options, columns and messages all use.</summary>
internal sealed record Parameter(string Name, Domain Domain, string Description, bool IsRequired = true, int MaxCount = Parameter.DefaultMaxCount)
{
    public const int DefaultMaxCount = 100_000_000;

    public static Parameter Lambda { get; } = new("lambda", Domain.Positive, "Arrival rate");

    public static Parameter Capacity { get; } = new("capacity", Domain.PositiveCount, "Most jobs in the system, service included; infinite if omitted", IsRequired: false);

    public static Parameter LeadTime { get; } = new("lead-time", Domain.NonNegative, "Time promised for a job's stay; adds the measures of lateness", IsRequired: false);

    public static Parameter Quantile { get; } = new("quantile", Domain.Probability, "A probability, such as 0.95; adds that quantile of the sojourn time", IsRequired: false);

    public bool IsCount => Domain is Domain.Count or Domain.PositiveCount;

    public Rational Check(Rational value)
    {
        string? need = Domain switch
        {
            _ when !value.IsFinite => "finite",
            Domain.Positive when value.Sign <= 0 => "positive",
            Domain.NonNegative when value.Sign < 0 => "zero or positive",
            Domain.Probability when value.Sign <= 0 || value >= 1 => "strictly between 0 and 1",
            Domain.Count when !value.IsInteger || value.Sign < 0 => "a whole number, 0 or more",
            Domain.PositiveCount when !value.IsInteger || value.Sign <= 0 => "a whole number, 1 or more",
            _ when IsCount && value > MaxCount => Invariant($"at most {MaxCount:N0}, which is the limit on its size"),
            _ => null,
        };
        return need is null ? value : throw new ModelParameterException($"{{{Name}}} is {value.ToShortString()}, but it must be {need}.");
    }

    public Rational? Check(Rational? value) => value is { } given ? Check(given) : (Rational?)null;

    public int CheckCount(Rational value) => (int)Check(value).Numerator;

    public int? CheckCount(int? value) => value is { } given ? CheckCount((Rational)given) : null;
}
