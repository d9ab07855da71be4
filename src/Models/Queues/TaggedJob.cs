namespace MarkovSolver.Models;

/// <summary>
/// The sojourn time where the server's speed depends on the queue, and so on later arrivals. One job is followed until it leaves,
/// through states that count the jobs up to it and those behind it. The chain is finite even when the queue is not, and nothing
/// is truncated: enough jobs behind keep the server fast for good, and far up the queue a job's place is geometric, so one state
/// stands for all such places.
/// </summary>
internal static class TaggedJob
{
    private static readonly Place Done = new(0, 0, false);

    /// <param name="rule">The queue.</param>
    /// <param name="found">
    /// The probability that an admitted arrival finds so many jobs at that speed.
    /// In an infinite queue, SwitchUp + 1 stands for that many or more.
    /// </param>
    /// <param name="work">The options.</param>
    public static TimeDistribution<T> Sojourn<T>(
        SpeedRule rule, IEnumerable<(int Jobs, bool IsFast, Estimate<T> Probability)> found, Work work)
        where T : struct, IScalar<T>
    {
        List<(Place Place, Estimate<T> Probability)> starts = [];
        foreach ((int jobs, bool isFast, Estimate<T> probability) in found)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            starts.Add((new(jobs + 1, 0, isFast || jobs >= rule.SwitchUp), probability));
        }

        Place[] places = [.. starts.Select(start => start.Place)];
        MarkovChain<Place, T> chain = Explore<T>(rule, places, work);
        chain.Matrix.Origin = new Origin(rule, places);
        var initial = new T[chain.StateCount];
        foreach ((Place place, Estimate<T> probability) in starts)
            initial[chain.IndexOf(place)] += probability.Value;
        bool[] isDone = chain.Space.Tabulate(place => place == Done);
        var hitting = new Hitting<T>(chain.Sparse(work), ChainKind.Ctmc, isDone, null, work.With(SolverMethod.Auto));
        double roundings = starts.Max(start => start.Probability.Roundings) + 1;
        TiltedTail<T> Tail()
        {
            SparseMatrix<Rational> exact = Explore<Rational>(rule, places, work).Sparse(work);
            Rational[] exitRates = Vectors.Tabulate(chain.StateCount, exact.ExitRate, work);
            int[] order =
                [.. Enumerable.Range(1, chain.StateCount - 1).OrderBy(state => Remaining(chain.States[state]))];
            return new(chain.Sparse(work), exitRates, order, initial, roundings, work.With(SolverMethod.Auto));
        }

        Rational fastest = rule.Lambda + Scalar.Max(rule.MuLow, rule.MuHigh);
        return new TaggedStay<T>(new PassageTime<T>(hitting, initial, roundings), fastest, new(Tail));
    }

    /// <summary>Every move lowers this: a service, a switch to high speed, or one more job behind.</summary>
    private static (int, bool, int) Remaining(Place place) => (place.Ahead, !place.IsFast, -place.Behind);

    /// <summary>The chain is explored from Done, which is made absorbing afterwards, so it can lead to every start.</summary>
    private static MarkovChain<Place, T> Explore<T>(SpeedRule rule, IEnumerable<Place> starts, Work work)
        where T : struct, IScalar<T>
    {
        T lambda = T.FromRational(rule.Lambda);
        T slow = T.FromRational(rule.MuLow);
        T fast = T.FromRational(rule.MuHigh);
        T leavesFar = rule.Capacity is null ? T.FromRational(rule.MuHigh - rule.Lambda) : T.Zero;
        T ServiceRate(Place place)
        {
            if (rule.Capacity is null && place.Ahead == rule.SwitchUp + 2)
                return leavesFar;
            return place.IsFast ? fast : slow;
        }

        void AddMoves(Place place, Successors<Place, T> to)
        {
            if (place == Done)
            {
                foreach (Place start in starts)
                    to.Add(start, T.One);
                return;
            }

            int jobs = place.Ahead + place.Behind;
            var afterArrival = new Place(place.Ahead, place.Behind + 1, place.IsFast || jobs >= rule.SwitchUp);
            var afterService = new Place(place.Ahead - 1, place.Behind, place.IsFast && jobs - 1 > rule.SwitchDown);
            if (jobs < (rule.Capacity ?? int.MaxValue))
                to.Add(Settled(rule, afterArrival), lambda);
            to.Add(Settled(rule, afterService), ServiceRate(place));
        }

        return Successors<Place, T>.Explore(ChainKind.Ctmc, Done, AddMoves, entryRoundings: 1, work);
    }

    /// <summary>Forgets what can no longer matter: with SwitchDown jobs behind, a fast server stays fast.</summary>
    private static Place Settled(SpeedRule rule, Place place)
    {
        if (place.Ahead == 0)
            return Done;
        return place.IsFast ? place with { Behind = Math.Min(place.Behind, rule.SwitchDown) } : place;
    }

    private sealed class Origin(SpeedRule rule, Place[] starts) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => Explore<T>(rule, starts, work).Matrix;
    }

    /// <param name="Ahead">The jobs up to and including the tagged one.</param>
    /// <param name="Behind">Those that came later, as far as they matter.</param>
    /// <param name="IsFast">The server's speed.</param>
    private readonly record struct Place(int Ahead, int Behind, bool IsFast);
}
