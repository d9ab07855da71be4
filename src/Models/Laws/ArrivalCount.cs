namespace MarkovSolver.Models;

/// <summary>
/// The number of Poisson arrivals during one service, whose factorial moments are those of the service time, scaled.
/// </summary>
internal abstract class ArrivalCount(ServiceTime service, Rational lambda) : CountDistribution
{
    public sealed override Rational Mean => lambda * service.Mean;

    internal sealed override Rational SecondFactorialMoment => lambda * lambda * service.SecondMoment;

    protected ServiceTime Service => service;

    protected Rational Lambda => lambda;

    /// <summary>The weighted sum of several laws' tables.</summary>
    protected static CountTable<T> Mix<T>(
        int count, int parts, Func<int, (Estimate<T> Weight, CountTable<T> Table)> part, Work work)
        where T : struct, IScalar<T>
    {
        var probabilities = new T[count];
        var tails = new T[count];

        // Errors are kept at indices that double, so that a million parts need not each be remembered.
        double[] roundings = new double[33];
        for (int index = 0; index < parts; index++)
        {
            if (index % 64 == 63)
                work.Report("Mixing arrival counts", (double)index / parts);
            (Estimate<T> weight, CountTable<T> table) = part(index);
            for (int k = 0; k < count; k++)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                probabilities[k] += weight.Value * table.Probabilities[k];
                tails[k] += weight.Value * table.Tails[k];
            }

            for (int bits = 0; bits == 0 || 1L << (bits - 1) <= count; bits++)
            {
                int last = (int)Math.Min((1L << bits) - 1, count);
                roundings[bits] = Math.Max(roundings[bits], weight.Roundings + table.Roundings(last) + parts + 1);
            }
        }

        return new(probabilities, tails, k => roundings[32 - int.LeadingZeroCount(Math.Min(k, count))]);
    }
}
