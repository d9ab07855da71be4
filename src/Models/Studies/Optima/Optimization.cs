using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// A search for the best values of one or two parameters of any model. A point that the model refuses is infeasible.
/// No comparison is guessed: one that the bounds leave open is repeated in more bits and in fractions, and what is open
/// even then is listed in the <see cref="Optimum"/>.
/// </summary>
/// <remarks>
/// Up to 2,000 listed values, or 300 each for two parameters, are all tried. A longer range, or an interval, is scanned at
/// 65 points and then halved around the best, which finds the optimum unless a better dip hides between two scanned points.
/// </remarks>
/// <example>
/// <code>
/// Optimum best = new Optimization(BuiltInModels.Get("mmc"), SearchRange.Between("servers", 1, 1000))
/// {
///     Given = new() { ["lambda"] = 190, ["mu"] = 1, ["lead-time"] = 0.1 },
///     Minimize = "servers + 5*meanInQueue",
///     Targets = ["serviceLevel >= 0.8"],
/// }.Run();
/// </code>
/// </example>
public sealed class Optimization
{
    private readonly ParametricModel model;
    private readonly SearchRange[] ranges;

    /// <summary>A search of a model over these ranges. One with a single value just gives its parameter that value.</summary>
    public Optimization(ParametricModel model, params IEnumerable<SearchRange> ranges)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = model;
        this.ranges = [.. ranges];
    }

    /// <summary>Values for the parameters that have no range.</summary>
    public ModelArguments Given { get; init; } = new();

    /// <summary>A weighted sum of measures and parameters to make small, such as <c>meanInSystem + 20*switchUpRate</c>.</summary>
    public string? Minimize { get; init; }

    /// <summary>The same, to be made large.</summary>
    public string? Maximize { get; init; }

    /// <summary>
    /// Bounds on such sums, such as <c>onTimeProbability &gt;= 0.95</c>.
    /// An exact tie meets &gt;= and &lt;=, but not &gt; and &lt;.
    /// With nothing to minimise or maximise, the smallest value of a single parameter that meets them is found.
    /// </summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    /// <summary>Searches, on all cores. The outcome does not depend on the threads.</summary>
    /// <exception cref="ModelParameterException">The ranges, the sums or the given values are not valid.</exception>
    /// <exception cref="AccuracyException">The model does not give a measure that is compared.</exception>
    public Optimum Run(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return new Search(Pose(), work).Run();
    }

    private Problem Pose()
    {
        ModelArguments given = Given;
        List<SearchRange> free = [];
        foreach (SearchRange stated in ranges)
        {
            SearchRange range = stated.For(model.ParameterNamed(stated.Name));
            if (given.Contains(range.Name) || free.Exists(other => other.Name == range.Name))
                throw new ModelParameterException($"{{{range.Name}}} is given twice. Give it one value or one range.");
            if (range.Values?.Count == 1)
                given = given.With(range.Name, range.Low);
            else
                free.Add(range);
        }

        string[] parameters = [.. given.Names, .. free.Select(range => range.Name)];
        IEnumerable<string> numbers = model.Parameters
            .Where(parameter => parameter.Domain != ParameterDomain.Law && parameters.Contains(parameter.Name))
            .Select(parameter => parameter.Name);
        string[] names = [.. model.MeasuresWith(parameters).Select(measure => measure.Name), .. numbers];
        Target[] targets = [.. Targets.Select(text => Target.Parse(text, names))];
        WeightedSum? objective = Objective(names);
        if (free.Count is not (1 or 2))
        {
            throw new ModelParameterException(
                Invariant($"Give one or two parameters a range to search, such as 1:100; here {free.Count} have one."));
        }

        if ((Minimize is not null && Maximize is not null)
            || (objective is null && (targets.Length == 0 || free.Count == 2)))
        {
            throw new ModelParameterException(
                "Say what is best, with either {minimize} or {maximize}; "
                + "for one parameter, a {target} alone finds its smallest value that meets it.");
        }

        model.Check(given, [.. free.Select(range => range.Name)]);
        return new(model, given, [.. free], objective ?? new([(1, free[0].Name)]), targets)
        {
            StatedSign = objective is null ? 0 : Sign(),
        };
    }

    private int Sign() => Maximize is null ? 1 : -1;

    /// <summary>The sum to minimise, if one was stated.</summary>
    private WeightedSum? Objective(string[] names)
    {
        if (Minimize is not null)
            return WeightedSum.Parse(Minimize, names, "minimize");
        return Maximize is null ? null : WeightedSum.Parse(Maximize, names, "maximize").Negated();
    }
}
