using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>A computation that can run in any scalar.</summary>
internal interface IScalarTask<out TResult>
{
    TResult Run<T>() where T : struct, IScalar<T>;
}

/// <summary>Runs a computation in ever more bits until its own error bound proves the digits asked for.</summary>
internal static class PrecisionLadder
{
    public const int MaxDigits = 10_000;

    /// <summary>Digits proved beyond the last one shown, so that it is rounded correctly short of a tie this close.</summary>
    public const int SpareDigits = 10;

    private static readonly int[] Rungs = [118, 256, 512, 1024, 2048, 4096, 8192, 16384, 36864];

    /// <param name="digits">The significant decimal digits to prove.</param>
    /// <param name="task">The computation.</param>
    /// <param name="relativeErrorBound">Reads the bound from a result.</param>
    /// <param name="maxExtraBits">Where to give up, for a result such as an exact zero from a difference, which no precision proves.</param>
    public static TResult Reach<TResult>(int digits, IScalarTask<TResult> task, Func<TResult, WideDouble> relativeErrorBound, int maxExtraBits = int.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(digits, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(digits, MaxDigits);
        double wanted = (digits + SpareDigits) * Math.Log2(10), needed = wanted + 16;
        WideDouble bound = WideDouble.PositiveInfinity;
        foreach (int bits in Rungs)
        {
            if (bits < needed)
                continue;
            TResult result = Run(bits, task);
            bound = relativeErrorBound(result);
            if (bound.IsZero || (bound.IsFinite && bound.BinaryExponent + 1 <= -wanted))
                return result;
            if (bits - wanted > maxExtraBits)
                break;

            // The bound is proportional to the roundoff, so it tells how many bits are missing.
            needed = bound < 1 ? bits + wanted + bound.BinaryExponent + 2 : bits + 1;
        }

        throw new AccuracyException(Invariant($"{digits} digits could not be proved: the relative error bound stays at {bound.ToString(2)}. If a result is exactly zero, ask for fractions instead."));
    }

    private static TResult Run<TResult>(int bits, IScalarTask<TResult> task) => bits switch
    {
        118 => task.Run<Quad>(),
        256 => task.Run<BigFloat<Bits256>>(),
        512 => task.Run<BigFloat<Bits512>>(),
        1024 => task.Run<BigFloat<Bits1024>>(),
        2048 => task.Run<BigFloat<Bits2048>>(),
        4096 => task.Run<BigFloat<Bits4096>>(),
        8192 => task.Run<BigFloat<Bits8192>>(),
        16384 => task.Run<BigFloat<Bits16384>>(),
        _ => task.Run<BigFloat<Bits36864>>(),
    };
}
