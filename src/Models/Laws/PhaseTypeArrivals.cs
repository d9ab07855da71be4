namespace MarkovSolver.Models;

/// <summary>
/// For a phase-type time. Let the arrival of a job be one more way out of every phase: the time spent in each phase then gives
/// the probability that service ends first, and the phase in which the next arrival finds it.
/// </summary>
internal sealed class PhaseTypeArrivals(ServiceTime service, Rational lambda, PhaseType phases, Rational scale)
    : ArrivalCount(service, lambda)
{
    internal override CountTable<T> Table<T>(int count, Work work)
    {
        int order = phases.Order;
        Rational rate = Lambda * scale;
        Rational[][] spent = phases.TimeSpent(rate, work.Cancellation);
        var atArrival = DenseMatrix<T>.Of(order, order, (from, to) => T.FromRational(spent[from][to] * rate));
        T[] endsFirst = [.. spent.Select(row => T.FromRational(PhaseType.Dot(row, phases.Exits)))];
        T[] phase = [.. phases.Initial.Select(T.FromRational)];
        var probabilities = new T[count];
        var tails = new T[count];
        for (int k = 0; k < count; k++)
        {
            work.Tick("Computing arrival counts", k, count);
            probabilities[k] = PhaseType.Dot(phase, endsFirst);
            tails[k] = Summation<T>.Of(phase);
            phase = atArrival.FromLeft(phase);
        }

        return new(probabilities, tails, k => (k + 2.0) * (order + 2));
    }
}
