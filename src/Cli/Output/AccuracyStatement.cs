namespace MarkovSolver.Cli;

/// <summary>
/// What a report says of its method and its accuracy. One relative bound is stated for all its numbers. A number that is outside
/// it is found while it is written, from the bound that its cell carries, and gets an absolute bound of its own.
/// </summary>
/// <param name="Printer">Spells the report's numbers.</param>
/// <param name="Relative">The bound of the solution that the numbers come from; infinite if it has none.</param>
internal sealed record AccuracyStatement(Printer Printer, WideDouble Relative)
{
    /// <summary>The stated bound is widened by up to this factor, so that ordinary sums need no bounds of their own.</summary>
    private const double MostWidening = 100;

    /// <summary>It is always widened as far as the first, and beyond the second only twofold.</summary>
    private const double Negligible = 1e-12, Noticeable = 1e-6;

    /// <summary>A certified solution keeps a bound within this, whatever is derived from it.</summary>
    private const double Certified = 9.8e-15;

    /// <summary>How many rows of each table are looked at for that.</summary>
    private const int RowsLookedAt = 100;

    /// <summary>Null if the report names its method itself.</summary>
    public (SolverMethod Method, string Reason)? Route { get; init; }

    /// <summary>The bound on the sum of the errors of all probabilities, from a method that is not direct.</summary>
    public WideDouble? Absolute { get; init; }

    public int HeadingPlace { get; init; }

    public int JsonPlace { get; init; }

    /// <summary>The statement for a distribution.</summary>
    public static AccuracyStatement Of<T>(StateDistribution<int, T> distribution, Printer printer) where T : struct, IScalar<T>
    {
        bool isDirect = distribution.RelativeErrorBound < 1 && distribution.Method is not
            (SolverMethod.Iterative or SolverMethod.Lu
                or SolverMethod.Uniformization or SolverMethod.Squaring or SolverMethod.Resolvent);
        return new(printer, distribution.RelativeErrorBound)
        {
            Route = (distribution.Method, distribution.Reason),
            Absolute = isDirect ? (WideDouble?)null : distribution.AbsoluteErrorBound,
        };
    }

    /// <summary>
    /// Writes the statement into its report. Returns the relative bound that was stated, which is zero if none was.
    /// </summary>
    public WideDouble Complete(Report report, OutputFormat format)
    {
        Cell[] sample = [.. report.Cells(RowsLookedAt)];
        WideDouble relative = Widened(sample);
        WideDouble? absolute = Absolute is { IsFinite: true } summed ? summed + Printer.Rounding : Absolute;
        bool isRelativeStated = absolute is null ? relative.IsFinite : relative < 1;

        Fields fields = [];
        string summary = Printer.Accuracy(relative, absolute);
        if (Printer.IsForPeople && isRelativeStated && sample.Any(cell => cell.RelativeErrorBound > relative))
            summary += ", except where fewer digits are shown";
        if (Route is (SolverMethod method, string reason))
        {
            summary = $"Method: {method.Name()}; {summary}.";
            report.Heading.InsertRange(HeadingPlace, [summary, reason]);
            fields.Add("method", method.Name());
            fields.Add("reason", reason);
            if (method == SolverMethod.Lu)
            {
                const string Warning =
                    " Small probabilities are wrong in their leading digits; leave out --method for right ones.";
                report.Notes.Add(relative < Noticeable ? reason : reason + Warning);
            }
        }
        else
        {
            summary = $"{char.ToUpperInvariant(summary[0])}{summary[1..]}.";
        }

        if (absolute is null || isRelativeStated)
            fields.Add("relativeErrorBound", Printer.BoundCell(relative));
        if (absolute is { } bound)
            fields.Add("absoluteErrorBound", Printer.BoundCell(bound));
        report.Json.InsertRange(JsonPlace, fields);
        if (format == OutputFormat.Csv)
            report.Notes.Add(summary);
        return isRelativeStated ? relative : 0;
    }

    private WideDouble Widened(Cell[] sample)
    {
        if (!(Relative < 1))
            return Relative;

        // A cell's bound is relative to the truth and not to the value, and is rounded up on the way.
        WideDouble own = ((Relative / (1 - Relative)) + Printer.Rounding) * 1.001;
        WideDouble limit = WideDouble.Max(WideDouble.Min(MostWidening * own, Noticeable), WideDouble.Max(2 * own, Negligible));
        if (own <= Certified)
            limit = Certified;
        return sample.Select(cell => cell.RelativeErrorBound).Where(bound => bound <= limit).Append(own).Max();
    }
}
