using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// P(t) by repeated squaring of a short step, for a chain that is small but stiff. Each squaring doubles the rounding error so far,
/// so doubles are widened to 120 bits for it. Nothing is subtracted.
/// </summary>
internal static class Squaring
{
    public const int MaxStates = 500;

    /// <summary>Past 2^64 jumps doubles need a big float to work in, which only the smallest chains can afford.</summary>
    private const int QuadBits = 64, MaxStatesInBigFloats = 30;

    /// <summary>In the units of uniformization: entries visited.</summary>
    public static WideDouble Cost<T>(SparsePattern pattern, WideDouble jumps) where T : struct, IScalar<T>
    {
        double n = pattern.StateCount;
        return (typeof(T) == typeof(WideDouble) ? 15 : 1) * ((n * n * n * (WideDouble.Max(jumps, 1).BinaryExponent + 1)) + ((n + 40) * n * (pattern.EntryCount + n)));
    }

    /// <summary>The most jumps in one stretch that leave enough of the working bits.</summary>
    public static Rational MostJumps<T>(int stateCount) where T : struct, IScalar<T> => Rational.FromBinary(1,
        Scalar.IsExact<T>() ? 1024 : typeof(T) != typeof(WideDouble) ? -T.UnitRoundoff.BinaryExponent / 2 : stateCount <= MaxStatesInBigFloats ? 400 : QuadBits);

    public static Stretch<T> Move<T>(SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] vector, Rational duration, bool keepsIntegral, Work work)
        where T : struct, IScalar<T>
    {
        if (matrix.StateCount > MaxStates)
            throw new LimitExceededException(Invariant($"Squaring is dense and takes at most {MaxStates} states, but this chain has {matrix.StateCount:N0}. Let the method be chosen automatically."));
        return typeof(T) != typeof(WideDouble) ? Move<T, T>(matrix, kind, direction, vector, duration, keepsIntegral, work)
            : JumpMatrix<T>.RateOf(matrix, kind) * duration <= Rational.FromBinary(1, QuadBits) ? Move<T, Quad>(matrix, kind, direction, vector, duration, keepsIntegral, work)
            : Move<T, BigFloat<Bits512>>(matrix, kind, direction, vector, duration, keepsIntegral, work);
    }

    private static Stretch<T> Move<T, TWork>(SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] vector, Rational duration, bool keepsIntegral, Work work)
        where T : struct, IScalar<T>
        where TWork : struct, IScalar<TWork>
    {
        Rational rate = JumpMatrix<T>.RateOf(matrix, kind);
        BigInteger steps = kind == ChainKind.Dtmc ? duration.Numerator : BigInteger.One << (int)((rate * duration).Floor()).GetBitLength();
        Rational step = duration / steps;
        work.Spend(Cost<TWork>(matrix.Pattern, (rate * duration).ToWideDouble()).ToDouble() * Scalar.Seconds<TWork>());
        TWork[] point = [.. vector.Select(Scalar.Convert<T, TWork>)], integral = new TWork[vector.Length];
        (DenseMatrix<TWork> power, TWork[] overStep, double roundings, WideDouble floor) = FirstStep(JumpMatrix<TWork>.Of(matrix, kind, rate, direction), kind, rate, step, point, work);
        roundings += (matrix.RowRoundings + 4) * 2;
        var entryEffect = new EntryEffect<T>(matrix, kind, direction, step.ToWideDouble());

        // Level k holds the matrix of 2^k steps, and the integral of the start vector over them.
        for (int level = 0, levels = (int)steps.GetBitLength(); ; level++)
        {
            work.Report("Squaring", (double)level / levels);
            entryEffect.Observe(power, Bounds.Add(Roundoff.ToBound<TWork>(roundings), floor));
            if (!(steps >> level).IsEven)
                (point, integral) = (power.FromLeft(point), Add(overStep, power.FromLeft(integral)));
            if (level == levels - 1)
                break;
            if (power is DenseMatrix<Rational> exact)
                ExactWork.Admit(exact.Entries.Length, Math.ScaleB(exact.Entries.Max(ExactWork.Bits), levels - level), work);
            overStep = Add(overStep, power.FromLeft(overStep));
            (power, roundings, floor) = (power.Times(power, work), (2 * roundings) + vector.Length + 1, 2.01 * floor);
        }

        WideDouble own = Roundoff.ToBound<TWork>(4 * roundings), jumps = (rate * duration).ToWideDouble();
        double relative = Roundoff.FromBound<T>(own) + (2 * matrix.RatioRoundings * (jumps + vector.Length).ToDouble()) + 1;
        WideDouble absolute = Bounds.Add(WideDouble.Min(Roundoff.ToBound<T>(relative), Bounds.Add(own + T.UnitRoundoff, entryEffect.Bound())), 2 * floor);
        return new([.. point.Select(Scalar.Convert<TWork, T>)], keepsIntegral ? [.. integral.Select(Scalar.Convert<TWork, T>)] : null, relative, 2 * floor, absolute);
    }

    /// <summary>Row i is what one step makes of the i-th unit vector. In continuous time that is a Poisson series, long enough to cross the chain.</summary>
    private static (DenseMatrix<T> Power, T[] Integral, double Roundings, WideDouble Floor) FirstStep<T>(JumpMatrix<T> jumps, ChainKind kind, Rational rate, Rational step, T[] start, Work work)
        where T : struct, IScalar<T>
    {
        int n = start.Length, terms = kind == ChainKind.Dtmc ? 1 : n + (Elementary.BitsOf<T>(() => "the Poisson weights of continuous time") / 2);
        CountTable<T> weights = (kind == ChainKind.Dtmc ? CountDistribution.Finite(0, 1) : CountDistribution.Poisson(rate * step)).Table<T>(terms + 2, work);
        PlainJumpSeries<T> Sum(T[] vector, bool keepsIntegral)
        {
            var series = new PlainJumpSeries<T>(jumps, vector, keepsIntegral);
            for (int k = 0; k <= terms; k++)
                series.AddAndJump(weights.Probabilities[k], weights.Tails[k + 1]);
            return series;
        }

        var power = new DenseMatrix<T>(n, n);
        work.For(n, n > 16 ? work.Threads : 1, i => Sum(Indices.Scatter([T.One], [i], n), keepsIntegral: false).Point.CopyTo(power.Row(i)));
        T[] integral = [.. Sum(start, keepsIntegral: true).Integral!.Select(value => value / T.FromRational(rate))];
        return (power, integral, (terms * (jumps.GatherRoundings + 30)) + weights.Roundings(terms + 1), 1.01 * weights.Tails[terms + 1].ToWideDouble());
    }

    private static T[] Add<T>(T[] left, T[] right) where T : struct, IScalar<T> => [.. left.Zip(right, (first, second) => first + second)];
}
