namespace MarkovSolver.Models;

/// <summary>The exact method for one kind of queue.</summary>
internal abstract class QueueFamily
{
    public const string NoExactMethod = "no exact method for this queue";

    /// <summary>Whether the wait and the stay have laws.</summary>
    public virtual bool HasLaws => true;

    /// <summary>Whether <see cref="Chain"/> gives a chain.</summary>
    public virtual bool HasChain => false;

    public abstract QueueAnswer<T> Solve<T>(Work work) where T : struct, IScalar<T>;

    /// <summary>The finite chain in the queue's own time, from the empty system.</summary>
    public virtual MarkovChain<string, T> Chain<T>(Work work) where T : struct, IScalar<T> => throw new ModelParameterException(
        "This question needs a finite chain. Give the queue a {capacity}, and laws of phase type such as M, E2 or H2.");

    /// <summary>The number of jobs in a state of that chain.</summary>
    public virtual int JobsIn(int state) => state;

    protected static Estimate<T> Total<T>(IEnumerable<Estimate<T>> terms) where T : struct, IScalar<T> =>
        EstimateVector<T>.Of(terms).Sum();

    protected static Estimate<T> Power<T>(Estimate<T> ratio, long exponent) where T : struct, IScalar<T>
    {
        Estimate<T> power = Rational.One;
        for (int bit = 63 - (int)long.LeadingZeroCount(exponent); bit >= 0; bit--)
            power = (exponent >> bit) % 2 == 0 ? power * power : power * power * ratio;
        return power;
    }
}
