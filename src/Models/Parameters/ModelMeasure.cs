namespace MarkovSolver.Models;

/// <summary>A number that a model reports, under the name that results, columns and goals all use. Immutable.</summary>
public sealed class ModelMeasure
{
    /// <summary>Declares a measure.</summary>
    /// <param name="name">Such as <c>meanInSystem</c>: a letter, and then letters, digits, hyphens and underscores.</param>
    /// <param name="description">For help and tables.</param>
    /// <param name="needs">The optional parameters of which at least one must be given for it to exist.</param>
    /// <exception cref="ArgumentException">The name is not of that form.</exception>
    public ModelMeasure(string name, string description = "", params IEnumerable<ModelParameter> needs)
    {
        ArgumentNullException.ThrowIfNull(description);
        Name = Names.Checked(name);
        Description = description;
        Needs = Array.AsReadOnly(needs.ToArray());
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>What it means, in a line.</summary>
    public string Description { get; }

    /// <summary>The optional parameters of which at least one must be given for it to exist; none if it always does.</summary>
    public IReadOnlyList<ModelParameter> Needs { get; }

    internal static ModelMeasure Empty { get; } = new("emptyProbability", "Share of time with no job in the system");

    internal static ModelMeasure Blocking { get; } =
        new("blockingProbability", "Share of arrivals turned away by a full system");

    internal static ModelMeasure Utilization { get; } = new("utilization", "Share of time that a server is busy");

    internal static ModelMeasure Throughput { get; } = new("throughput", "Jobs served per unit of time");

    internal static ModelMeasure InSystem { get; } = new("meanInSystem", "Mean number of jobs, in service or waiting");

    internal static ModelMeasure InQueue { get; } = new("meanInQueue", "Mean number of jobs waiting");

    internal static ModelMeasure Sojourn { get; } = new("meanSojourn", "Mean time in the system of an admitted job");

    internal static ModelMeasure Wait { get; } = new("meanWait", "Mean time that an admitted job waits");

    /// <summary>Whether a built-in measure cannot exceed 1.</summary>
    internal bool IsShare => Description.StartsWith("Share of", StringComparison.Ordinal);

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The same measure in the words of one model.</summary>
    internal ModelMeasure Described(string description) => new(Name, description, Needs);
}
