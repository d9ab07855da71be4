using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// P(t) by repeated squaring of a short step, for a chain that is small but stiff. Each squaring doubles the rounding
/// error so far, so doubles are widened to 120 bits for it. Nothing is subtracted.
/// </summary>
internal static class Squaring
{
    public const int MaxStates = 500;

    /// <summary>Past 2^64 jumps doubles need a big float to work in.</summary>
    private const int QuadBits = 64;

    /// <summary>Only the smallest chains can afford that.</summary>
    private const int MaxStatesInBigFloats = 30;

    /// <summary>In the units of uniformization: entries visited.</summary>
    public static WideDouble Cost<T>(SparsePattern pattern, WideDouble jumps) where T : struct, IScalar<T>
    {
        double n = pattern.StateCount;
        double squarings = n * n * n * (WideDouble.Max(jumps, 1).BinaryExponent + 1);
        int terms = Scalar.IsExact<T>() ? 40 : Math.Max(40, SeriesTerms(-T.UnitRoundoff.BinaryExponent));
        double firstStep = (n + terms) * n * (pattern.EntryCount + n);
        double widening = typeof(T) == typeof(WideDouble) ? 15 : 1;
        return widening * (squarings + firstStep);
    }

    /// <summary>The most jumps in one stretch that leave enough of the working bits.</summary>
    public static Rational MostJumps<T>(int stateCount) where T : struct, IScalar<T>
    {
        if (Scalar.IsExact<T>())
            return Rational.FromBinary(1, 1024);
        if (typeof(T) != typeof(WideDouble))
            return Rational.FromBinary(1, -T.UnitRoundoff.BinaryExponent / 2);
        return Rational.FromBinary(1, stateCount <= MaxStatesInBigFloats ? 400 : QuadBits);
    }

    public static Stretch<T> Move<T>(
        SparseMatrix<T> matrix,
        ChainKind kind,
        Direction direction,
        T[] vector,
        Rational duration,
        bool keepsIntegral,
        Work work)
        where T : struct, IScalar<T>
    {
        if (matrix.StateCount > MaxStates)
        {
            throw new LimitExceededException(
                Invariant($"Squaring is dense and takes at most {MaxStates} states, but this chain has {matrix.StateCount:N0}. ")
                + "Use SolverOptions.Method = Auto.");
        }

        var problem = new Problem<T>(matrix, kind, direction, JumpMatrix<T>.RateOf(matrix, kind, work), duration, work);
        if (typeof(T) != typeof(WideDouble))
            return problem.Move<T>(vector, keepsIntegral);
        return problem.Jumps <= Rational.FromBinary(1, QuadBits)
            ? problem.Move<Quad>(vector, keepsIntegral)
            : problem.Move<BigFloat<Bits512>>(vector, keepsIntegral);
    }

    /// <summary>The terms, for a mean of at most one jump, after which the rest is far below a rounding.</summary>
    private static int SeriesTerms(long bits)
    {
        int terms = 1;
        for (double gained = 0; gained < (1.5 * bits) + 200 && terms < bits / 2; terms++)
            gained += Math.Log2(terms);
        return terms;
    }

    /// <summary>
    /// Sets to zero what is about to leave the range of a result, such as e^(−10^12). Returns a bound on its sum.
    /// </summary>
    private static WideDouble DropVanishing<T>(T[] values) where T : struct, IScalar<T>
    {
        // The bounds multiply up to three such numbers.
        const long LeastExponent = -WideDouble.MaxBinaryExponent / 8;
        if (Scalar.IsExact<T>())
            return 0;
        T least = T.FromBinary(1, LeastExponent);
        int count = 0;
        foreach (ref T value in values.AsSpan())
        {
            if (value.IsZero || value >= least)
                continue;
            value = T.Zero;
            count++;
        }

        return WideDouble.ScaleB(count, LeastExponent);
    }

    /// <summary>What 2^k steps do.</summary>
    /// <param name="Power">Row i is what they make of the i-th unit vector.</param>
    /// <param name="Integral">The integral of the start vector over them.</param>
    /// <param name="Roundings">The relative error of each entry of the power, apart from the floor.</param>
    /// <param name="Floor">What each of its rows may lack.</param>
    private sealed record Level<T>(DenseMatrix<T> Power, T[] Integral, double Roundings, WideDouble Floor)
        where T : struct, IScalar<T>
    {
        public WideDouble RowError => Bounds.Add(Roundoff.ToBound<T>(Roundings), Floor);

        public Level<T> Doubled(Work work)
        {
            DenseMatrix<T> square = Power.Times(Power, work);
            WideDouble dropped = DropVanishing(square.Entries);
            T[] integral = Vectors.Add(Integral, Power.FromLeft(Integral, work), work);
            return new(square, integral, (2 * Roundings) + Power.Rows + 1, (2.01 * Floor) + dropped);
        }
    }

