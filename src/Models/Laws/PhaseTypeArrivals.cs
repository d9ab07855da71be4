namespace MarkovSolver.Models;

/// <summary>
/// For a phase-type time. Let the arrival of a job be one more way out of every phase: the time spent in each phase then gives the probability
/// that service ends first, and the phase in which the next arrival finds it.
/// </summary>
internal sealed class PhaseTypeArrivals(ServiceTime service, Rational lambda, PhaseType phases) : ArrivalCount(service, lambda)
{
    internal override CountTable<T> Table<T>(int count, Work work)
    {
        int order = phases.Initial.Length;
        Rational[][] spent = phases.TimeSpent(Lambda);
        var atArrival = DenseMatrix<T>.Of(order, order, (from, to) => T.FromRational(spent[from][to] * Lambda));
        T[] endsFirst = [.. spent.Select(row => T.FromRational(Summation<Rational>.Of([.. row.Zip(phases.Exits, (time, exit) => time * exit)])))];
        T[] probabilities = new T[count], tails = new T[count], phase = [.. phases.Initial.Select(T.FromRational)];
        for (int k = 0; k < count; k++, phase = atArrival.FromLeft(phase))
        {
            work.Step("Computing arrival counts", k, count);
            (probabilities[k], tails[k]) = (Summation<T>.Of([.. phase.Zip(endsFirst, (share, ends) => share * ends)]), Summation<T>.Of(phase));
        }

        return new(probabilities, tails, k => (k + 2.0) * (order + 2));
    }
}
