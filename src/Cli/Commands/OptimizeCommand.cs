using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov optimize: the best values of one or two of a model's parameters.</summary>
internal sealed class OptimizeCommand
{
    /// <summary>Digits of an interval's width that are resolved. A smooth minimum is flat beyond half of a double's digits.</summary>
    private const int MinimumDigits = 7, TargetDigits = 10;

    private static readonly string[] Examples =
    [
        "optimize mm1k --lambda 0.9 --mu 1 --capacity 10 --lead-time 0:100 --target 'onTimeProbability>=0.95'",
        "optimize dm1 --rho 0.9 --m 1:100 --target 'rejectionProbability<=0.01'",
        "optimize two-speed --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --threshold 0:50 --minimize 'meanInSystem + 20*highSpeedFraction'",
        "optimize hysteresis --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --switch-down 0:20 --switch-up 0:20 --minimize 'meanInSystem + 20*highSpeedFraction + 30*switchUpRate'",
        "optimize n-policy --lambda 1 --service det:0.5 --holding-cost 1 --setup-cost 30 --n 1:100 --minimize costRate",
        "optimize ekm1 --rho 1 --stages 50 --max-wait 0:30 --minimize 'meanWait + 70*rejectionProbability'",
        "optimize mmc --lambda 190 --mu 1 --servers 1:1000 --lead-time 0.1 --target 'serviceLevel>=0.8'",
    ];

    private readonly Context context;
    private readonly Option<string> minimize = OptionKit.Text("--minimize", "SUM", "A measure, or a weighted sum of measures and parameters such as 'meanInSystem + 20*switchUpRate'");
    private readonly Option<string> maximize = OptionKit.Text("--maximize", "SUM", "The same, to be made large");
    private readonly Option<string[]> target = OptionKit.Many("--target", "BOUND", "A bound to meet, such as 'onTimeProbability>=0.95'; repeat it for more. With no sum, the smallest value that meets it is found");
    private readonly OutputOptions output;
    private readonly SolverSettings settings;

    public OptimizeCommand(Context context)
    {
        this.context = context;
        Command.AddAll(minimize, maximize, target);
        (output, settings) = (new(Command), new(Command, []));
        context.Help[Command] = () => HelpWithExamples.Examples(Examples);
        foreach (ModelOptions model in ModelDeclaration.All.Select(declaration => new ModelOptions(declaration, Command)).ToArray())
        {
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => $"{HelpWithExamples.Measures(model.Model)}\n{HelpWithExamples.Examples([.. Examples.Where(example => example.Split(' ')[1] == model.Model.Name).DefaultIfEmpty(Examples[0])])}";
        }
    }

    public Command Command { get; } = new("optimize", "Find the best values of one or two parameters, each given as a range such as 1:100");