    private sealed class Problem<T>(
        SparseMatrix<T> matrix, ChainKind kind, Direction direction, Rational rate, Rational duration, Work work)
        where T : struct, IScalar<T>
    {
        /// <summary>Allows for making an entry of the jump matrix, and for adding a term to the series.</summary>
        private const double TermRoundings = 30;

        public Rational Jumps => rate * duration;

        public Stretch<T> Move<TWork>(T[] vector, bool keepsIntegral) where TWork : struct, IScalar<TWork>
        {
            BigInteger steps = kind == ChainKind.Dtmc
                ? duration.Numerator
                : BigInteger.One << (int)Jumps.Floor().GetBitLength();
            Rational step = duration / steps;
            int levels = (int)steps.GetBitLength();
            Admit<TWork>(levels);
            TWork[] point = Vectors.Map(vector, Scalar.Convert<T, TWork>, work);
            var integral = new TWork[vector.Length];
            WideDouble norm = vector.Max().ToWideDouble();
            Level<TWork> level = FirstStep(step, point);
            var entryEffect = new EntryEffect<T>(matrix, kind, direction, step.ToWideDouble(), work);

            // Each bit of the number of steps applies its level.
            for (int bit = 0; ; bit++)
            {
                work.Report("Squaring", (double)bit / levels);
                entryEffect.Observe(level.Power, level.RowError);
                if (!(steps >> bit).IsEven)
                {
                    point = level.Power.FromLeft(point, work);
                    level = level with { Floor = level.Floor + (DropVanishing(point) / norm) };
                    integral = Vectors.Add(level.Integral, level.Power.FromLeft(integral, work), work);
                }

                if (bit == levels - 1)
                    return Finish(point, keepsIntegral ? integral : null, level, entryEffect);
                if (level.Power is DenseMatrix<Rational> exact)
                    ExactWork.Admit(
                        exact.Entries.Length, Math.ScaleB(exact.Entries.Max(ExactWork.Bits), levels - bit), work);
                level = level.Doubled(work);
            }
        }

        private void Admit<TWork>(int levels) where TWork : struct, IScalar<TWork>
        {
            double powers = 3.0 * matrix.StateCount * matrix.StateCount * Scalar.Bytes<TWork>();
            double observations =
                (levels + 4.0) * (matrix.Pattern.EntryCount + matrix.StateCount) * Scalar.Bytes<WideDouble>();
            work.CheckMemory(powers + observations, "Squaring");
            work.Spend(Cost<TWork>(matrix.Pattern, Jumps.ToWideDouble()).ToDouble() * Scalar.Seconds<TWork>());
        }

        /// <summary>In continuous time one step is a Poisson series, long enough to cross the chain.</summary>
        private Level<TWork> FirstStep<TWork>(Rational step, TWork[] start) where TWork : struct, IScalar<TWork>
        {
            int n = start.Length;
            var jumps = JumpMatrix<TWork>.Of(matrix, kind, rate, direction, work);
            int terms = kind == ChainKind.Dtmc
                ? 1
                : n + SeriesTerms(Elementary.BitsOf<TWork>(() => "the Poisson weights of continuous time"));
            CountDistribution count = kind == ChainKind.Dtmc
                ? CountDistribution.Finite(0, 1)
                : CountDistribution.Poisson(rate * step);
            CountTable<TWork> weights = count.Table<TWork>(terms + 2, work);
            PlainJumpSeries<TWork> Sum(TWork[] vector, bool keepsIntegral)
            {
                var series = new PlainJumpSeries<TWork>(jumps, vector, keepsIntegral, work);
                for (int k = 0; k <= terms; k++)
                    series.AddAndJump(weights.Probabilities[k], weights.Tails[k + 1]);
                return series;
            }

            var power = new DenseMatrix<TWork>(n, n);
            work.For(n, n > 16 ? work.Threads : 1, state =>
            {
                TWork[] unit = Indices.Scatter([TWork.One], [state], n);
                Sum(unit, keepsIntegral: false).Point.CopyTo(power.Row(state));
            });
            TWork uniform = TWork.FromRational(rate);
            TWork[] integral = Vectors.Map(Sum(start, keepsIntegral: true).Integral!, value => value / uniform, work);

            double ofSeries = (terms * (jumps.GatherRoundings + TermRoundings)) + weights.Roundings(terms + 1);
            double ofDiagonal = 2 * (matrix.RowRoundings + 4);
            return new(power, integral, ofSeries + ofDiagonal, 1.01 * weights.Tails[terms + 1].ToWideDouble());
        }

        /// <summary>All the levels together err by at most twice what the top one does, and the integral by twice that.</summary>
        private Stretch<T> Finish<TWork>(TWork[] point, TWork[]? integral, Level<TWork> top, EntryEffect<T> entryEffect)
            where TWork : struct, IScalar<TWork>
        {
            WideDouble own = Roundoff.ToBound<TWork>(4 * top.Roundings);
            double inherited = 2 * matrix.RatioRoundings * (Jumps.ToWideDouble() + point.Length).ToDouble();
            double relative = Roundoff.FromBound<T>(own) + inherited + 1;
            WideDouble floor = 2 * top.Floor;
            WideDouble byCounting = Roundoff.ToBound<T>(relative);
            WideDouble byFlows = Bounds.Add(own + T.UnitRoundoff, entryEffect.Bound());
            T[] Narrow(TWork[] vector) => Vectors.Map(vector, Scalar.Convert<TWork, T>, work);
            return new(
                Narrow(point),
                integral is null ? null : Narrow(integral),
                relative,
                floor,
                Bounds.Add(WideDouble.Min(byCounting, byFlows), floor));
        }
    }
}
