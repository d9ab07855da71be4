using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The scalars in which an answer is approximated, before it is refined and proved in a finer one.</summary>
internal static class Rough
{
    /// <summary>
    /// Approximates in bare doubles; if the proof fails, in wide ones, which do not underflow; and at last in the fine scalar.
    /// </summary>
    /// <exception cref="AccuracyException">The fine scalar has too few bits.</exception>
    public static TResult Run<TFine, TResult>(IScalarComputation<TResult> attempt) where TFine : struct, IScalar<TFine>
    {
        try
        {
            return attempt.Run<Plain>();
        }
        catch (AccuracyException)
        {
            try
            {
                return attempt.Run<WideDouble>();
            }
            catch (AccuracyException) when (typeof(TFine) != typeof(WideDouble))
            {
                return attempt.Run<TFine>();
            }
        }
    }

    public static AccuracyException Failure() =>
        new("The bound could not be proved, as the chain is too close to instability. Lower the load, or ask for more digits.");

    /// <summary>The nearest value in another scalar, quickly between those that are made of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TTo Convert<TFrom, TTo>(TFrom value)
        where TFrom : struct, IScalar<TFrom>
        where TTo : struct, IScalar<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
            return Unsafe.As<TFrom, TTo>(ref value);
        if (typeof(TTo) == typeof(Plain))
            return Unsafe.BitCast<double, TTo>(value.ToWideDouble().ToDouble());
        if (typeof(TTo) == typeof(WideDouble))
            return Unsafe.BitCast<WideDouble, TTo>(value.ToWideDouble());
        if (typeof(TTo) == typeof(WidePair) && (typeof(TFrom) == typeof(Plain) || typeof(TFrom) == typeof(WideDouble)))
            return Unsafe.BitCast<WidePair, TTo>(WidePair.Of(value.ToWideDouble()));
        return Scalar.Convert<TFrom, TTo>(value);
    }

    /// <summary>|part| / whole, for a whole that is not negative; infinite if only that is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDouble Share<T>(T part, T whole) where T : struct, IScalar<T>
    {
        if (part.IsZero)
            return 0;
        return whole.Sign > 0 ? WideDouble.Abs(part.ToWideDouble()) / whole.ToWideDouble() : WideDouble.PositiveInfinity;
    }
}
