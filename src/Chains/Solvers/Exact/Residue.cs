using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>An integer modulo the Mersenne prime 2^61 − 1, which reduces with a shift and an add.</summary>
internal readonly record struct Residue(ulong Value) : IField<Residue>
{
    public const int Bits = 61;
    public const ulong Prime = (1UL << Bits) - 1;

    public static Residue Zero => default;

    public static Residue One => new(1);

    public bool IsZero => Value == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Residue operator +(Residue left, Residue right) => Reduce(left.Value + right.Value);

    public static Residue operator -(Residue left, Residue right) => Reduce(left.Value + Prime - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Residue operator *(Residue left, Residue right)
    {
        ulong high = Math.BigMul(left.Value, right.Value, out ulong low);
        return Reduce((low & Prime) + ((high << (64 - Bits)) | (low >> Bits)));
    }

    /// <summary>By the extended Euclidean algorithm.</summary>
    public static Residue operator /(Residue left, Residue right)
    {
        if (right.IsZero)
            throw new DivideByZeroException();
        long previous = (long)Prime;
        long remainder = (long)right.Value;
        long previousFactor = 0;
        long factor = 1;
        while (remainder != 1)
        {
            (long quotient, long next) = Math.DivRem(previous, remainder);
            long nextFactor = previousFactor - (quotient * factor);
            previous = remainder;
            remainder = next;
            previousFactor = factor;
            factor = nextFactor;
        }

        return left * Reduce((ulong)(factor + (long)Prime));
    }

    public static Residue Of(BigInteger integer) => Reduce((ulong)((long)(integer % Prime) + (long)Prime));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Residue Reduce(ulong value) => new(value - (Prime & (ulong)((long)(Prime - 1 - value) >> 63)));
}
