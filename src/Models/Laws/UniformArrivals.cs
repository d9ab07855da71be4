namespace MarkovSolver.Models;

/// <summary>
/// For a uniform time: a Poisson count over its fixed part, plus the count U over the rest. With Z the Poisson count over the whole width, of mean c,
/// P(U = k) = P(Z &gt; k) / c. The usual formula is a difference of two such tails, which cancels when the interval is narrow.
/// </summary>
internal sealed class UniformArrivals(ServiceTime service, Rational lambda, Rational low, Rational high) : ArrivalCount(service, lambda)
{
    internal override CountTable<T> Table<T>(int count, Work work)
    {
        // A stable queue has c < 2, so each tail is less than half the one before, and a word's length of them settles their sum.
        Rational width = Lambda * (high - low);
        int length = count + Elementary.BitsOf<T>(() => "exponentials") + 8;
        CountTable<T> whole = new PoissonTerms<T>(width).Table(length + 1, work), fixedPart = new PoissonTerms<T>(Lambda * low).Table(count + 1, work);
        T[] spread = [.. whole.Tails.Skip(1).Select(tail => tail / T.FromRational(width))], spreadTails = new T[length + 1];
        for (int k = length - 1; k >= 0; k--)
            spreadTails[k] = spreadTails[k + 1] + spread[k];

        T[] probabilities = new T[count], tails = new T[count];
        work.ForRanges(count, 64, (first, end) =>
        {
            work.Report("Convolving arrival counts", Math.Pow((double)first / count, 2));
            for (int k = first; k < end; k++)
            {
                tails[k] = fixedPart.Tails[k + 1];
                for (int j = 0; j <= (low.IsZero ? 0 : k); j++)
                    (probabilities[k], tails[k]) = (probabilities[k] + (fixedPart.Probabilities[j] * spread[k - j]), tails[k] + (fixedPart.Probabilities[j] * spreadTails[k - j]));
            }
        });
        return new(probabilities, tails, k => whole.Roundings(k + 4) + fixedPart.Roundings(k + 1) + k + 10);
    }
}
