namespace MarkovSolver.Chains;

/// <summary>Rows of wide-range numbers in one block of memory: each row's mantissas, and then its exponents.</summary>
internal readonly unsafe struct WideMatrix(double* start, int columns)
{
    /// <summary>The length of a row of mantissas or of exponents, with its padding.</summary>
    public readonly int Stride = DoubleKernels.Stride(columns);

    /// <summary>The doubles from one row to the next.</summary>
    public int RowStep => 2 * Stride;

    public WideRow this[int row]
    {
        get
        {
            double* mantissas = start + ((long)row * RowStep);
            return new(mantissas, mantissas + Stride);
        }
    }

    /// <summary>The doubles that a matrix takes.</summary>
    public static long Length(int rows, int columns) => 2L * rows * DoubleKernels.Stride(columns);
}
