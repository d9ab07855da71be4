namespace MarkovSolver.Models;

/// <summary>
/// The chain of MAP/PH/c by levels. A level is a number of jobs, and a phase pairs the arrivals' with the servers'.
/// </summary>
internal sealed class PhaseLevels(QueueSpec queue, Work work)
{
    private readonly ArrivalPhases arrivals = queue.Arrivals.Phases;

    public ServerPool Pool { get; } = new(queue.Service.Form.Phases!(), queue.Servers, work);

    /// <summary>
    /// The phases of a level with every server busy, and the states of all the levels below, without building any.
    /// </summary>
    public static (double Phases, double Below) Count(QueueSpec queue)
    {
        (double arriving, double serving) = (queue.Arrivals.PhaseCount, queue.Service.Form.PhaseCount);
        return (
            arriving * ServerPool.CountStates(serving, queue.Servers),
            arriving * ServerPool.CountStates(serving + 1, queue.Servers - 1));
    }

    /// <summary>The states of the servers.</summary>
    public int Serving(int jobs) => Pool[Math.Min(jobs, queue.Servers)].States.Count;

    public int Width(int jobs) => arrivals.Count * Serving(jobs);

    /// <summary>The arrival rate in each phase of a level.</summary>
    public EstimateVector<T> ArrivalRates<T>(int jobs) where T : struct, IScalar<T> =>
        new([.. arrivals.Rates.SelectMany(rate => Enumerable.Repeat(T.FromRational(rate), Serving(jobs)))], 1);

    public IEnumerable<Transition<Rational>> Local(int jobs) => OfArrivals(arrivals.Hidden, jobs).Concat(ServerMoves(jobs));

    public IEnumerable<Transition<Rational>> ServerMoves(int jobs) =>
        OfServers(Pool[Math.Min(jobs, queue.Servers)].Moves, jobs, jobs);

    /// <summary>From a level with every server busy, these are also the moves of an arrival that is turned away.</summary>
    public IEnumerable<Transition<Rational>> Up(int jobs) => jobs >= queue.Servers
        ? OfArrivals(arrivals.Arrivals, jobs)
        : from arrival in arrivals.Arrivals
          from start in Pool[jobs].Starts
          select new Transition<Rational>(
              (arrival.From * Serving(jobs)) + start.From, (arrival.To * Serving(jobs + 1))
                  + start.To, arrival.Value * start.Value);

    public IEnumerable<Transition<Rational>> Down(int jobs) =>
        OfServers(jobs > queue.Servers ? Pool.Restarts : Pool[jobs].Ends, jobs, Math.Max(jobs - 1, 0));

    private IEnumerable<Transition<Rational>> OfArrivals(Transition<Rational>[] moves, int jobs) =>
        from move in moves
        from state in Enumerable.Range(0, Serving(jobs))
        select new Transition<Rational>((move.From * Serving(jobs)) + state, (move.To * Serving(jobs)) + state, move.Value);

    private IEnumerable<Transition<Rational>> OfServers(IReadOnlyList<Transition<Rational>> moves, int jobs, int after) =>
        from phase in Enumerable.Range(0, arrivals.Count)
        from move in moves
        select new Transition<Rational>((phase * Serving(jobs)) + move.From, (phase * Serving(after)) + move.To, move.Value);
}
