namespace MarkovSolver.Chains;

/// <summary>The order in which a Gauss–Seidel sweep visits the states.</summary>
internal enum SweepOrder
{
    Backward,

    /// <summary>Forward and then backward, which counts as two sweeps.</summary>
    Symmetric,

    Forward,
}
