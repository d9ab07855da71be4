using System.Collections.Concurrent;

namespace MarkovSolver.Models;

/// <summary>
/// Reads each number of a queue from as many bits as it needs, if doubles are asked for; else from the scalar itself.
/// </summary>
internal sealed class QueueLadder<T> where T : struct, IScalar<T>
{
    private readonly QueueView<T>? direct;
    private readonly DoubleLadder<QueueView<T>>? ladder;

    public QueueLadder(QueueSpec queue, QueueFamily family, Work work)
    {
        if (typeof(T) == typeof(WideDouble))
            ladder = new(rung => new Rung(queue, family, rung), work, isFinite: family.HasChain);
        else
            direct = new Rung(queue, family, work).Run<T>();
    }

    public TResult Read<TResult>(Func<QueueView<T>, TResult> read, Func<TResult, WideDouble> bound) =>
        ladder is null ? read(direct!) : ladder.Best(read, bound);

    public Estimate<T> Read(Func<QueueView<T>, Estimate<T>> read) => Read(read, estimate => estimate.RelativeErrorBound);

    public Estimate<T> ReadBounded(Func<QueueView<T>, Bounded<T>> read) => Read(view => read(view).ToEstimate());

    /// <summary>The law of the wait, or of the stay.</summary>
    /// <param name="isWait">Which.</param>
    /// <param name="isForMeasures">Whether a time that is out of reach only leaves out its measures.</param>
    public TimeDistribution<T> Law(bool isWait, bool isForMeasures = false) => new LadderLaw(this, isWait, isForMeasures);

    private sealed class Rung(QueueSpec queue, QueueFamily family, Work work) : IScalarComputation<QueueView<T>>
    {
        public QueueView<T> Run<TWork>() where TWork : struct, IScalar<TWork> =>
            new QueueView<TWork, T>(queue, family.Solve<TWork>(work));
    }

    private sealed class LadderLaw(QueueLadder<T> ladder, bool isWait, bool isForMeasures) : TimeDistribution<T>
    {
        public override Estimate<T> Mean =>
            ladder.ReadBounded(view => view.Measure(isWait ? ModelMeasure.Wait : ModelMeasure.Sojourn));

        internal override Estimate<T>? KnownQuantile(Rational probability) =>
            WithinReach(() => ladder.Read(view => view.Quantile(isWait, probability)));

        /// <summary>Past the scalar's range, the tail at a far shorter time still proves that all but nothing is over.</summary>
        internal override TimePoint<T> At(Rational time) => WithinReach(() =>
        {
            try
            {
                return Best(time);
            }
            catch (LimitExceededException) when (time > 1e6 * Mean.Value.ToRational())
            {
                Bounded<T> earlier = Best(1e6 * Mean.Value.ToRational()).Above;
                var left = new Bounded<T>(T.Zero, Bounds.Add(earlier.Size, earlier.AbsoluteErrorBound));
                return FormulaLaw<T>.Point(Rational.One - left, left, Bounded<T>.Unknown, () => Bounded<T>.Unknown);
            }
        });

        private TResult WithinReach<TResult>(Func<TResult> compute)
        {
            try
            {
                return compute();
            }
            catch (Exception fault) when (isForMeasures && fault is LimitExceededException or AccuracyException)
            {
                throw new OutOfReachException(char.ToLowerInvariant(fault.Message[0]) + fault.Message[1..].TrimEnd('.'));
            }
        }

        private TimePoint<T> Best(Rational time)
        {
            ConcurrentDictionary<QueueView<T>, TimePoint<T>> points = [];
            TimePoint<T> In(QueueView<T> view) => points.GetOrAdd(view, _ => view.At(isWait, time));
            TimePoint<T> best = ladder.Read(In, point => Vanishing.Covers(point.Above) ? 0 : Worst(point));
            return best with { MeanExcess = () => ladder.Read(view => In(view).MeanExcess()) };
        }

        /// <summary>A density that is not known at all does not hide what is known of the tails.</summary>
        private static WideDouble Worst(TimePoint<T> point) =>
            new[] { point.Cdf, point.Survival, point.Density }.Select(value => WideDouble.Min(value.RelativeErrorBound, 1))
                .Aggregate((sum, bound) => sum + bound);
    }
}
