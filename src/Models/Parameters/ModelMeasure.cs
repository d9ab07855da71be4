namespace MarkovSolver.Models;

/// <summary>A number that a model reports, under the name that JSON, columns and options all use.</summary>
/// <param name="Name">In camel case.</param>
/// <param name="Description">For help and tables.</param>
/// <param name="Needs">The optional parameters of which at least one must be given for it to exist.</param>
internal sealed record Measure(string Name, string Description, params Parameter[] Needs)
{
    public static Measure Empty { get; } = new("emptyProbability", "Share of time with no job in the system");

    public static Measure Blocking { get; } = new("blockingProbability", "Share of arrivals turned away by a full system");

    public static Measure Utilization { get; } = new("utilization", "Share of time that a server is busy");

    public static Measure Throughput { get; } = new("throughput", "Jobs served per unit of time");

    public static Measure InSystem { get; } = new("meanInSystem", "Mean number of jobs, in service or waiting");

    public static Measure InQueue { get; } = new("meanInQueue", "Mean number of jobs waiting");

    public static Measure Sojourn { get; } = new("meanSojourn", "Mean time in the system of an admitted job");

    public static Measure Wait { get; } = new("meanWait", "Mean time that an admitted job waits");

    /// <summary>Whether it cannot exceed 1.</summary>
    public bool IsShare => Description.StartsWith("Share of", StringComparison.Ordinal);
}
