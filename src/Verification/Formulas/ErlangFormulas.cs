namespace MarkovSolver.Verification;

/// <summary>Erlang's formulas for c servers and an offered load of λ/μ.</summary>
public static class ErlangFormulas
{
    private const int MaxServers = 200_000;

    /// <summary>Erlang B: the share of arrivals lost when there is no room to wait. It takes up to 200,000 servers.</summary>
    public static Real Loss(Rational load, int servers)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Require.Positive(servers), MaxServers, nameof(servers));
        Real inverse = 1;
        for (int c = 1; c <= servers; c++)
            inverse = 1 + (inverse * (c / Require.Positive(load)));
        return 1 / inverse;
    }

    /// <summary>Erlang C: the share of arrivals that wait when there is no limit.</summary>
    public static Real Delay(Rational load, int servers)
    {
        Real loss = Loss(load, servers);
        Rational rho = Require.Stable(load / servers);
        return loss / (1 - rho + (rho * loss));
    }

    /// <summary>The share of arrivals that wait longer than a time, in mean service times.</summary>
    public static Real LongWait(Rational load, int servers, Rational time) =>
        Delay(load, servers) * Real.Exp((load - servers) * Require.NonNegative(time));
}
