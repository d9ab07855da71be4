namespace MarkovSolver.Chains;

/// <summary>How fast a residual has lately been falling, and whether that can be enough.</summary>
internal sealed class Pace
{
    /// <summary>The cycles that are looked back on.</summary>
    private const int Window = 10;

    /// <summary>GMRES often gathers speed, so a run is given up only if it would be too slow by this factor.</summary>
    private const double Benefit = 3;

    // After each cycle, the count of sweeps and the least residual so far.
    private readonly List<(long Sweeps, double Residual)> history = [];

    public void Record(long sweeps, double residual) =>
        history.Add((sweeps, history.Count == 0 ? residual : Math.Min(residual, history[^1].Residual)));

    /// <summary>Whether the residual is falling, but too slowly to be at the target by this count of sweeps.</summary>
    public bool CannotReach(double target, long mostSweeps)
    {
        if (history.Count <= Window)
            return false;
        (long sweeps, double residual) = history[^1];
        (long earlierSweeps, double earlierResidual) = history[^(Window + 1)];
        double fallPerSweep = Math.Log(earlierResidual / residual) / (sweeps - earlierSweeps);
        return fallPerSweep > 0 && Benefit * fallPerSweep * (mostSweeps - sweeps) < Math.Log(residual / target);
    }
}
