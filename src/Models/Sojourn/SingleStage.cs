namespace MarkovSolver.Models;

/// <summary>
/// One stage or none. In a geometric tail a job waits for a geometric number of departures, and those take a single
/// exponential time, at the rate by which departures outrun arrivals.
/// </summary>
/// <param name="none">The probability of no stage.</param>
/// <param name="one">That of one.</param>
internal sealed class SingleStage<T>(Estimate<T> none, Estimate<T> one) : IStageCursor<T> where T : struct, IScalar<T>
{
    private int given;

    public double Roundings => Math.Max(none.Roundings, one.Roundings);

    public long Largest => 1;

    public bool IsAtEnd => given > 1;

    public T Next()
    {
        given++;
        return given == 1 ? none.Value : one.Value;
    }

    public (Estimate<T> Mass, Estimate<T> Excess) Rest() => IsAtEnd ? default : (one, one);
}
