namespace MarkovSolver.Models;

/// <summary>The number of Poisson arrivals during one service, whose factorial moments are those of the service time, scaled.</summary>
internal abstract class ArrivalCount(ServiceTime service, Rational lambda) : CountDistribution
{
    public sealed override Rational Mean => lambda * service.Mean;

    internal sealed override Rational SecondFactorialMoment => lambda * lambda * service.SecondMoment;

    protected Rational Lambda => lambda;

    /// <summary>The weighted sum of several laws' tables.</summary>
    protected static CountTable<T> Mix<T>(int count, int parts, Func<int, (Estimate<T> Weight, CountTable<T> Table)> part, Work work) where T : struct, IScalar<T>
    {
        T[] probabilities = new T[count], tails = new T[count];

        // Errors are kept at indices that double, so that a million parts need not each be remembered.
        double[] roundings = new double[33];
        for (int index = 0; index < parts; index++)
        {
            if (index % 64 == 63)
                work.Report("Mixing arrival counts", (double)index / parts);
            (Estimate<T> weight, CountTable<T> table) = part(index);
            for (int k = 0; k < count; k++)
                (probabilities[k], tails[k]) = (probabilities[k] + (weight.Value * table.Probabilities[k]), tails[k] + (weight.Value * table.Tails[k]));
            for (int bits = 0; bits == 0 || 1L << (bits - 1) <= count; bits++)
                roundings[bits] = Math.Max(roundings[bits], weight.Roundings + table.Roundings((int)Math.Min((1L << bits) - 1, count)) + parts + 1);
        }

        return new(probabilities, tails, k => roundings[32 - int.LeadingZeroCount(Math.Min(k, count))]);
    }
}

/// <summary>For a mixture of gamma times, or of fixed times: a mixture of negative binomial, or of Poisson, counts.</summary>
internal sealed class MixedArrivals(ServiceTime service, Rational lambda, Rational? shape, (Rational Weight, Rational Mean)[] parts) : ArrivalCount(service, lambda)
{
    internal override CountTable<T> Table<T>(int count, Work work) =>
        parts.Length == 1 ? Part<T>(parts[0].Mean, count, work) : Mix<T>(count, parts.Length, index => (parts[index].Weight, Part<T>(parts[index].Mean, count, work)), work);

    private CountTable<T> Part<T>(Rational mean, int count, Work work) where T : struct, IScalar<T>
    {
        if (shape is not { } r)
            return new PoissonTerms<T>(Lambda * mean).Table(count, work);
        Rational p = Lambda * mean / (r + (Lambda * mean));
        return NegativeBinomial.Table<T>(r, p, 1 - p, new(Elementary.Pow<T>(1 - p, r), Elementary.Roundings), count, needsTails: true, work);
    }
}