    private int Run(ParseResult parsed, ModelOptions model)
    {
        Work work = context.Work(settings.Read(parsed));
        using Destination destination = output.Open(parsed, context);
        (ModelParameter Parameter, string Text)[] numeric = [.. model.Given(parsed).Where(given => given.Parameter.Domain != ParameterDomain.Law)];
        string[] names = [.. model.MeasureNames(parsed), .. numeric.Select(given => given.Parameter.Name)];
        Requirement[] requirements = [.. (parsed.GetValue(target) ?? []).Select(text => Requirement.Parse(text, names))];
        (string? least, string? most) = (parsed.GetValue(minimize), parsed.GetValue(maximize));
        WeightedSum? stated = least is not null ? WeightedSum.Parse(least, names, "minimize") : most is not null ? WeightedSum.Parse(most, names, "maximize").Negated() : null;

        // START:END of a real parameter is the whole interval; any other range is its listed values.
        int digits = stated?.Terms.All(term => numeric.Any(given => given.Parameter.Name == term.Name)) != false ? TargetDigits : MinimumDigits;
        ParameterRange[] all = [.. numeric.Select(given => !given.Parameter.IsCount && ParameterRange.ParseInterval(given.Text) is var (low, high)
            ? ParameterRange.Lattice(given.Parameter.Name, low, high, digits) : ParameterRange.Parse(given.Parameter.Name, given.Text, given.Parameter.IsCount))];
        ParameterRange[] free = [.. all.Where(axis => axis.Count > 1)];
        if (free.Length is not (1 or 2))
            throw new UsageException(Invariant($"Give one or two parameters a range to search, such as 1:100; here {free.Length} have one. See 'markov optimize {model.Model.Name} --help'."));
        if ((least is not null && most is not null) || (stated is null && (requirements.Length == 0 || free.Length == 2)))
            throw new UsageException("Say what is best, with either --minimize or --maximize; for one parameter, a --target alone finds its smallest value that meets it.");

        Dictionary<string, Rational> constants = all.Except(free).ToDictionary(axis => axis.Name, axis => numeric.First(given => given.Parameter.Name == axis.Name).Parameter.Check(axis[0]));
        var optimizer = new Optimizer(model.Model, constants, model.Service(parsed, work), free, stated ?? new([(1, free[0].Name)]), requirements, work);
        Optimum optimum = optimizer.Run();
        var report = new Report { Heading = { model.Describe(parsed) + "." } };
        report.Json.AddRange(new Fields { { "feasible", optimum.Best is not null }, { "evaluations", optimum.Evaluations }, { "exhaustive", optimum.IsExhaustive } });
        if (optimum.Best is { } best)
        {
            ModelSolution<WideDouble> solution = model.Model.Create(optimizer.ArgumentsAt(best.Indices)).Solve<WideDouble>(work, wanted: null);
            Describe(report, new(destination.IsForPeople, false, null), optimum, free, solution, stated is null ? null : most is null ? best.Objective : -best.Objective);
        }
        else
        {
            report.Data = new(["name", "value"], []);
            report.Failure = Invariant($"Nothing is feasible: none of the {optimum.Evaluations:N0} points tried {(requirements.Length > 0 ? "meets the --target" : "is a valid model")}. Widen the range.")
                + (optimum.Refusal is { } refusal ? $" At some of them: {refusal.ForCommandLine}" : "");
        }

        return destination.Deliver(report);
    }

    private static void Describe(Report report, Printer printer, Optimum optimum, ParameterRange[] free, ModelSolution<WideDouble> solution, Bounded<WideDouble>? objective)
    {
        string Point(Candidate candidate) => string.Join(", ", free.Select((axis, k) => $"{axis.Name} = {axis[candidate.Indices[k]].ToShortString()}"));
        Candidate best = optimum.Best!;
        string[] edges = [.. free.Where((axis, k) => best.Indices[k] == 0 || best.Indices[k] == axis.Count - 1).Select(axis => "--" + axis.Name)];
        Fields parameters = [.. free.Select((axis, k) => (axis.Name, (object)Cell.Of(axis[best.Indices[k]])))], measures = [.. solution.Measures.Select(measure => (measure.Key, (object)printer.Number(measure.Value)))];
        Cell value = objective is { } sum ? printer.Number(sum) : default;
        report.Json.AddRange(new Fields { ("parameters", parameters), { "objective", value }, { "onEdge", edges.Length > 0 }, { "relativeErrorBound", Printer.BoundCell(solution.RelativeErrorBound) }, ("measures", measures) });
        report.Heading.Add(objective is null ? $"The smallest value that meets the target is {Point(best)}." : $"The best is {Point(best)}, where the objective is {value.Text}.");
        report.Tables.Add(new(["measure", "value"], measures.Select(field => new[] { field.Name, (Cell)field.Value })));
        report.Data = new(["name", "value"], parameters.Concat(objective is null ? [] : [("objective", value)]).Concat(measures).Select(field => new[] { field.Item1, (Cell)field.Item2 }));
        if (edges.Length > 0)
            report.Notes.Add($"The optimum lies on the edge of the range of {string.Join(" and ", edges)}. If the model allows values beyond it, widen the range.");
        if (optimum.Ties.Count > 0)
            report.Notes.Add($"As good, to within the error bound: {string.Join("; ", optimum.Ties.Take(3).Select(Point))}{(optimum.Ties.Count > 3 ? Invariant($"; and {optimum.Ties.Count - 3:N0} more") : "")}.");
        report.Footer.Add(optimum.IsExhaustive
            ? Invariant($"{Printer.Count(optimum.Evaluations, "point")} solved: every one that could be better.")
            : Invariant($"{Printer.Count(optimum.Evaluations, "point")} solved: a scan of the range, then halving around its best. A better dip between two scanned points would be missed."));
    }
}
