namespace MarkovSolver.Cli;

/// <summary>The plots of a queue in Kendall's notation.</summary>
internal static class QueueCharts
{
    private const int Times = 120;

    /// <summary>The distribution in time, and as arrivals see it if that differs.</summary>
    public static Chart? TwoDistributions<T>(string title, ModelSolution<T> solution, IEnumerable<long> states)
        where T : struct, IScalar<T>
    {
        Curve Of(string name, Func<long, Estimate<T>> probability) =>
            new(name, [.. states.Select(jobs => ((double)jobs, probability(jobs).Value.ToWideDouble()))]);
        Curve[] curves = [Of("in time", solution.ProbabilityAt), Of("as arrivals see it", solution.ArrivalProbabilityAt)];
        bool differ = curves[0].Points.Zip(curves[1].Points).Any(pair => WideDouble.Abs(pair.First.Y - pair.Second.Y) > 1e-9);
        return differ ? new LineChart(title, "jobs in the system", "probability", curves) : null;
    }

    /// <summary>The tails of the wait and of the stay, past the lead time and until few jobs are left.</summary>
    public static Chart Tails<T>(string title, KendallQueue queue, ModelSolution<T> solution) where T : struct, IScalar<T>
    {
        Rational share = queue.Quantile is { } asked && asked > 0.99 ? asked : 0.99;
        Rational rare = solution.Sojourn!.Quantile(share).Value.ToRational();
        double end = 1.2 * Math.Max(rare.ToDouble(), queue.LeadTime?.ToDouble() ?? 0);
        Rational[] times = [.. Enumerable.Range(0, Times + 1).Select(step => (Rational)end * step / Times)];
        Curve Of(string name, TimeDistribution<T> law) =>
            new(name, [.. times.Zip(law.Tails(times), (time, tails) => (time.ToDouble(), tails.Survival.Value.ToWideDouble()))]);
        return new LineChart(
            title, "time", "probability of taking longer", [Of("wait", solution.Wait!), Of("stay", solution.Sojourn!)]);
    }
}
