namespace MarkovSolver.Chains;

/// <summary>Large arrays that are no longer used would count towards the process's memory until long after its peak.</summary>
internal static class Garbage
{
    /// <summary>Less than this is not worth the pause of a full collection.</summary>
    private const double MuchBytes = 100 << 20;

    /// <summary>Only this mode gives the pages back to the system.</summary>
    public static void Collect() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>Returns whether it did.</summary>
    public static bool CollectIfMuch(double bytes)
    {
        if (bytes >= MuchBytes)
            Collect();
        return bytes >= MuchBytes;
    }
}
