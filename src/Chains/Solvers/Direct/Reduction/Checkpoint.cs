using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Cancellation inside the innermost loops of code that is generic in its scalar.</summary>
internal static class Checkpoint
{
    /// <summary>
    /// One operation on a long float or a fraction can take a millisecond, so even one row is too long to wait for.
    /// For scalars of a fixed size this compiles to nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void IfCostly<T>(CancellationToken cancellation)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            cancellation.ThrowIfCancellationRequested();
    }
}
