namespace MarkovSolver.Chains;

/// <summary>
/// A front in scaled doubles: a square row-major matrix whose first rows and columns are the pivots.
/// Rates are scaled so that no row sums to more than 2^1012. A finished entry of the lower factor is such a rate over
/// 2^512, and one of the upper factor is a jump probability times 2^512. So their product is a scaled rate again, and a
/// double spans 1e-455, not 1e-308.
/// </summary>
internal readonly unsafe struct DoubleFront(double* entries, int size, int pivots, double* pivotValues)
{
    /// <summary>No row sums to more than this power of two.</summary>
    public const int TopExponent = 1012;

    /// <summary>The largest order that is eliminated in one piece, on one thread.</summary>
    public const int Small = 256;

    /// <summary>2^−500. A scaled rate above it is exact to a rounding even if some of its terms underflowed.</summary>
    public const double Floor = 3.054936363499605e-151;

    public readonly double* Entries = entries;
    public readonly nint Stride = DoubleKernels.Stride(size);
    public readonly int Size = size;
    public readonly int Pivots = pivots;

    /// <summary>Receives each pivot row's sum.</summary>
    public readonly double* PivotValues = pivotValues;

    public double* Row(int row) => Entries + (row * Stride);
}
