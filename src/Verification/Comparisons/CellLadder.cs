namespace MarkovSolver.Verification;

/// <summary>Evaluates the numbers of one point: doubles in as many bits as they need, and any other scalar in itself.</summary>
internal static class CellLadder
{
    /// <summary>The relative bound that is enough for a value, and for its difference from the truth.</summary>
    public const double ValueGoal = 1e-13, ErrorGoal = 1e-9;

    private static readonly int[] Bits = [256, 512, 1024, 2048];

    /// <param name="number">The formula.</param>
    /// <param name="goal">The relative bound that is enough.</param>
    /// <param name="work">For cancellation.</param>
    /// <param name="mayBeZero">Whether a number that stays unlike any but zero for 70 digits is left at that.</param>
    public static Bounded<T> Evaluate<T>(Real number, double goal, Work work, bool mayBeZero = false) where T : struct, IScalar<T>
    {
        Bounded<T> best = number.Evaluate<T>(work.Cancellation);
        if (typeof(T) != typeof(WideDouble))
            return best;
        var rung = new Rung<T>(number, work);
        IEnumerable<Func<Bounded<T>>> rungs = Bits.Select(bits => (Func<Bounded<T>>)(() => PrecisionLadder.Run(bits, rung)));
        foreach ((int step, Func<Bounded<T>> run) in rungs.Prepend(rung.Run<Rational>).Prepend(rung.Run<WidePair>).Index())
        {
            if (best.RelativeErrorBound <= goal || best.IsExact
                || (mayBeZero && step > 2 && best.AbsoluteErrorBound.IsFinite && best.Compare(default) is null))
                break;
            try
            {
                Bounded<T> next = run();
                best = next.AbsoluteErrorBound <= best.AbsoluteErrorBound ? next : best;
            }
            catch (Exception fault)
                when (fault is IrrationalResultException or AccuracyException or NotRefinableException or LimitExceededException)
            {
                // The best so far stands, with its bound.
            }
        }

        return best;
    }

    private sealed class Rung<T>(Real number, Work work) : IScalarComputation<Bounded<T>> where T : struct, IScalar<T>
    {
        public Bounded<T> Run<TWork>() where TWork : struct, IScalar<TWork> =>
            number.Evaluate<TWork>(work.Cancellation).In<T>();
    }
}
