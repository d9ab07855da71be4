namespace MarkovSolver.Verification;

/// <summary>The errors of some approximations over a grid. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ComparisonResult<T> where T : struct, IScalar<T>
{
    internal ComparisonResult(IReadOnlyList<Approximation> approximations, ComparisonCell<T>[] cells)
    {
        Approximations = approximations;
        Cells = Array.AsReadOnly(cells);
        Summary =
        [
            .. from approximation in approximations
               let summary = new ComparisonSummary<T>(approximation, cells.Where(cell => cell.Approximation == approximation))
               orderby summary.WorstRelative?.RelativeError?.Size ?? WideDouble.PositiveInfinity, summary.MeanRelativeError?.Size
               select summary,
        ];
        HashSet<Approximation> erring =
            [.. Summary.Where(each => each.Side != ErrorSide.None).Select(each => each.Approximation)];
        foreach (ComparisonCell<T>[] point in cells.Chunk(Math.Max(1, approximations.Count)))
            MarkBest(Array.FindAll(
                point, cell => cell.Error is not null && (erring.Count == 0 || erring.Contains(cell.Approximation))));
    }

    /// <summary>The approximations, in the order given.</summary>
    public IReadOnlyList<Approximation> Approximations { get; }

    /// <summary>By point in the order of the grid, and then by approximation.</summary>
    public IReadOnlyList<ComparisonCell<T>> Cells { get; }

    /// <summary>One for each approximation, the smallest worst relative error first.</summary>
    public IReadOnlyList<ComparisonSummary<T>> Summary { get; }

    /// <summary>
    /// The largest relative bound of any number. An error that cannot be told from zero counts with its bound relative to
    /// 10⁻⁶⁰ of the measure.
    /// </summary>
    public WideDouble RelativeErrorBound => Cells.SelectMany(Bounds).DefaultIfEmpty().Max();

    private static void MarkBest(ComparisonCell<T>[] rivals)
    {
        Bounded<T>[] sizes = Array.ConvertAll(rivals, cell => Deviation.Size(cell.Error!.Value));
        foreach ((ComparisonCell<T> cell, Bounded<T> size) in rivals.Zip(sizes))
            cell.IsBest = !sizes.Any(other => other.Compare(size) < 0);
    }

    private static IEnumerable<WideDouble> Bounds(ComparisonCell<T> cell)
    {
        yield return cell.Exact?.RelativeErrorBound ?? 0;
        if (cell.Value is { } value && value.Compare(default) is not null)
            yield return value.RelativeErrorBound;
        if (cell.RelativeError is { } error)
            yield return error.Value.IsZero ? error.AbsoluteErrorBound * 1e60 : error.RelativeErrorBound;
    }
}
