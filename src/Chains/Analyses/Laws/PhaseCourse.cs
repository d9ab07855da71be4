using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// A <see cref="PhaseLaw{T}"/> at any time: by uniformisation, whose one sequence of vectors serves all times, or by squaring
/// if that is quicker. The end is one more state, so that both tails are sums of positives. Safe for several threads.
/// </summary>
internal sealed class PhaseCourse<T> where T : struct, IScalar<T>
{
    /// <summary>The longest that one time may take, in predicted seconds.</summary>
    private const double MostSeconds = 600;

    /// <summary>The mean number of jumps in the step that is squared.</summary>
    private static readonly Rational ShortStep = new(1, 64);

    private readonly Work work;
    private readonly int order;
    private readonly Rational rate;
    private readonly SparseBlock<T> jumps;
    private readonly EstimateVector<T> start;
    private readonly EstimateVector<T> exits;
    private readonly EstimateVector<T> remaining;
    private readonly Lazy<MatrixPowers<T>> steps;
    private readonly List<Reading> readings = [];
    private EstimateVector<T> latest;

    /// <param name="law">The law.</param>
    /// <param name="leaving">The rate of leaving each phase.</param>
    /// <param name="remaining">The mean time to the end from each.</param>
    /// <param name="work">The options.</param>
    public PhaseCourse(PhaseLaw<T> law, EstimateVector<T> leaving, EstimateVector<T> remaining, Work work)
    {
        Elementary.BitsOf<T>(() => "a sum of exponentials");
        (order, exits, this.remaining, this.work) = (leaving.Length, law.Exits, remaining, work);
        start = latest = law.Initial.Concat(EstimateVector<T>.Of([law.AtOnce]));

        // The margin keeps the probability of staying from cancelling.
        WideDouble fastest = leaving.Values.Max().ToWideDouble();
        Rational unit = Rational.FromBinary(1, fastest.BinaryExponent - 8);
        rate = unit * ((fastest.ToRational() * 9 / 8 / unit).Floor() + 1);
        T time = T.FromRational(1 / rate);
        var stays = EstimateVector<T>.Of(
            Enumerable.Range(0, order).Select(phase => ((Bounded<T>)rate - leaving[phase]).ToEstimate()));
        IEnumerable<Transition<T>> rates = law.Moves.Entries
            .Concat(stays.Values.Select((stay, phase) => new Transition<T>(phase, phase, stay)))
            .Concat(exits.Values.Select((exit, phase) => new Transition<T>(phase, order, exit)));
        jumps = new(
            order + 1,
            rates.Select(move => new Transition<T>(move.From, move.To, move.Value * time)).Append(new(order, order, T.One)),
            Math.Max(stays.Roundings, leaving.Roundings) + 2);
        steps = new(() =>
        {
            work.CheckMemory(6.0 * order * order * Scalar.Bytes<T>(), "Squaring the phases of a time");
            (DenseMatrix<T> step, double roundings) =
                JumpExponential.Apply(DenseMatrix<T>.Identity(order + 1), jumps, ShortStep, work);
            return new(step, roundings);
        });
    }

    /// <exception cref="LimitExceededException">Both methods would take too long.</exception>
    public TimePoint<T> At(Rational time)
    {
        Rational mean = rate * time;
        double perJump = (jumps.Entries.Count + (3.0 * order) + 30) * Scalar.Seconds<T>();
        double series = (mean.ToDouble() + (15 * Math.Sqrt(mean.ToDouble()))) * perJump;
        double squarings = (mean / ShortStep).Floor().GetBitLength();
        double product = BlockProduct.Seconds<T>(order + 1);
        double squaring = (squarings * product) + ((Math.Sqrt(order) + 20) * Math.Min(order * perJump, 2 * product));
        if (Math.Min(series, squaring) > MostSeconds)
        {
            throw new LimitExceededException(
                $"The law of a time with {Limits.Roughly(order)} phases would take too long so far out. Ask for a shorter time.");
        }

        Reading reading = series <= squaring ? BySeries(mean) : BySquaring(mean);
        return new(reading.Ended, reading.Left, reading.Density, () => reading.Excess);
    }

    private Reading Read(EstimateVector<T> state)
    {
        EstimateVector<T> left = state[..order];
        return new(state[order], left.Sum(), left.Dot(exits), left.Dot(remaining));
    }

    private Reading BySquaring(Rational mean)
    {
        BigInteger whole = (mean / ShortStep).Floor();
        (DenseMatrix<T> row, double roundings) = JumpExponential.Apply(
            DenseMatrix<T>.Of(1, order + 1, (_, phase) => start.Values[phase]), jumps, mean - (whole * ShortStep), work);
        return Read(steps.Value.Apply(new(row.Entries, start.Roundings + roundings), whole, work));
    }

    /// <summary>What is left never grows, so with the Poisson tail it bounds all that the sums leave out.</summary>
    private Reading BySeries(Rational mean)
    {
        var poisson = new PoissonTerms<T>(mean);
        WideDouble fastestExit = exits.Values.Max().ToWideDouble();
        WideDouble longest = remaining.Values.Max().ToWideDouble();
        T weight = poisson.First;
        Reading sum = default;
        for (int k = 0; ; weight = poisson.Next(weight, k++))
        {
            work.Tick<T>(k);
            Reading after = After(k);
            sum = sum.Plus(after, new(weight, poisson.TermRoundings(k)));
            WideDouble beyond = 2 * poisson.Beyond(k, weight) / T.UnitRoundoff;
            WideDouble left = beyond * after.Left.Value.ToWideDouble();
            bool IsCovered(WideDouble rest, Estimate<T> value) => rest <= value.Value.ToWideDouble();
            if (IsCovered(beyond * (after.Left + after.Ended).Value.ToWideDouble(), sum.Ended) && IsCovered(left, sum.Left)
                && IsCovered(left * fastestExit, sum.Density) && IsCovered(left * longest, sum.Excess))
                return sum.Plus(default, default);
        }
    }

    private Reading After(int jumpCount)
    {
        lock (readings)
        {
            while (readings.Count <= jumpCount)
            {
                work.Check();
                work.Spend(jumps.Entries.Count * Scalar.Seconds<T>());
                EstimateVector<T> next = readings.Count == 0 ? start : jumps.FromLeft(latest, work);
                readings.Add(Read(next));
                latest = next;
            }

            return readings[jumpCount];
        }
    }

    private readonly record struct Reading(Estimate<T> Ended, Estimate<T> Left, Estimate<T> Density, Estimate<T> Excess)
    {
        /// <summary>Costs each sum a rounding, even if nothing is added.</summary>
        public Reading Plus(Reading other, Estimate<T> weight)
        {
            Estimate<T> Sum(Estimate<T> sum, Estimate<T> term) => (sum + (term * weight)).Plus(1);
            return new(Sum(Ended, other.Ended), Sum(Left, other.Left), Sum(Density, other.Density), Sum(Excess, other.Excess));
        }
    }
}
