using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>An error table as text, data and heat maps.</summary>
internal sealed class ErrorTableReport
{
    /// <summary>The significant digits that people are shown of a value, and of an error.</summary>
    private const int ValueDigits = 6, ErrorDigits = 4;

    private readonly ErrorTable grid;
    private readonly FormulaDescription formula;
    private readonly Printer printer;
    private readonly Entry[] entries;

    /// <summary>The entries, a line for each load and number of stages.</summary>
    private readonly Entry[][] lines;

    public ErrorTableReport(ErrorTable grid, Printer printer, WorkOrder work)
    {
        this.grid = grid;
        this.printer = printer;
        IReadOnlyList<ErrorCell> cells = grid.Cells(work.Options with { Progress = null }, work.Cancellation);
        formula = ErrorTable.Formulas.Single(known => known.Number == grid.Formula);
        entries = new Entry[cells.Count];
        Parallel.ForAsync(0, cells.Count, work.Cancellation, (index, stop) =>
        {
            work.Options.Progress?.Report(new("Solving the chains", (double)index / cells.Count));
            entries[index] = Evaluate(cells[index], stop);
            return ValueTask.CompletedTask;
        }).GetAwaiter().GetResult();
        lines = [.. entries.Chunk((grid.M ?? formula.Limits).Count)];
    }

    /// <summary>A row for each cell.</summary>
    public Table Data => new(
        ["rho", .. IfStaged("stages"), "m", "exact", "approximation", "error", "relativeError", "printed"],
        entries.Select(entry => (Cell[])
        [
            .. Labels(entry), Cell.Of(entry.Cell.M), .. entry.Numbers,
            entry.Cell.Printed is { } printed ? Cell.Number(printed) : default,
        ]));

    public string Matches
    {
        get
        {
            int printed = entries.Count(entry => entry.MatchesPrinted is not null);
            int matching = entries.Count(entry => entry.MatchesPrinted == true);
            return Invariant($"{matching} of {printed} printed cells match when rounded to two decimals.");
        }
    }

    private bool IsPrinted => entries.Any(entry => entry.Cell.Printed is not null);

    private string Title => grid.Conversion == WaitConversion.EqualRejection
        ? Invariant($"Formula ({grid.Formula}) with (11) of Cosmetatos and Prastacos (1985)")
        : Invariant($"Formula ({grid.Formula}) of Cosmetatos and Prastacos (1985)");

    private string[] Limits => [.. lines[0].Select(entry => entry.Cell.M.Typed())];

    public Report Build()
    {
        var report = new Report { Data = Data, Chart = RelativeErrorMap };
        report.Heading.Add($"{Title}, for the {formula.Subject}, against the {formula.Route}.");
        report.Json.Add("formula", grid.Formula);

        // Each number is one rounding from its formula, unless it cannot be told from zero.
        report.StateAccuracy(
            new(printer, printer.Digits is null ? 2 * WideDouble.UnitRoundoff : printer.Rounding / 1000));
        report.Json.Nest("cells", report.Data);
        report.Tables.AddRange(printer.Digits is null ? Pivots() : [report.Data]);
        if (IsPrinted)
            report.Footer.Add(Matches);
        report.Footer.AddRange(entries.Where(entry => entry.MatchesPrinted == false).Select(Misprint));
        return report;
    }

    public Chart RelativeErrorMap() =>
        Map("relative error (%)", entry => (100 * entry.RelativeError.Value.ToDouble(), Percent(entry.RelativeError)));

    public Chart ErrorMap() =>
        Map("error (percentage points)", entry => (entry.Error.Value.ToDouble(), Fixed(entry.Error.Value, 2)));

    private static string Fixed(WideDouble value, int decimals)
    {
        if (WideDouble.Abs(value) >= 1e6)
            return value.ToString(3);
        return (value.Sign < 0 ? "-" : "") + Math.Abs(value.ToDouble()).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    private static string Percent(Bounded<WideDouble> share)
    {
        Bounded<WideDouble> percent = share * (Rational)100;
        return (WideDouble.Abs(share.Value) < 1e-3 ? percent.ToString(2) : Fixed(percent.Value, 1)) + "%";
    }

    private static string Misprint(Entry entry) =>
        $"* At ρ = {entry.Cell.Rho.Typed()}, m = {entry.Cell.M} the paper prints {entry.Cell.Printed}, "
        + $"but the error is {Fixed(entry.Error.Value, 4)}, which rounds to {Fixed(entry.Error.Value, 2)}.";

    private Entry Evaluate(ErrorCell cell, CancellationToken stop)
    {
        Cell[] numbers =
        [
            Spell(cell.Exact, ValueDigits, stop), Spell(cell.Approximation, ValueDigits, stop),
            Spell(cell.Error, ErrorDigits, stop), Spell(cell.RelativeError, ErrorDigits, stop),
        ];
        return new(cell, numbers, cell.Error.ToBounded(stop), cell.RelativeError.ToBounded(stop), cell.MatchesPrinted);
    }

    private Cell Spell(Real value, int digitsForPeople, CancellationToken stop)
    {
        if (printer.Digits is { } digits)
            return new(CellKind.QuotedNumber, value.ToDigits(digits, stop));
        Bounded<WideDouble> number = value.ToBounded(stop);
        if (!printer.IsForPeople || number.ProvenDigits < digitsForPeople)
            return printer.Number(number);
        return new(CellKind.Literal, number.ToString(Invariant($"S{digitsForPeople}"), CultureInfo.InvariantCulture));
    }

    private TItem[] IfStaged<TItem>(TItem item) => formula.IsRegular ? [] : [item];

    private Cell[] Labels(Entry entry) => [Cell.Of(entry.Cell.Rho), .. IfStaged<Cell>(entry.Cell.Stages)];

    private Table[] Pivots()
    {
        bool isPrinted = IsPrinted;
        Cell Error(Entry entry)
        {
            string mark = entry.MatchesPrinted == false ? "*" : "";
            string printed = entry.Cell.Printed is null ? "" : $"[{entry.Cell.Printed}]";
            return new(CellKind.QuotedNumber, mark + Fixed(entry.Error.Value, 4) + (isPrinted ? $" {printed,7}" : ""));
        }

        string brackets = isPrinted ? "; Table I as printed in brackets" : "";
        return
        [
            Pivot($"Error in percentage points, 100 × (approximation − exact){brackets}", Error),
            Pivot("Relative error", entry => new(CellKind.QuotedNumber, Percent(entry.RelativeError))),
            Pivot("Exact value", entry => entry.Numbers[0]),
        ];
    }

    private Table Pivot(string title, Func<Entry, Cell> show)
    {
        string[] columns = ["ρ", .. IfStaged("k"), .. Limits.Select(limit => $"{formula.LimitName} = {limit}")];
        return new(columns, lines.Select(line => (Cell[])[.. Labels(line[0]), .. line.Select(show)])) { Title = title };
    }

    private HeatMap Map(string name, Func<Entry, (double, string)> show)
    {
        string[] rows = [.. lines.Select(line => string.Join(", ", Labels(line[0]).Select(label => label.Text)))];
        string rowName = formula.IsRegular ? "ρ" : "ρ, k";
        return new(Title, formula.LimitName, rowName, name, Limits, rows, (row, column) => show(lines[row][column]));
    }

    /// <summary>
    /// A cell that has been worked out. Its numbers are the exact value, the approximation, and the two errors.
    /// </summary>
    private sealed record Entry(
        ErrorCell Cell, Cell[] Numbers, Bounded<WideDouble> Error, Bounded<WideDouble> RelativeError,
        bool? MatchesPrinted);
}
