using System.CommandLine;
using System.Security.Cryptography;

namespace MarkovSolver.Cli;

/// <summary>Sets up a sweep over a model's parameters, or over the constants of a PRISM model.</summary>
internal static class SweepKinds
{
    public static Sweep OfModel(ModelOptions model, ParseResult parsed, string[]? selected, Printer printer, Work work)
    {
        (ModelParameter Parameter, string Text)[] given = model.Given(parsed);
        ParameterRange?[] axes = [.. given.Select(entry => entry.Parameter.Domain == ParameterDomain.Law ? null : ParameterRange.Parse(entry.Parameter.Name, entry.Text, entry.Parameter.IsCount))];
        foreach ((ParameterRange? axis, (ModelParameter parameter, _)) in axes.Zip(given).Where(pair => pair.First?.Count == 1))
            parameter.Check(axis![0]);
        ServiceTime? service = model.Service(parsed, work);
        string[] known = model.MeasureNames(parsed), measures = selected ?? known;
        foreach (string name in measures.Except(known))
        {
            throw new UsageException(model.Model.Measures.FirstOrDefault(measure => measure.Name == name) is { } needy
                ? $"--measure {name} needs --{needy.Needs[0].Name}."
                : $"--measure: {model.Model.Name} has no measure {Typed.Quote(name)}. {ParseErrors.Suggest(name, known)}It has {string.Join(", ", known)}.");
        }

        HashSet<string> wanted = [.. measures];
        string identity = Invariant($"{model.Describe(parsed)} {service?.Mean} {service?.SecondMoment} {Settings(printer, work)}");
        return new([.. given.Zip(axes, (entry, axis) => axis is null ? Dimension.Of(entry.Parameter.Name, entry.Text) : Dimension.Of(axis))], measures, identity, (indices, each) =>
        {
            ModelArguments values = service is null ? new() : new ModelArguments().With("service", service);
            for (int k = 0; k < axes.Length; k++)
            {
                if (axes[k] is { } axis)
                    values = values.With(axis.Name, axis[indices[k]]);
            }

            return Precision.Run(printer, new ModelPoint(model.Model.Create(values), measures, wanted, printer, each), outcome => outcome.RelativeErrorBound);
        });
    }

    public static Sweep OfPrism(FileOptions file, PropertyOptions properties, ParseResult parsed, Printer printer, Context context, Work work)
    {
        using Stream stream = new Subject(file, parsed, context, work, isReadAgain: false).Open();
        var source = new Source(stream, file.Path(parsed));
        if (FormatSniffer.Sniff(source) != FileFormat.Prism)
            throw new UsageException($"'{source.Name}' is not in the PRISM language, so it has no constants to sweep. Use 'markov solve' on it.");
        string text = PrismModel.ReadText(source);
        PrismModel model = PrismModel.Parse(text, source.Name);
        (PropertyList all, Property[] chosen) = properties.Read(parsed);
        OrderedDictionary<string, string> constants = file.Constants(parsed);
        foreach (string name in model.UndefinedConstants.Except(constants.Keys).Where(name => constants.Count == 0).Take(1))
            throw new UsageException($"Give the constants their values, such as --const {name}=1:10.");
        foreach (string name in constants.Keys.Where(name => !model.UndefinedConstants.Contains(name) && !PropertyOptions.Uses(all, name)))
            throw new UsageException($"--const sets {name}, which neither the model leaves undefined nor a property uses.");
        Dimension[] dimensions = [.. constants.Select(constant => constant.Value.Split(',').All(item => item is "true" or "false")
            ? Dimension.Of(constant.Key, constant.Value.Split(',')) : Dimension.Of(ParameterRange.Parse("const", constant.Value, model.IsInteger(constant.Key))) with { Name = constant.Key })];
        string content = Convert.ToHexString(SHA256.HashData([.. Terminal.Utf8.GetBytes(text), .. properties.Path(parsed) is { } path ? File.ReadAllBytes(path) : []]));
        string identity = $"{content} {string.Join(';', constants)} {string.Join(';', chosen.Select(property => property.Text))} {Settings(printer, work)}";
        return new(dimensions, ["stateCount", .. chosen.Select(property => property.Name ?? property.Text.ReplaceLineEndings(" "))], identity, (indices, each) =>
        {
            ReadOptions options = file.Read(parsed, each) with { Constants = dimensions.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Item.At(indices[entry.Index]).Text) };
            return Precision.Run(printer, new PrismPoint(model, options, all, chosen, printer, each), outcome => outcome.RelativeErrorBound);
        });
    }

    private static string Settings(Printer printer, Work work) => Invariant($"{printer.IsExact} {printer.Digits} {printer.IsForPeople} {work.Options.Method.Name()} {work.Options.Tolerance}");

    private sealed class ModelPoint(QueueModel model, string[] measures, HashSet<string> wanted, Printer printer, Work work) : IScalarComputation<Outcome>
    {
        public Outcome Run<T>() where T : struct, IScalar<T>
        {
            ModelSolution<T> solution = model.Solve<T>(work, wanted);
            return new([.. measures.Select(name => solution.Measures.TryGetValue(name, out Estimate<T> value) ? printer.Number(value) : default)],
                solution.Method, solution.RelativeErrorBound, solution.Notes.Count == 0 ? null : string.Join(' ', solution.Notes));
        }
    }

    private sealed class PrismPoint(PrismModel model, ReadOptions options, PropertyList all, Property[] chosen, Printer printer, Work work) : IScalarComputation<Outcome>
    {
        public Outcome Run<T>() where T : struct, IScalar<T>
        {
            LabeledChain<T> chain = model.Build<T>(options, work.Cancellation);
            using var checker = new Checker<T>(chain, all, work);
            PropertyResult<T>[] results = [.. chosen.Select(checker.Check)];
            return new([chain.Chain.StateCount, .. results.Select(result => CheckCommand.ValueOf(result, printer))],
                results.MaxBy(result => result.RelativeErrorBound)!.Method, results.Max(result => result.RelativeErrorBound), results.Select(result => result.Note).FirstOrDefault(note => note is not null));
        }
    }
}
