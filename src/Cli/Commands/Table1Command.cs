using System.CommandLine;
using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>markov table1: the errors of an approximation over a grid; as it stands, Table I of Cosmetatos and Prastacos.</summary>
internal sealed class Table1Command
{
    private const int MaxValues = 10_000;

    private readonly Option<string> rho = OptionKit.Text("--rho", "VALUES", "Loads, as a list or a range such as 0.1:0.1:1.2");
    private readonly Option<string> m = OptionKit.Text("--m", "VALUES", "Limits: m for (20), and m_q for the other formulas");
    private readonly Option<string> formula = OptionKit.Choice("--formula", Approximation.All.Select(known => Invariant($"{known.Number}")), "The approximation, by its number in the paper; 20 by default");
    private readonly Option<string> stages = OptionKit.Text("--stages", "VALUES", "Stages k of the arrivals, for the formulas that have them");
    private readonly Option<string> conversion = OptionKit.Choice("--conversion", ["9", "11"], "The formula by which (20) gets m_q from m; 9 by default");

    public Table1Command(Context context)
    {
        Command.AddAll(rho, m, formula, stages, conversion);
        var output = new OutputOptions(Command, "a heat map of the relative errors");
        var precision = new Precision(Command);
        context.Help[Command] = () => HelpWithExamples.Examples("table1", "table1 --rho 0.5,1,1.5 --m 2:6 --conversion 11", "table1 --formula 18 --stages 2,4,8", "table1 --digits 50 --format csv");
        Command.SetAction(parsed =>
        {
            using Destination destination = output.Open(parsed, context);
            Printer printer = precision.Read(parsed, destination.IsForPeople);
            return printer.IsExact
                ? throw new IrrationalResultException("The table involves exponentials, which are not fractions.")
                : destination.Deliver(Build(Grid(parsed), printer, context.Work()));
        });
    }

    public Command Command { get; } = new("table1", "Recompute Table I of Cosmetatos and Prastacos, or the errors of their other approximations");

    public static Report Build(ErrorTable grid, Printer printer, Work work)
    {
        Approximation approximation = Approximation.Numbered(grid.Formula);
        IReadOnlyList<ErrorCell> cells = grid.Cells(work.Options with { Progress = null }, work.Cancellation);
        var rows = new Cell[cells.Count][];
        bool hasStages = approximation.Stages is not null;
        work.For(cells.Count, index =>
        {
            work.Report("Solving the chains", (double)index / cells.Count);
            ErrorCell cell = cells[index];
            rows[index] = [Cell.Of(cell.Rho), .. hasStages ? [cell.Stages] : Array.Empty<Cell>(), Cell.Of(cell.M), printer.Number(cell.Exact, 6), printer.Number(cell.Approximation, 6),
                printer.Number(cell.Error, 4), printer.Number(cell.RelativeError, 4), cell.Printed is null ? default : Cell.Number(cell.Printed)];
        });

        var report = new Report { Data = new(["rho", .. hasStages ? ["stages"] : Array.Empty<string>(), "m", "exact", "approximation", "error", "relativeError", "printed"], rows) };
        report.Json.Add("formula", grid.Formula);
        report.Json.Nest("cells", report.Data);
        string title = Invariant($"Formula ({grid.Formula}){(grid.Conversion == WaitConversion.EqualRejection ? " with (11)" : "")} of Cosmetatos and Prastacos (1985)");
        report.Heading.Add($"{title}, for the {approximation.Subject}, against the {approximation.Route}.");

        ErrorCell[][] lines = [.. cells.Chunk((grid.M ?? approximation.M).Count)];
        string[] limits = [.. lines[0].Select(cell => cell.M.ToShortString())];
        Table Pivot(string name, Func<ErrorCell, Cell> show) => new(
            ["ρ", .. hasStages ? ["k"] : Array.Empty<string>(), .. limits.Select(limit => $"{approximation.Limit} = {limit}")],
            lines.Select(line => (Cell[])[Cell.Of(line[0].Rho), .. hasStages ? [line[0].Stages] : Array.Empty<Cell>(), .. line.Select(show)]))
        { Title = name };
        bool isPrinted = cells.Any(cell => cell.Printed is not null);
        if (printer.Digits is not null)
        {
            report.Tables.Add(report.Data);
        }
        else
        {
            report.Tables.Add(Pivot($"Error in percentage points, 100 × (approximation − exact){(isPrinted ? "; Table I as printed in brackets" : "")}", cell => new(
                CellKind.QuotedNumber, $"{(cell.MatchesPrinted == false ? "*" : "")}{Fixed(cell.Error.ToWideDouble(), 4)}{(isPrinted ? $" {(cell.Printed is null ? "" : $"[{cell.Printed}]"),7}" : "")}")));
            report.Tables.Add(Pivot("Relative error", cell => new(CellKind.QuotedNumber, Percent(cell.RelativeError.ToWideDouble()))));
            report.Tables.Add(Pivot("Exact value", cell => printer.Number(cell.Exact, 6)));
        }

        if (isPrinted)
            report.Footer.Add(Invariant($"{cells.Count(cell => cell.MatchesPrinted == true)} of {cells.Count(cell => cell.Printed is not null)} printed cells match when rounded to two decimals."));
        report.Footer.AddRange(cells.Where(cell => cell.MatchesPrinted == false).Select(cell =>
            $"* At ρ = {cell.Rho.ToShortString()}, m = {cell.M} the paper prints {cell.Printed}, but the error is {Fixed(cell.Error.ToWideDouble(), 4)}, which rounds to {Fixed(cell.Error.ToWideDouble(), 2)}."));
        Chart Map(string name, Func<ErrorCell, WideDouble> value, Func<WideDouble, string> label) => new HeatMap(
            title, approximation.Limit, hasStages ? "ρ, k" : "ρ", name, limits, [.. lines.Select(line => line[0].Rho.ToShortString() + (hasStages ? Invariant($", {line[0].Stages}") : ""))],
            (row, column) => (value(lines[row][column]).ToDouble(), label(value(lines[row][column]))));
        report.Chart = () => Map("relative error (%)", cell => 100 * cell.RelativeError.ToWideDouble(), percent => Percent(percent / 100));
        report.OtherChart = () => Map("error (percentage points)", cell => cell.Error.ToWideDouble(), points => Fixed(points, 2));
        return report;
    }

    private static string Fixed(WideDouble value, int decimals) =>
        WideDouble.Abs(value) < 1e6 ? (value.Sign < 0 ? "-" : "") + Math.Abs(value.ToDouble()).ToString($"F{decimals}", CultureInfo.InvariantCulture) : value.ToString(3);

    private static string Percent(WideDouble share) => (WideDouble.Abs(share) < 1e-3 ? (100 * share).ToString(2) : Fixed(100 * share, 1)) + "%";

    private ErrorTable Grid(ParseResult parsed) => new()
    {
        Formula = parsed.Whole(formula, 1, 99) ?? 20,
        Rho = parsed.Values(rho, MaxValues),
        M = parsed.Values(m, MaxValues, isWhole: parsed.Whole(formula, 1, 99) is null or 20 or 24),
        Stages = parsed.Values(stages, MaxValues, isWhole: true)?.Select(new ModelParameter("stages", ParameterDomain.PositiveCount) { MaxCount = 100_000 }.CheckCount).ToArray(),
        Conversion = parsed.GetValue(conversion) == "11" ? WaitConversion.EqualRejection : WaitConversion.MeanService,
    };
}
