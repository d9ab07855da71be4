namespace MarkovSolver.Verification;

/// <summary>
/// Holds approximations, or a printed table, against one measure of a model. It uses all the threads. Immutable.
/// </summary>
/// <example>
/// <code>
/// var waits = new ModelComparison(BuiltInModels.Get("M/D/c"), "meanWait");
/// var grid = new ParameterGrid(ParameterRange.Parse("rho", "0.5:0.1:0.9"), ParameterRange.Of("servers", 2, 5, 10));
/// Approximation best = waits.Run(grid, Approximations.For(waits, grid)).Summary[0].Approximation;
/// </code>
/// </example>
public sealed record ModelComparison
{
    private const int MaxCells = 1_000_000;

    private static readonly Dictionary<string, string> Aliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ρ"] = "rho",
        ["load"] = "rho",
        ["utilization"] = "rho",
        ["utilisation"] = "rho",
        ["λ"] = "lambda",
        ["μ"] = "mu",
        ["c"] = "servers",
        ["s"] = "servers",
        ["K"] = "capacity",
        ["ca2"] = "arrival-scv",
        ["cs2"] = "service-scv",
    };

    private readonly IMeasured model;

    /// <summary>For a built-in model, or one of your own.</summary>
    /// <exception cref="ModelParameterException">It has no such measure.</exception>
    public ModelComparison(ParametricModel model, string measure)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = new MeasuredModel(model, measure);
    }

    /// <summary>For a property of a PRISM model, whose constants are the parameters.</summary>
    /// <param name="model">The model.</param>
    /// <param name="property">A list with one property that asks for a number.</param>
    /// <param name="constants">The constants that only the property has.</param>
    /// <param name="options">The limits, and any constants that are truth values.</param>
    public ModelComparison(
        PrismModel model, PropertyList property, IEnumerable<string>? constants = null, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(property);
        this.model = new MeasuredProperty(model, property, options ?? new(), constants ?? []);
    }

    /// <summary>The name of the measure, or the property.</summary>
    public string Measure => model.Measure;

    /// <summary>The parameters that do not vary, such as laws.</summary>
    public ModelArguments Given { get; init; } = new();

    /// <summary>
    /// Each approximation at each point. Doubles are worked out in as many bits as it takes to prove nine digits of an error.
    /// </summary>
    /// <exception cref="ModelParameterException">No point is a valid model, or a formula does not suit it.</exception>
    public ComparisonResult<WideDouble> Run(
        ParameterGrid grid, IEnumerable<Approximation> approximations, SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Run<WideDouble>(grid, approximations, options, cancellationToken);

    /// <inheritdoc cref="Run(ParameterGrid, IEnumerable{Approximation}, SolverOptions, CancellationToken)"/>
    public ComparisonResult<T> Run<T>(
        ParameterGrid grid, IEnumerable<Approximation> approximations, SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        Approximation[] all = [.. approximations];
        var work = new Work(options, cancellationToken);
        ModelArguments[] points = Points(grid, all.Length);
        RequireSuitable(all, ValidPoints(points, work).First());
        ComparisonCell<T>[][] cells =
            Each<T, ComparisonCell<T>[]>(points, work, (at, inner) => new PointSolver<T>(model, points[at], inner).Compare(all));
        return new(Array.AsReadOnly(all), [.. cells.SelectMany(point => point)]);
    }

    /// <summary>Recomputes each number of a printed table, and judges it at the precision printed.</summary>
    /// <param name="table">The numbers. Parameters may also go by the usual symbols, such as ρ and c.</param>
    /// <param name="approximation">What the table claims to show; null for the measure itself.</param>
    /// <param name="options">The threads, limits and progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ModelParameterException">The table names a parameter that the model lacks.</exception>
    public IReadOnlyList<PrintedCell<T>> Check<T>(
        IEnumerable<PrintedValue> table, Approximation? approximation = null, SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        PrintedValue[] values = [.. table];
        var work = new Work(options, cancellationToken);
        ModelArguments[] points = Array.ConvertAll(values, PointOf);
        RequireSuitable(approximation is null ? [] : [approximation], ValidPoints(points, work).First());
        return Each<T, PrintedCell<T>>(
            points, work, (at, inner) => new PointSolver<T>(model, points[at], inner).Check(values[at], approximation));
    }

    /// <summary>Those that are valid models, of which there is at least one.</summary>
    internal IEnumerable<ComparisonPoint> ValidPoints(ParameterGrid grid) => ValidPoints(Points(grid, 1), new Work());

    /// <summary>Many points share the threads, and a few each have them all.</summary>
    private static TResult[] Each<T, TResult>(ModelArguments[] points, Work work, Func<int, Work, TResult> solve)
    {
        var results = new TResult[points.Length];
        bool isShared = points.Length >= work.Threads;
        SolverOptions inner = work.Options with
        {
            Threads = isShared ? 1 : work.Threads,
            Progress = null,
            IsForDoubles = typeof(T) == typeof(WideDouble),
        };
        int done = 0;
        work.For(points.Length, isShared ? work.Threads : 1, index =>
        {
            work.Report("Comparing", (double)Volatile.Read(ref done) / points.Length);
            results[index] = solve(index, new(inner, work.Cancellation));
            Interlocked.Increment(ref done);
        });
        return results;
    }

    private ModelArguments[] Points(ParameterGrid grid, int cellsEach)
    {
        ArgumentNullException.ThrowIfNull(grid);
        if ((double)grid.Count * cellsEach > MaxCells)
            throw new LimitExceededException(
                Invariant($"The comparison has more than {MaxCells:N0} cells, which is the limit. Take larger steps."));
        foreach (ParameterRange range in grid.Ranges.Where(range => Given.Contains(range.Name)))
            throw new ModelParameterException($"{{{range.Name}}} is both given and in the grid.");
        return [.. Enumerable.Range(0, (int)grid.Count).Select(point => grid.At(point, Given.Values))];
    }

    private IEnumerable<ComparisonPoint> ValidPoints(ModelArguments[] points, Work work)
    {
        ModelParameterException? first = null;
        bool hasAny = false;
        foreach (ModelArguments at in points)
        {
            work.Check();
            ComparisonPoint? point = null;
            try
            {
                point = new(model, at, work);
            }
            catch (ModelParameterException fault)
            {
                first ??= fault;
            }

            hasAny |= point is not null;
            if (point is not null)
                yield return point;
        }

        if (!hasAny)
            throw first ?? new ModelParameterException("There is nothing to compare.");
    }

    private void RequireSuitable(Approximation[] approximations, ComparisonPoint sample)
    {
        foreach ((string name, _) in approximations.CountBy(approximation => approximation.Name).Where(group => group.Value > 1))
            throw new ModelParameterException(
                $"Two approximations are called '{name}'. Give each {{formula}} a name of its own.");
        foreach (Approximation approximation in approximations)
        {
            approximation.RequireNames(sample.Names);
            if (approximation.Measures.Count > 0 && !approximation.Measures.Contains(Measure))
                throw new ModelParameterException(
                    $"{approximation} gives {string.Join(", ", approximation.Measures)}, and not {Measure}. Change {{measure}}.");
        }
    }

    private ModelArguments PointOf(PrintedValue value)
    {
        static bool IsSame(string left, string right) => string.Concat(left.Where(char.IsLetterOrDigit))
            .Equals(string.Concat(right.Where(char.IsLetterOrDigit)), StringComparison.OrdinalIgnoreCase);
        var at = new ModelArguments();
        foreach ((string heading, Rational number) in value.Parameters)
        {
            string name = model.Parameters.FirstOrDefault(known => known == heading)
                ?? model.Parameters.FirstOrDefault(known => IsSame(known, heading) || known == Aliases.GetValueOrDefault(heading))
                ?? throw new ModelParameterException(
                    $"The table has the parameter {Source.Quote(heading)}, "
                    + $"but {model.Name} has only {string.Join(", ", model.Parameters)}.");
            at = Given.Contains(name) || at.Contains(name)
                ? throw new ModelParameterException($"{{{name}}} is given twice. The table has it, so leave out the other.")
                : at.With(name, number);
        }

        return new([.. at.Values, .. Given.Values]);
    }
}
