using System.Collections.Concurrent;
using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// Rational reconstruction (Wang, 1981) of a non-negative vector from its base-p digits. The entries share a denominator, so
/// the Euclidean algorithm runs for only a few of them, and the rest take one multiplication.
/// </summary>
internal sealed class Reconstruction
{
    /// <summary>Room left unused in the modulus, so that too few digits are noticed at the first entries.</summary>
    private const int SpareBits = 16;

    private const int Probes = 8;

    private readonly List<Residue[]> digits;
    private readonly Work work;
    private readonly BigInteger modulus;
    private readonly BigInteger limit;
    private readonly ConcurrentDictionary<int, BigInteger> powers = [];

    public Reconstruction(List<Residue[]> digits, Work work)
    {
        this.digits = digits;
        this.work = work;
        modulus = BigInteger.Pow(Residue.Prime, digits.Count);
        limit = BigInteger.One << (int)((modulus.GetBitLength() / 2) - SpareBits);
    }

    /// <summary>Null if the digits do not yet determine the fractions.</summary>
    public (BigInteger[] Numerators, BigInteger Denominator)? TryAll()
    {
        int count = digits[0].Length;
        BigInteger denominator = 1;
        for (int probe = 0; probe < Probes; probe++)
        {
            int index = (int)((long)probe * (count - 1) / (Probes - 1));
            if (!TryExtend(ref denominator, Value(index, 0, digits.Count)))
                return null;
        }

        var numerators = new BigInteger[count];
        BigInteger shared = denominator;
        work.ForRanges(count, 16, (first, end) =>
        {
            work.Report("Rebuilding fractions", (double)first / count);
            for (int i = first; i < end; i++)
                numerators[i] = Value(i, 0, digits.Count) * shared % modulus;
        });

        // A few entries may have a factor in their denominator that no probe had.
        BigInteger extra = 1;
        foreach (BigInteger numerator in numerators)
        {
            if (numerator > limit && !TryExtend(ref extra, numerator))
                return null;
        }

        if (extra.IsOne)
            return (numerators, denominator);
        return (Vectors.Map(numerators, numerator => numerator * extra % modulus, work), denominator * extra);
    }

    /// <summary>Multiplies the denominator by what the value still needs to become a small whole number.</summary>
    private bool TryExtend(ref BigInteger denominator, BigInteger value)
    {
        BigInteger previous = modulus;
        BigInteger remainder = value * denominator % modulus;
        BigInteger previousFactor = 0;
        BigInteger factor = 1;
        while (remainder > limit)
        {
            work.Check();
            (BigInteger quotient, BigInteger next) = BigInteger.DivRem(previous, remainder);
            BigInteger nextFactor = previousFactor - (quotient * factor);
            previous = remainder;
            remainder = next;
            previousFactor = factor;
            factor = nextFactor;
        }

        denominator *= factor;
        return factor.Sign > 0 && denominator <= limit;
    }

    /// <summary>One entry's digits from first to end as a number, by halves so that the large multiplications are few.</summary>
    private BigInteger Value(int index, int first, int end)
    {
        if (end - first == 1)
            return digits[first][index].Value;
        int half = (end - first) / 2;
        work.Check();
        BigInteger weight = powers.GetOrAdd(half, static n => BigInteger.Pow(Residue.Prime, n));
        return Value(index, first, first + half) + (Value(index, first + half, end) * weight);
    }
}
