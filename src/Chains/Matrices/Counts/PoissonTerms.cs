using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// P(X = k) = e^−a a^k / k!, by recurrence from e^−a, which the wide range holds for any mean.
/// The mean enters as numerator and denominator, so that its rounding is not raised to the k-th power.
/// </summary>
internal sealed class PoissonTerms<T> where T : struct, IScalar<T>
{
    private readonly T numerator;
    private readonly T denominator;
    private readonly double mean;
    private readonly int stepRoundings;

    public PoissonTerms(Rational mean)
    {
        this.mean = mean.ToDouble();
        Mean = mean.ToWideDouble();
        numerator = T.FromRational(mean.Numerator);
        denominator = T.FromRational(mean.Denominator);

        // A quotient and a product; and the two parts and the denominator times an index of 31 bits, unless they are exact.
        bool isShort = mean.Numerator.GetBitLength() <= Bits && mean.Denominator.GetBitLength() <= Bits - 31;
        stepRoundings = isShort ? 2 : 5;
        First = Elementary.Exp<T>(-mean);
    }

    public WideDouble Mean { get; }

    /// <summary>P(X = 0).</summary>
    public T First { get; }

    private static long Bits => Scalar.IsExact<T>() ? 0 : -T.UnitRoundoff.BinaryExponent;

    /// <summary>P(X = k + 1) from P(X = k).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Next(T probability, int k) => probability * (numerator / (denominator * (k + 1L)));

    /// <summary>The error of P(X = k), and of P(X ≤ k) summed from below.</summary>
    public double TermRoundings(int k) => Elementary.Roundings + ((stepRoundings + 1.0) * k);

    /// <summary>P(X ≥ k), given P(X = k) and P(X &lt; k).</summary>
    public T Tail(int k, T probability, T below, Work? work = null)
    {
        // Up to the mean, what lies below is at most 1/2, so the difference loses nothing.
        if (k <= mean)
            return T.One - below;
        T tail = probability;
        for (; Beyond(k, probability) > tail.ToWideDouble() * T.UnitRoundoff; k++)
        {
            work?.Tick<T>(k);
            probability = Next(probability, k);
            tail += probability;
        }

        return tail;
    }

    /// <summary>Bounds P(X &gt; k), given P(X = k). Past the mean the terms fall faster than a geometric series.</summary>
    public WideDouble Beyond(int k, T probability) =>
        k + 1 > mean + Math.Min(mean, 0.5) ? probability.ToWideDouble() * Mean * (1.001 / (k + 1 - mean)) : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CountTable<T> Table(int count, Work work)
    {
        T[] probabilities = LargeArray.Uninitialized<T>(count);
        T[] tails = LargeArray.Uninitialized<T>(count);
        T probability = First;
        T below = T.Zero;
        for (int k = 0; k < count; k++)
        {
            work.Tick<T>(k);
            work.Step("Computing Poisson terms", k, count);
            probabilities[k] = probability;
            if (k <= mean)
            {
                tails[k] = Tail(k, probability, below);
                below += probability;
            }

            probability = Next(probability, k);
        }

        if (count - 1 > mean)
        {
            T tail = Tail(count, probability, below, work);
            for (int k = count - 1; k > mean; k--)
            {
                work.Tick<T>(k);
                tail += probabilities[k];
                tails[k] = tail;
            }
        }

        return new(probabilities, tails, TailRoundings);
    }

    /// <summary>
    /// A tail's error is the mean of its terms', and E[X | X ≥ k] ≤ k + a. A tail summed upwards adds one rounding a term
    /// until they vanish, which takes fewer than 3√(a · bits) + bits terms.
    /// </summary>
    public double TailRoundings(int k)
    {
        double ofTerms = TermRoundings(k + 1) + ((stepRoundings + 1) * Math.Min(k, mean));
        double ofSum = k > mean ? (3 * Math.Sqrt(mean * Bits)) + Bits : 0;
        return ofTerms + ofSum + 2;
    }
}
