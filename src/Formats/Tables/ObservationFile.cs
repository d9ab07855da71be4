namespace MarkovSolver.Formats;

/// <summary>Reads measured values, such as service times, from a text file or a workbook.</summary>
/// <example><code>IReadOnlyList&lt;Rational&gt; times = ObservationFile.Read("times.csv");</code></example>
public static class ObservationFile
{
    /// <summary>The observations, exactly and in the file's order.</summary>
    /// <exception cref="ChainFormatException">A value is faulty, or it is unclear which column is meant.</exception>
    public static IReadOnlyList<Rational> Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        [.. ValueTable.Observations(path, new Work(options?.Solver, cancellationToken))];
}
