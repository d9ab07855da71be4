using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// For a uniform time: a Poisson count over its fixed part, plus the count U over the rest. With Z the Poisson count over the
/// whole width, of mean c, P(U = k) = P(Z &gt; k) / c. The usual formula is a difference of two such tails, which cancels when
/// the interval is narrow.
/// </summary>
internal sealed class UniformArrivals(ServiceTime service, Rational lambda, Rational low, Rational high)
    : ArrivalCount(service, lambda)
{
    private const int MaxWidth = 1_000_000;

    internal override CountTable<T> Table<T>(int count, Work work)
    {
        Rational width = Lambda * (high - low);
        if (width > MaxWidth)
        {
            throw new LimitExceededException(Invariant(
                $"More than {MaxWidth:N0} arrivals fall within the width of this uniform law, which is the limit."));
        }

        // From 2c on, each tail of Z is less than half the one before, so a word's length of them settles their sum.
        int bulk = width < 2 ? 0 : (int)(2 * width).Floor() + 1;
        int length = Math.Max(count, bulk) + Elementary.BitsOf<T>(() => "exponentials") + 8;
        CountTable<T> whole = new PoissonTerms<T>(width).Table(length + 1, work);
        CountTable<T> fixedPart = new PoissonTerms<T>(Lambda * low).Table(count + 1, work);
        T mean = T.FromRational(width);
        var spread = new T[length];
        var spreadTails = new T[length + 1];
        for (int k = length - 1; k >= 0; k--)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            spread[k] = whole.Tails[k + 1] / mean;
            spreadTails[k] = spreadTails[k + 1] + spread[k];
        }

        var probabilities = new T[count];
        var tails = new T[count];
        void Convolve(int k)
        {
            tails[k] = fixedPart.Tails[k + 1];
            int last = low.IsZero ? 0 : k;
            for (int j = 0; j <= last; j++)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                probabilities[k] += fixedPart.Probabilities[j] * spread[k - j];
                tails[k] += fixedPart.Probabilities[j] * spreadTails[k - j];
            }
        }

        work.ForRanges(count, 64, (first, end) =>
        {
            work.Report("Convolving arrival counts", Math.Pow((double)first / count, 2));
            for (int k = first; k < end; k++)
                Convolve(k);
        });
        double Roundings(int k) => whole.Roundings(Math.Max(k, bulk) + 4) + fixedPart.Roundings(k + 1) + k + bulk + 10;
        return new(probabilities, tails, Roundings);
    }
}
