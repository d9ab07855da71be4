namespace MarkovSolver.Models;

/// <summary>
/// The far tail of the time through a chain with no cycles. With h(i) the mean of e^(aX) from state i, the rates q(i, j)
/// h(j)/h(i)
/// make a chain that leaves each state more slowly by a, and P(in j at t) is e^(−at) h(start)/h(j) times the same in that chain.
/// For the a at which its mean time is t, what was rare is ordinary there.
/// </summary>
internal sealed class TiltedTail<T> where T : struct, IScalar<T>
{
    /// <summary>What one state adds to a mean, for its two rates and their sum, the slowed exit rate and the quotient.</summary>
    private const double StepRoundings = 8;

    /// <summary>The jumps over which a noisy sum is looked back.</summary>
    private const int LastJumps = 500;

    private readonly SparseMatrix<T> rates;
    private readonly Rational[] exitRates;
    private readonly int[] order;
    private readonly T[] initial;
    private readonly double initialRoundings;
    private readonly Work work;
    private readonly Rational slowest;

    /// <param name="rates">
    /// Each within a rounding, and at most two from a state. State 0 is the end, and its row is ignored.
    /// </param>
    /// <param name="exitRates">Their exact sums.</param>
    /// <param name="order">The other states, each after those that it leads to.</param>
    /// <param name="initial">The start.</param>
    /// <param name="initialRoundings">Its error.</param>
    /// <param name="work">The options.</param>
    public TiltedTail(
        SparseMatrix<T> rates, Rational[] exitRates, int[] order, T[] initial, double initialRoundings, Work work)
    {
        this.rates = rates;
        this.exitRates = exitRates;
        this.order = order;
        this.initial = initial;
        this.initialRoundings = initialRoundings;
        this.work = work;
        slowest = exitRates.Skip(1).Min();
    }

    /// <summary>A sum with more roundings than these is worth a second way.</summary>
    public static double NoisyRoundings => typeof(T) == typeof(WideDouble) ? 1e7 : 1e14;

    /// <summary>The tilt for a time; null unless Chernoff's bound shows that at most this share is left then.</summary>
    public Rational? TiltFor(Rational time, WideDouble share)
    {
        // The tilted mean is about inversely proportional to the slowest rate that is left.
        Rational left = Scalar.Min(1 / time, slowest);
        for (int round = 0; round < 4; round++)
        {
            T[] growth = Means(slowest - left, atEnd: T.One, _ => T.Zero);
            T[] weighted = Means(slowest - left, atEnd: T.Zero, state => growth[state]);
            WideDouble mean = (FromStart(weighted) / FromStart(growth)).ToWideDouble();
            left = Scalar.Min((left.ToWideDouble() * mean / time.ToWideDouble()).ToRational(), slowest);
        }

        Rational tilt = slowest - left;
        double logGrowth = Overflow.Log(FromStart(Means(tilt, atEnd: T.One, _ => T.Zero)).ToWideDouble());
        return logGrowth - (tilt * time).ToDouble() < Overflow.Log(share) ? tilt : (Rational?)null;
    }

    /// <summary>The survival, the density and the mean excess, each over e^(−tilt · time).</summary>
    public (Estimate<T> Survival, Estimate<T> Density, Estimate<T> Excess) Scaled(Rational time, Rational tilt)
    {
        T[] growth = Means(tilt, atEnd: T.One, _ => T.Zero);
        T[] toGo = Means(tilt: 0, atEnd: T.Zero, _ => T.One);
        T total = FromStart(growth);
        T[] Weights(Func<int, T> weight) =>
            Vectors.Tabulate(growth.Length, state => state == 0 ? T.Zero : weight(state) * total / growth[state], work);
        T[] survival = Weights(_ => T.One);
        T[] density = Weights(state => rates.Flow(state, next => next == 0 ? T.One : T.Zero));
        T[] excess = Weights(state => toGo[state]);

        T[] start = Vectors.Tabulate(growth.Length, state => initial[state] * growth[state] / total, work);
        SparseMatrix<T> tilted = Tilted(growth);
        using var forward =
            new Trajectory<T>(tilted, ChainKind.Ctmc, Direction.Forward, start, keepsIntegral: false, work)
            {
                Focus = [survival, density],
            };
        Solution<T> now = forward.At(time).Point;

        // Each row of the tilted chain misses its exact sum by a step's roundings, and a run meets each state once at most.
        // The time to go has as many again.
        double roundings = initialRoundings + (2 * StepRoundings * growth.Length);
        Rational last = Scalar.Min(LastJumps / exitRates.Skip(1).Max(), time / 2);
        var earlier = new Lazy<Solution<T>>(() => forward.At(time - last).Point);
        Estimate<T> Read(T[] weights)
        {
            Estimate<T> direct = now.Weigh(weights).ToEstimate();
            Estimate<T> second =
                direct.Roundings < NoisyRoundings ? direct : LookBack(tilted, weights, earlier.Value, last);
            return (second.Roundings < direct.Roundings ? second : direct).Plus(roundings);
        }

        return (Read(survival), Read(density), Read(excess));
    }

    /// <summary>
    /// States that are left at once have large weights, and tiny shares that drown in the errors of the others.
    /// Seen from a little earlier, the same sum comes from the states that hold the mass.
    /// </summary>
    private Estimate<T> LookBack(SparseMatrix<T> tilted, T[] weights, Solution<T> earlier, Rational last)
    {
        using var backward =
            new Trajectory<T>(tilted, ChainKind.Ctmc, Direction.Backward, weights, keepsIntegral: false, work);
        Solution<T> ahead = backward.At(last).Point;
        Bounded<T> sum = default;
        for (int state = 1; state < weights.Length; state++)
            sum += earlier.At(state) * ahead.At(state);
        return sum.ToEstimate();
    }

    private T FromStart(T[] values) =>
        Summation<T>.Of(Vectors.Tabulate(values.Length, state => initial[state] * values[state], work));

    /// <summary>Solves (exit rate − tilt) x(i) = source(i) + Σ q(i, j) x(j), from the end backwards.</summary>
    private T[] Means(Rational tilt, T atEnd, Func<int, T> source)
    {
        work.Spend(10.0 * order.Length * Scalar.Seconds<T>());
        Dictionary<Rational, T> slowed =
            exitRates.Distinct().ToDictionary(rate => rate, rate => T.FromRational(rate - tilt));
        var means = new T[exitRates.Length];
        means[0] = atEnd;
        foreach (int state in order)
        {
            work.Check();
            means[state] = (source(state) + rates.Flow(state, next => means[next])) / slowed[exitRates[state]];
        }

        return means;
    }

    private SparseMatrix<T> Tilted(T[] growth)
    {
        var tilted = new SparseMatrixBuilder<T>(StepRoundings + 3, rates.Pattern.EntryCount, work);
        tilted.EndRow();
        for (int state = 1; state < growth.Length; state++)
        {
            for (int entry = rates.Pattern.RowStart[state]; entry < rates.Pattern.RowStart[state + 1]; entry++)
            {
                int next = rates.Pattern.Columns[entry];
                tilted.Add(next, rates.Values[entry] * growth[next] / growth[state]);
            }

            tilted.EndRow();
        }

        return tilted.Build();
    }
}
