namespace MarkovSolver.Chains;

/// <summary>
/// The small problem of GMRES: the y that minimises |norm · e₁ − H y|, where the Hessenberg matrix H grows by a column at
/// each step. Givens rotations keep it triangular.
/// </summary>
internal sealed class HessenbergLeastSquares
{
    /// <summary>A smaller diagonal entry means that the new column adds nothing but rounding.</summary>
    private const double SmallestPivot = 1e-15;

    // By column.
    private readonly double[][] triangle;
    private readonly double[] cosines;
    private readonly double[] sines;
    private readonly double[] right;

    public HessenbergLeastSquares(int mostColumns, double norm)
    {
        triangle = new double[mostColumns][];
        cosines = new double[mostColumns];
        sines = new double[mostColumns];
        right = new double[mostColumns + 1];
        right[0] = norm;
    }

    public int Columns { get; private set; }

    /// <summary>The minimum with the columns so far.</summary>
    public double Residual => Math.Abs(right[Columns]);

    /// <summary>Adds a column, and keeps its array. False if it would make the problem singular.</summary>
    /// <param name="column">The entries down to the diagonal.</param>
    /// <param name="below">The entry below the diagonal.</param>
    public bool TryAdd(double[] column, double below)
    {
        int k = Columns;
        for (int i = 0; i < k; i++)
        {
            double upper = column[i];
            double lower = column[i + 1];
            column[i] = (cosines[i] * upper) + (sines[i] * lower);
            column[i + 1] = (cosines[i] * lower) - (sines[i] * upper);
        }

        double pivot = double.Hypot(column[k], below);
        if (!(pivot > SmallestPivot && double.IsFinite(pivot)))
            return false;
        cosines[k] = column[k] / pivot;
        sines[k] = below / pivot;
        column[k] = pivot;
        triangle[k] = column;
        right[k + 1] = -sines[k] * right[k];
        right[k] *= cosines[k];
        Columns++;
        return true;
    }

    /// <summary>The y, by back substitution.</summary>
    public double[] Solve()
    {
        double[] y = new double[Columns];
        for (int i = Columns - 1; i >= 0; i--)
        {
            double known = 0;
            for (int j = i + 1; j < Columns; j++)
                known += triangle[j][i] * y[j];
            y[i] = (right[i] - known) / triangle[i][i];
        }

        return y;
    }
}
