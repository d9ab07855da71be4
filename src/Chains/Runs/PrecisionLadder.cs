using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Runs a computation in ever more bits, until its own error bound proves the digits asked for.</summary>
/// <example>
/// <code>
/// sealed class Loss : IScalarComputation&lt;(string Digits, WideDouble Bound)&gt;
/// {
///     public (string, WideDouble) Run&lt;T&gt;() where T : struct, IScalar&lt;T&gt;
///     {
///         Estimate&lt;T&gt; loss = new DM1(0.9, 10).Solve&lt;T&gt;().Measures["rejectionProbability"];
///         return (loss.Value.ToString(100), loss.RelativeErrorBound);
///     }
/// }
///
/// string digits = PrecisionLadder.Reach(100, new Loss(), result => result.Bound).Digits;
/// </code>
/// </example>
public static class PrecisionLadder
{
    /// <summary>Digits proved beyond the last one shown, so that it is rounded correctly short of a tie this close.</summary>
    internal const int SpareDigits = 10;

    /// <summary>
    /// Where to give up by default, for a result such as an exact zero from a difference, which no precision proves.
    /// </summary>
    private const int MaxExtraBits = 2000;

    /// <summary>The most digits that can be asked for.</summary>
    public static int MaxDigits => 10_000;

    /// <summary>The bits of each scalar that a computation can be run in.</summary>
    internal static IReadOnlyList<int> Rungs { get; } = [118, 256, 512, 1024, 2048, 4096, 8192, 16384, 36864];

    /// <summary>The first result whose bound proves the digits, and ten more.</summary>
    /// <param name="digits">The significant decimal digits to prove.</param>
    /// <param name="computation">The computation.</param>
    /// <param name="relativeErrorBound">Reads the bound from a result.</param>
    /// <exception cref="AccuracyException">No precision within reach proves them.</exception>
    public static TResult Reach<TResult>(
        int digits, IScalarComputation<TResult> computation, Func<TResult, WideDouble> relativeErrorBound) =>
        Reach(digits, computation, relativeErrorBound, MaxExtraBits);

    internal static TResult Reach<TResult>(
        int digits, IScalarComputation<TResult> computation, Func<TResult, WideDouble> relativeErrorBound, int maxExtraBits)
    {
        ArgumentNullException.ThrowIfNull(computation);
        ArgumentNullException.ThrowIfNull(relativeErrorBound);
        ArgumentOutOfRangeException.ThrowIfLessThan(digits, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(digits, MaxDigits);
        double wanted = (digits + SpareDigits) * Math.Log2(10);
        double needed = wanted + 16;
        WideDouble bound = WideDouble.PositiveInfinity;
        foreach (int bits in Rungs)
        {
            if (bits < needed)
                continue;
            TResult result = Run(bits, computation);
            bound = relativeErrorBound(result);
            if (bound.IsZero || (bound.IsFinite && bound.BinaryExponent + 1 <= -wanted))
                return result;
            if (bits - wanted > maxExtraBits)
                break;

            // The bound is proportional to the roundoff, so it tells how many bits are missing.
            needed = bound < 1 ? bits + wanted + bound.BinaryExponent + 2 : bits + 1;
        }

        throw new AccuracyException(
            Invariant($"{digits} digits could not be proved: the relative error bound stays at {bound.ToString(2)}. ")
            + "If a result is exactly zero, ask for fractions instead.");
    }

    /// <summary>Runs on one of the <see cref="Rungs"/>.</summary>
    internal static TResult Run<TResult>(int bits, IScalarComputation<TResult> computation) => bits switch
    {
        118 => computation.Run<Quad>(),
        256 => computation.Run<BigFloat<Bits256>>(),
        512 => computation.Run<BigFloat<Bits512>>(),
        1024 => computation.Run<BigFloat<Bits1024>>(),
        2048 => computation.Run<BigFloat<Bits2048>>(),
        4096 => computation.Run<BigFloat<Bits4096>>(),
        8192 => computation.Run<BigFloat<Bits8192>>(),
        16384 => computation.Run<BigFloat<Bits16384>>(),
        _ => computation.Run<BigFloat<Bits36864>>(),
    };
}
