namespace MarkovSolver.Models;

/// <summary>Checkpoints for loops whose steps take nanoseconds in doubles, and milliseconds in thousands of digits.</summary>
internal static class Checkpoints
{
    /// <summary>Notices cancellation at every step, and reports now and then.</summary>
    public static void Tick(this Work work, string stage, long done, long total)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        work.Step(stage, done, Math.Max(total, done + 1));
    }
}
