namespace MarkovSolver.Verification;

/// <summary>The side to which an approximation errs, as far as the bounds prove a sign.</summary>
public enum ErrorSide
{
    /// <summary>No error could be told from zero.</summary>
    None,

    /// <summary>It is never too low.</summary>
    Over,

    /// <summary>It is never too high.</summary>
    Under,

    /// <summary>It is too high at some points and too low at others.</summary>
    Both,
}

/// <summary>How one approximation does over all the points where it has a value. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ComparisonSummary<T> where T : struct, IScalar<T>
{
    internal ComparisonSummary(Approximation approximation, IEnumerable<ComparisonCell<T>> cells)
    {
        Approximation = approximation;
        ComparisonCell<T>[] known = [.. cells.Where(cell => cell.Error is not null)];
        ComparisonCell<T>[] relative = Array.FindAll(known, cell => cell.RelativeError is not null);
        Count = known.Length;
        Worst = known.MaxBy(cell => cell.Error!.Value.Size);
        WorstRelative = relative.MaxBy(cell => cell.RelativeError!.Value.Size);
        MeanError = MeanSize([.. known.Select(cell => cell.Error!.Value)]);
        MeanRelativeError = MeanSize([.. relative.Select(cell => cell.RelativeError!.Value)]);
        int?[] signs = Array.ConvertAll(known, cell => cell.Error!.Value.Compare(default));
        Side = (signs.Any(sign => sign > 0) ? ErrorSide.Over : 0) | (signs.Any(sign => sign < 0) ? ErrorSide.Under : 0);
    }

    /// <summary>The approximation.</summary>
    public Approximation Approximation { get; }

    /// <summary>The number of those points.</summary>
    public int Count { get; }

    /// <summary>The cell with the largest error in size; null if there is none.</summary>
    public ComparisonCell<T>? Worst { get; }

    /// <summary>The one with the largest relative error.</summary>
    public ComparisonCell<T>? WorstRelative { get; }

    /// <summary>The mean size of the errors.</summary>
    public Bounded<T>? MeanError { get; }

    /// <summary>That of the relative errors.</summary>
    public Bounded<T>? MeanRelativeError { get; }

    /// <summary>The side to which it errs.</summary>
    public ErrorSide Side { get; }

    private static Bounded<T>? MeanSize(Bounded<T>[] errors) => errors.Length == 0
        ? (Bounded<T>?)null
        : errors.Select(Deviation.Size).Aggregate((sum, next) => sum + next) / (Rational)errors.Length;
}
