namespace MarkovSolver.Models;

/// <summary>
/// A wait followed by a service at one of several servers. At the rate of all of them together, that service is a geometric
/// number of stages.
/// </summary>
internal sealed class WaitThenService<T>(IStageCursor<T> wait, int servers) : IStageCursor<T>
    where T : struct, IScalar<T>
{
    private readonly T ends = T.FromRational(new(1, servers));
    private readonly T lasts = T.FromRational(new(servers - 1, servers));
    private T inService;
    private long count;

    public double Roundings => wait.Roundings + (3.0 * count) + 2;

    public long Largest => long.MaxValue;

    public bool IsAtEnd => false;

    public T Next()
    {
        T finished = inService * ends;
        T starting = count > 0 && wait.IsAtEnd ? T.Zero : wait.Next();
        inService = (inService * lasts) + starting;
        count++;
        return finished;
    }

    public (Estimate<T> Mass, Estimate<T> Excess) Rest()
    {
        (Estimate<T> waiting, Estimate<T> excess) = wait.Rest();
        Estimate<T> mass = waiting + new Estimate<T>(inService, Roundings);
        return (mass, excess + (mass * (Rational)servers));
    }
}
