using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Predicted seconds on one core, fitted roughly to a current server. Only ratios matter. The figures are fixed, not
/// measured at run time, so that a chain gets the same method, and the same digits, on any number of threads.
/// </summary>
internal static class CostModel
{
    /// <summary>The predicted seconds below which one thread is quicker.</summary>
    public const double WorthThreads = 2e-3;

    /// <summary>The predicted seconds of a factorisation that may be repeated for a small gain.</summary>
    public const double Quick = 0.5;

    private const double PerProduct = 0.05e-9;
    private const double PerEntry = 6e-9;

    /// <summary>The multiply-adds that eliminate so many pivots from a front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Products(double pivots, double boundary) =>
        pivots * ((boundary * (boundary + pivots - 1)) + ((pivots - 1) * ((2 * pivots) - 1) / 6));

    /// <summary>All that is done for one front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Front(double pivots, double boundary)
    {
        const double SetUp = 300e-9;
        double size = pivots + boundary;
        double clearing = 0.15e-9 * size * size;
        double passingUpdate = 0.6e-9 * boundary * boundary;
        double arithmetic = PerProduct * Products(pivots, boundary);
        double storingFactor = 2.5e-9 * pivots * size;
        return SetUp + clearing + passingUpdate + arithmetic + storingFactor;
    }

    /// <summary>An elimination whose fronts are not known yet.</summary>
    public static double Elimination(double entries, double products) => (PerEntry * entries) + (PerProduct * products);

    /// <summary>The graph, a band order and its tree.</summary>
    public static double Analysis(SparsePattern pattern) =>
        10e-6 + (60e-9 * pattern.StateCount) + (20e-9 * pattern.EntryCount);

    /// <summary>A Gauss–Seidel sweep with its share of GMRES.</summary>
    public static double Sweep(SparsePattern pattern) => (15e-9 * pattern.StateCount) + (1.2e-9 * pattern.EntryCount);

    /// <summary>
    /// The memory of iteration: the transitions reversed and in packets, eight vectors, and a basis of thirteen in floats.
    /// </summary>
    /// <param name="pattern">The transitions.</param>
    /// <param name="bytesPerRate">One or two if the rates are known to have codes.</param>
    public static double IterationBytes(SparsePattern pattern, int bytesPerRate = 2 * sizeof(double)) =>
        ((6.0 + bytesPerRate) * pattern.EntryCount) + ((4.0 + (8 * 8) + (4 * 13)) * pattern.StateCount);

    /// <summary>
    /// A matrix with codes is a model's, which was built under the same limit. So it counts too, with its states.
    /// </summary>
    public static double IterationBytes(SparseMatrix<WideDouble> matrix) => matrix.Values.Codes is { Width: var width }
        ? IterationBytes(matrix.Pattern, width) + ((4.0 + width) * matrix.Pattern.EntryCount) + (30.0 * matrix.StateCount)
        : IterationBytes(matrix.Pattern);

    /// <summary>The same once a slow iteration has taken a basis of twenty-one vectors in doubles too.</summary>
    public static double ThoroughBytes(SparseMatrix<WideDouble> matrix) =>
        IterationBytes(matrix) + (8.0 * 22 * matrix.StateCount);

    public static double NestedDissection(LocalGraph graph) =>
        20e-6 + (graph.VertexCount * (250e-9 + (15e-9 * graph.MeanDegree)));

    public static double MinimumDegree(LocalGraph graph) =>
        20e-6 + (graph.VertexCount * (400e-9 + (100e-9 * graph.MeanDegree)));
}
