namespace MarkovSolver.Chains;

/// <summary>A square matrix over the phases of a level, such as R or G. Each entry comes with its bound. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class PhaseMatrix<T> where T : struct, IScalar<T>
{
    private readonly Func<int, int, Estimate<T>> entry;

    internal PhaseMatrix(int order, Func<int, int, Estimate<T>> entry)
    {
        Order = order;
        this.entry = entry;
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Order { get; }

    /// <summary>The entry from one phase to another.</summary>
    public Estimate<T> this[int row, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(row);
            ArgumentOutOfRangeException.ThrowIfNegative(column);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Order);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(column, Order);
            return entry(row, column);
        }
    }
}
