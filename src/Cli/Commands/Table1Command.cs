using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>
/// markov table1: the errors of an approximation over a grid; as it stands, Table I of Cosmetatos and Prastacos.
/// </summary>
internal sealed class Table1Command
{
    private const int MaxValues = 10_000;
    private const int MaxStages = 100_000;

    private readonly Option<string> rho = OptionKit.Text("--rho", "VALUES", "Loads, as a list or a range such as 0.1:0.1:1.2");
    private readonly Option<string> m = OptionKit.Text("--m", "VALUES", "Limits: m for (20), and m_q for the other formulas");

    private readonly Option<string> formula = OptionKit.Choice(
        "--formula",
        ErrorTable.Formulas.Select(known => Invariant($"{known.Number}")),
        "The approximation, by its number in the paper; 20 by default");

    private readonly Option<string> stages =
        OptionKit.Text("--stages", "VALUES", "Stages k of the arrivals, for the formulas that have them");

    private readonly Option<string> conversion =
        OptionKit.Choice("--conversion", ["9", "11"], "The formula by which (20) gets m_q from m; 9 by default");

    private readonly Context context;
    private readonly OutputOptions output;
    private readonly Precision precision;

    public Table1Command(Context context)
    {
        this.context = context;
        Command.AddAll(rho, m, formula, stages, conversion);
        output = new(Command, "a heat map of the relative errors");
        precision = new(Command);
        context.Help[Command] = () => HelpWithExamples.Examples(
            "table1",
            "table1 --rho 0.5,1,1.5 --m 2:6 --conversion 11",
            "table1 --formula 18 --stages 2,4,8",
            "table1 --digits 50 --format csv");
        Command.SetAction(Run);
    }

    public Command Command { get; } =
        new("table1", "Recompute Table I of Cosmetatos and Prastacos, or the errors of their other approximations");

    private int Run(ParseResult parsed)
    {
        using Destination destination = output.Open(parsed, context);
        Printer printer = precision.Read(parsed, destination.IsForPeople);
        if (printer.IsExact)
            throw new UsageException(
                "The table involves exponentials, which are not fractions. Use --digits N instead of --exact.");
        return destination.Deliver(new ErrorTableReport(Grid(parsed), printer, context.Work()).Build());
    }

    private ErrorTable Grid(ParseResult parsed)
    {
        var table = new ErrorTable();
        int number = parsed.Whole(formula, 1, 99) ?? table.Formula;
        bool isRegular = ErrorTable.Formulas.Any(known => known.Number == number && known.IsRegular);
        var stageCount = new ModelParameter("stages", ParameterDomain.PositiveCount) { MaxCount = MaxStages };
        int Checked(Rational k) => (int)stageCount.Check(k).Numerator;
        return table with
        {
            Formula = number,
            Rho = parsed.Values(rho, MaxValues),
            M = parsed.Values(m, MaxValues, isWhole: isRegular),
            Stages = parsed.Values(stages, MaxValues, isWhole: true)?.Select(Checked).ToArray(),
            Conversion = parsed.GetValue(conversion) == "11"
                ? WaitConversion.EqualRejection
                : WaitConversion.MeanService,
        };
    }
}
