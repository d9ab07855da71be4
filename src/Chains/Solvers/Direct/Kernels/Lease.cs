namespace MarkovSolver.Chains;

/// <summary>A stretch of uninitialised doubles in an <see cref="Arena"/>, aligned to a cache line.</summary>
internal readonly unsafe struct Lease(double* start, long length)
{
    public readonly double* Start = start;
    public readonly long Length = length;
}
