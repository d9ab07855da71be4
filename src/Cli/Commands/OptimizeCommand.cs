using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov optimize: the best values of one or two of a model's parameters.</summary>
internal sealed class OptimizeCommand
{
    private static readonly string[] Examples =
    [
        "optimize mm1k --lambda 0.9 --mu 1 --capacity 10 --lead-time 0:100 --target 'onTimeProbability>=0.95'",
        "optimize dm1 --rho 0.9 --m 1:100 --target 'rejectionProbability<=0.01'",
        "optimize two-speed --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --threshold 0:50 "
            + "--minimize 'meanInSystem + 20*highSpeedFraction'",
        "optimize hysteresis --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --switch-down 0:20 --switch-up 0:20 "
            + "--minimize 'meanInSystem + 20*highSpeedFraction + 30*switchUpRate'",
        "optimize n-policy --lambda 1 --service det:0.5 --holding-cost 1 --setup-cost 30 --n 1:100 --minimize costRate",
        "optimize ekm1 --rho 1 --stages 50 --max-wait 0:30 --minimize 'meanWait + 70*rejectionProbability'",
        "optimize mmc --lambda 190 --mu 1 --servers 1:1000 --lead-time 0.1 --target 'serviceLevel>=0.8'",
    ];

    private readonly Option<string> minimize = OptionKit.Text(
        "--minimize", "SUM", "A measure, or a weighted sum of measures and parameters such as 'meanInSystem + 20*switchUpRate'");

    private readonly Option<string> maximize = OptionKit.Text("--maximize", "SUM", "The same, to be made large");

    private readonly Option<string[]> target = OptionKit.Many(
        "--target",
        "BOUND",
        "A bound to meet, such as 'onTimeProbability>=0.95'; repeat it for more. "
        + "With no sum, the smallest value that meets it is found");

    private readonly Context context;
    private readonly OutputOptions output;
    private readonly SolverSettings settings;

    public OptimizeCommand(Context context)
    {
        this.context = context;
        Command.AddAll(minimize, maximize, target);
        output = new(Command);
        settings = new(Command, []);
        context.Help[Command] = () => HelpWithExamples.Examples(Examples);
        foreach (ModelDeclaration declaration in context.Models)
        {
            var model = new ModelOptions(declaration, Command);
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => Help(declaration);
        }
    }

    public Command Command { get; } =
        new("optimize", "Find the best values of one or two parameters, each given as a range such as 1:100");

    private static string Help(ModelDeclaration model)
    {
        string[] own = [.. Examples.Where(example => example.Split(' ')[1] == model.Name).DefaultIfEmpty(Examples[0])];
        return $"{HelpWithExamples.Measures(model)}\n{HelpWithExamples.Examples(own)}";
    }

    private int Run(ParseResult parsed, ModelOptions model)
    {
        WorkOrder work = context.Work(settings.Read(parsed));
        using Destination destination = output.Open(parsed, context);
        IEnumerable<SearchRange> ranges =
            model.Numbers(parsed).Select(given => SearchRange.Parse(given.Parameter, given.Text));
        var optimization = new Optimization(model.Model, ranges)
        {
            Given = model.Laws(parsed, work),
            Minimize = parsed.GetValue(minimize),
            Maximize = parsed.GetValue(maximize),
            Targets = parsed.GetValue(target) ?? [],
        };
        Optimum optimum = optimization.Run(work.Options, work.Cancellation);
        var printer = new Printer(destination.IsForPeople, IsExact: false, Digits: null);
        return destination.Deliver(
            new OptimumReport(optimum, printer).Build(model.Describe(parsed), optimization.Targets.Count > 0));
    }
}
