namespace MarkovSolver.Chains;

/// <summary>One thread's working space for substitution in vectors: a few rows of doubles, each with padding.</summary>
/// <param name="largest">The order of the largest front.</param>
/// <param name="cancellation">Is heeded every few rows.</param>
internal sealed class StepSpace(int largest, CancellationToken cancellation)
{
    private const int Rows = 5;

    /// <summary>The doubles from one row to the next.</summary>
    public readonly int Stride = DoubleKernels.Stride(largest + DoubleKernels.Padding);

    public readonly CancellationToken Cancellation = cancellation;

    public double[] Doubles => field ??= new double[Rows * Stride];
}
