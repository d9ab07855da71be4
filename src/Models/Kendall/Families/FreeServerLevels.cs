namespace MarkovSolver.Models;

/// <summary>
/// What arrivals find in GI/M/c below c − 1, by level crossing from the top down. Between arrivals a clock ticks at the rate cμ,
/// and with n present a tick is a departure with probability n/c. As often as an arrival finds n − 1, a tick leaves n.
/// </summary>
/// <param name="queue">The queue.</param>
/// <param name="start">The weight of c + k jobs just after an arrival.</param>
/// <param name="startBeyond">That of more.</param>
/// <param name="root">σ and 1 − σ, if the first is σᵏ.</param>
/// <param name="work">The options.</param>
internal sealed class FreeServerLevels<T>(
    QueueSpec queue,
    Func<int, Estimate<T>> start,
    Func<int, Estimate<T>> startBeyond,
    (Estimate<T> Ratio, Estimate<T> Complement)? root,
    Work work)
    where T : struct, IScalar<T>
{
    /// <summary>The ticks that are left out may cost so many times the roundings of those that are not.</summary>
    private const double Tolerable = 1000;

    private readonly CountDistribution clock = queue.Arrivals.Gap!.Arrivals(queue.FullRate);

    /// <summary>The weights of finding 0 to c − 2; and that of the empty system in time, which is worked out on demand.</summary>
    public (Estimate<T>[] Found, Func<Estimate<T>> Empty) Solve()
    {
        int servers = queue.Servers;
        Estimate<T>[] staying = [.. Enumerable.Range(1, servers - 1).Select(NoDeparture)];
        double most = (queue.Capacity ?? 0) + (4.0 * servers * (servers + Elementary.BitsOf<T>(() => "an infinite series")));
        for (int ticks = 64; ; ticks *= 2)
        {
            work.CheckMemory(8.0 * ticks * Scalar.Bytes<T>(), "A table of departures");
            if (Cross(ticks, staying, mustEnd: ticks > most) is { } levels)
                return levels;
        }
    }

    private static WideDouble Size(Bounded<T> value) => Bounds.Add(value.Size, value.AbsoluteErrorBound);

    /// <summary>The probability that so many servers all stay busy through a gap.</summary>
    private Estimate<T> NoDeparture(int busy)
    {
        CountTable<T> table = queue.Arrivals.Gap!.Arrivals(queue.Mu * busy).Table<T>(1, work);
        return new(table.Probabilities[0], table.Roundings(0));
    }

    /// <summary>Null if more ticks are needed.</summary>
    private (Estimate<T>[] Found, Func<Estimate<T>> Empty)? Cross(int ticks, Estimate<T>[] staying, bool mustEnd)
    {
        int servers = queue.Servers;
        CountTable<T> table = clock.Table<T>(ticks + 2, work);
        var happens = new EstimateVector<T>(table.Tails[1..], table.Roundings(ticks + 1));
        var level = EstimateVector<T>.Of(Enumerable.Range(0, ticks + 1).Select(start));
        var found = new Estimate<T>[servers - 1];

        // What is still above after the last tick crosses once at most. Near a load of 1 most of it is the mode σᵏ, whose
        // later crossings are known, and only the difference from that mode is in doubt.
        Estimate<T> above = level[ticks] + startBeyond(ticks);
        bool hasMode = root?.Complement.Value < T.FromRational(new(1, 2L * servers));
        Bounded<T> laterTicks = hasMode ? Rational.One - (Bounded<T>)happens[..ticks].Dot(level) : default;
        (Bounded<T> mode, Bounded<T> decay, WideDouble offMode) = (Rational.One, level[ticks], 0);
        WideDouble tolerable = Roundoff.ToBound<T>(Tolerable * (ticks + (hasMode ? level.Roundings : 0)));
        for (int jobs = servers - 1; jobs >= 1; jobs--)
        {
            work.Report("Crossing levels", 1 - ((double)jobs / servers));
            Rational leaves = new(jobs, servers);
            EstimateVector<T> fallen = Decayed(default, level * new Rational(jobs + 1, servers), 1 - leaves);
            Bounded<T> later = new(T.Zero, Size((above + fallen[ticks]) * happens[ticks]));
            if (hasMode)
            {
                mode = mode * new Rational(jobs + 1, servers) / (leaves - (Bounded<T>)root!.Value.Complement);
                WideDouble doubt = Bounds.Times(Bounds.Add(offMode, Size(fallen[ticks] - (mode * decay))), Size(happens[ticks]));
                Bounded<T> byMode = (mode * laterTicks * leaves).Widen(doubt);
                later = byMode.AbsoluteErrorBound < later.AbsoluteErrorBound ? byMode : later;
            }

            Estimate<T> early = happens[..ticks].Dot(fallen) * leaves;
            if (!mustEnd && later.AbsoluteErrorBound > Bounds.Times(tolerable, (early + later).Size))
                return null;
            found[jobs - 1] = (early + later).ToEstimate() / staying[jobs - 1];
            level = fallen + Decayed(found[jobs - 1], new(new T[ticks + 1], 0), 1 - leaves);
            above += level[ticks];
            offMode = Bounds.Add(offMode, Size(level[ticks] - (mode * decay)));
        }

        return (found, () => Empty(level, above));
    }

    /// <summary>Each fall to 0 is followed by the rest of the gap.</summary>
    private Estimate<T> Empty(EstimateVector<T> atOne, Estimate<T> above)
    {
        int ticks = atOne.Length - 1;
        EstimateVector<T> rest = CountExcess.Table<T>(clock, ticks + 2, work)[1..];
        Bounded<T> early = rest[..ticks].Dot(atOne) / (Rational)queue.Servers;
        return early.Widen(Size(above * rest[ticks])).ToEstimate() * queue.Load;
    }

    /// <summary>y(k + 1) = stay · y(k) + inflow(k), from y(0).</summary>
    private EstimateVector<T> Decayed(Estimate<T> first, EstimateVector<T> inflow, Rational stay)
    {
        work.Spend(4.0 * inflow.Length * Scalar.Seconds<T>());
        T factor = T.FromRational(stay);
        var values = new T[inflow.Length];
        values[0] = first.Value;
        for (int tick = 1; tick < values.Length; tick++)
            values[tick] = (values[tick - 1] * factor) + inflow.Values[tick - 1];
        return new(values, Math.Max(first.Roundings, inflow.Roundings) + (3.0 * values.Length));
    }
}
