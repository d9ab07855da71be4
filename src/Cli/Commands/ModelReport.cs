namespace MarkovSolver.Cli;

/// <summary>The report of 'solve' on a model.</summary>
internal sealed class ModelReport<T>(Request request, SolveExtras extras, Report report) where T : struct, IScalar<T>
{
    /// <summary>Of an infinite chain, 'all' lists the states down to this share of the likeliest.</summary>
    private const double ListedShare = 1e-18;

    /// <summary>And a plot shows them down to this.</summary>
    private const double PlottedShare = 1e-4;

    /// <summary>Returns the bound on the sum of the probabilities' errors.</summary>
    public WideDouble Write(QueueModel model)
    {
        ModelDeclaration declaration = request.Subject.Declaration!;
        ModelSolution<T> solution = model.Solve<T>(request.Work.Options, request.Work.Cancellation);
        report.Notes.AddRange(
            solution.Notes.Select(
                note => note.Contains("not a fraction", StringComparison.Ordinal) ? note + " --digits N gives them." : note));
        (IEnumerable<long> listed, WideDouble listedBound) = Listed(solution);

        report.Heading.Add($"{request.Subject.Title}{Size(solution)}.");
        report.Json.Add("model", declaration.Name);
        report.Json.Add("stateCount", solution.StateCount);
        report.StateAccuracy(new(request.Printer, WideDouble.Max(solution.RelativeErrorBound, listedBound))
        {
            Route = (solution.Method, solution.Reason),
            Absolute = solution.AbsoluteErrorBound,
        });
        report.Json.Nest("seconds", Distributions.Seconds(solution.BuildTime, solution.SolveTime));

        List<MeasureRow> measures =
        [
            .. from measure in declaration.Measures
               where solution.BoundedMeasures.ContainsKey(measure.Name)
               select new MeasureRow(
                   measure.Name, request.Printer.NonNegative(solution.BoundedMeasures[measure.Name]), measure.Description),
        ];
        List<StateColumn> columns = [];
        if (extras.HasReturnTimes || extras.Rewards.IsGiven(request.Parsed) || extras.Rewards.IsDiscounted(request.Parsed))
            new LongRunReport<T>(request, extras, report).AddExtrasOfModel(measures, columns);
        if (columns.Count > 0 && model is KendallQueue { Capacity: int full } && model.Variables[0].ValueAt(full) != full)
        {
            throw new UsageException(
                "This queue has several states for each number of jobs, so it has no column by state. "
                + "Export its chain, and solve that file.");
        }

        if (solution.HasArrivalProbabilities)
            columns.Add(new("arrivalProbability", jobs => request.Printer.NonNegative<T>(solution.ArrivalProbabilityAt(jobs))));
        Distributions.AddMeasures(report, measures);
        if (request.States.IsNone || (!request.States.IsGiven && !extras.HasReturnTimes))
            Distributions.PreferMeasures(report, measures);
        Distributions.AddDistribution(
            report, Distributions.Table(request, listed, solution.StateAt, solution.BoundedProbabilityAt, columns));
        if (solution.HasStates)
            report.Chart = () => Plot(model, solution, listed);
        return solution.AbsoluteErrorBound ?? solution.RelativeErrorBound;
    }

    private static string Size(ModelSolution<T> solution) => solution switch
    {
        { StateCount: { } count } => $"; {Printer.Count(count, "state")}",
        { HasStates: true } => "; infinitely many states",
        _ => "",
    };

    private (IEnumerable<long> States, WideDouble RelativeErrorBound) Listed(ModelSolution<T> solution)
    {
        if (!solution.HasStates)
        {
            if (request.States is { IsGiven: true, IsNone: false })
                report.Notes.Add("This model's state is continuous, so it has no states to list.");
            return ([], 0);
        }

        IEnumerable<long> listed = request.States.Pick(
            solution.StateCount,
            () => StateSelection.Around(solution.LikeliestState()),
            report,
            () => solution.BulkCount(ListedShare, request.Work.Cancellation));
        try
        {
            // The error of a distribution that is computed state by state is largest at the last one.
            bool isStateByState = solution.StateCount is null && listed.Any();
            return (listed, isStateByState ? solution.ProbabilityAt(listed.Max()).RelativeErrorBound : 0);
        }
        catch (IrrationalResultException) when (!request.States.IsGiven)
        {
            report.Notes.Add("Left out (not fractions): the probabilities of the states. --digits N gives them.");
            report.Footer.Clear();
            return ([], 0);
        }
    }

    private Chart Plot(QueueModel model, ModelSolution<T> solution, IEnumerable<long> listed)
    {
        if (model is KendallQueue timed && (timed.LeadTime ?? timed.Quantile) is not null && solution.Wait is not null)
            return QueueCharts.Tails(request.Subject.Title, timed, solution);
        IEnumerable<long> states = request.States is { IsGiven: true, IsAll: false, IsNone: false }
            ? listed
            : Counting.Below(solution.StateCount ?? solution.BulkCount(PlottedShare, request.Work.Cancellation));
        if (solution.HasArrivalProbabilities
            && QueueCharts.TwoDistributions(request.Subject.Title, solution, states) is { } chart)
            return chart;
        Func<long, (long, bool)>? speed = model.Variables is [var jobs, { IsBoolean: true } fast]
            ? index => (jobs.ValueAt((int)index), fast.ValueAt((int)index) != 0)
            : null;
        WideDouble Probability(long index) => solution.ProbabilityAt(index).Value.ToWideDouble();
        return Charts.Distribution(request.Subject.Title, states, solution.StateAt, Probability, speed);
    }
}
