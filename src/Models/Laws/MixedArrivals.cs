namespace MarkovSolver.Models;

/// <summary>For a mixture of gamma times, or of fixed times: a mixture of negative binomial, or of Poisson, counts.</summary>
internal sealed class MixedArrivals(
    ServiceTime service, Rational lambda, Rational? shape, (Rational Weight, Rational Mean)[] parts)
    : ArrivalCount(service, lambda)
{
    internal override CountTable<T> Table<T>(int count, Work work) => parts.Length == 1
        ? Part<T>(parts[0].Mean, count, work)
        : Mix<T>(count, parts.Length, index => (parts[index].Weight, Part<T>(parts[index].Mean, count, work)), work);

    private CountTable<T> Part<T>(Rational mean, int count, Work work) where T : struct, IScalar<T>
    {
        if (shape is not { } r)
            return new PoissonTerms<T>(Lambda * mean).Table(count, work);
        Rational p = Lambda * mean / (r + (Lambda * mean));
        var first = new Estimate<T>(Elementary.Pow<T>(1 - p, r), Elementary.Roundings);
        return new NegativeBinomial<T>(r, p, 1 - p, first).Table(count, needsTails: true, work);
    }
}
