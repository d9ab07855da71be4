using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>What a comparison is of: a measure of a model, over a grid.</summary>
/// <param name="Name">The model's.</param>
/// <param name="Comparison">The model and its measure.</param>
/// <param name="Grid">The parameters that are numbers.</param>
/// <param name="Words">The others, such as laws, as they were typed.</param>
internal sealed record ComparisonSubject(
    string Name, ModelComparison Comparison, ParameterGrid Grid, IReadOnlyList<(string Name, string Text)> Words)
{
    /// <summary>The model, and the parameters that do not vary.</summary>
    public string Title
    {
        get
        {
            IEnumerable<string> numbers =
                Grid.Ranges.Where(range => range.Count == 1).Select(range => $"{range.Name} = {range[0].Typed()}");
            string[] constant = [.. numbers, .. Words.Select(word => $"{word.Name} = {word.Text}")];
            return constant.Length == 0 ? Name : $"{Name} with {string.Join(", ", constant)}";
        }
    }

    public static ComparisonSubject Of(ModelOptions options, string? measure, ParseResult parsed, WorkOrder work)
    {
        string[] known = [.. options.Model.Measures.Select(each => each.Name)];
        if (measure is null || !known.Contains(measure))
        {
            string fault = measure is null
                ? "--measure is missing. "
                : $"--measure: {options.Model.Name} has no measure {Typed.Quote(measure)}. {ParseErrors.Suggest(measure, known)}";
            throw new UsageException($"{fault}Give one of {string.Join(", ", known)}.");
        }

        IEnumerable<(string, string)> laws =
            from given in options.Given(parsed)
            where given.Parameter.Domain == ParameterDomain.Law
            select (given.Parameter.Name, given.Text);
        var comparison = new ModelComparison(options.Model, measure) { Given = options.Laws(parsed, work) };
        return new(options.Model.Name, comparison, new(options.Ranges(parsed)), [.. laws]);
    }

    public static ComparisonSubject Of(PrismFamily family)
    {
        Dictionary<string, string> truths =
            family.Constants.Where(constant => constant.Value is "true" or "false").ToDictionary();
        string[] numbers = [.. family.Constants.Keys.Except(truths.Keys)];
        var comparison =
            new ModelComparison(family.Model, family.Properties, numbers, family.Reading with { Constants = truths });
        return new(family.Path, comparison, new(numbers.Select(family.Range)),
            [.. truths.Select(truth => (truth.Key, truth.Value))]);
    }

    /// <summary>For a printed table, which has the parameters that vary.</summary>
    public ComparisonSubject AtOnePoint()
    {
        ModelArguments given = Comparison.Given;
        foreach (ParameterRange range in Grid.Ranges)
        {
            given = range.Count == 1
                ? given.With(range.Name, range[0])
                : throw new UsageException(
                    $"With --printed, {range.Name} takes one value. The table has the parameters that vary.");
        }

        return this with { Comparison = Comparison with { Given = given } };
    }

    /// <summary>A point's parameters, for JSON and CSV.</summary>
    public Fields Parameters(ModelArguments at)
    {
        Fields fields = [];
        foreach (string name in at.Names.Except(Words.Select(word => word.Name)))
            fields.Add(name, Cell.Of(at[name]));
        foreach ((string name, string text) in Words)
            fields.Add(name, text);
        return fields;
    }
}
