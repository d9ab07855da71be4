namespace MarkovSolver.Cli;

/// <summary>The plots that several commands share.</summary>
internal static class Charts
{
    private const int MostBars = 40;

    /// <summary>
    /// Bars for a few states, and a curve over the index for many. States that have a speed get a curve for each, over the
    /// number of jobs.
    /// </summary>
    public static Chart Distribution(
        string title,
        IEnumerable<long> indices,
        Func<long, string> name,
        Func<long, WideDouble> probability,
        Func<long, (long Jobs, bool IsFast)>? speed = null)
    {
        if (speed is not null)
        {
            Curve At(bool isFast) => new(
                isFast ? "fast" : "slow",
                from index in indices
                let state = speed(index)
                where state.IsFast == isFast
                select ((double)state.Jobs, probability(index)));
            return new LineChart(title, "jobs in the system", "probability", [At(false), At(true)]) { LegendTitle = "speed" };
        }

        if (!indices.Skip(MostBars).Any())
            return new BarChart(title, [.. indices.Select(index => (name(index), probability(index)))]);
        long first = indices.First();
        string axis = name(first) == Invariant($"{first}") ? "state" : "index of the state";
        return new LineChart(
            title, axis, "probability", [new(null, indices.Select(index => ((double)index, probability(index))))]);
    }
}
