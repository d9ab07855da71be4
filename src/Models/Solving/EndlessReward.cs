namespace MarkovSolver.Models;

/// <summary>
/// A reward rate for every state of an <see cref="EndlessModel"/>: a list that goes on as a polynomial. Immutable.
/// </summary>
/// <example>
/// <code>
/// var jobs = new EndlessReward([0, 1], degree: 1);            // 0, 1, 2, 3, …
/// var waiting = new EndlessReward([0, 0, 1], degree: 1);      // 0, 0, 1, 2, …
/// </code>
/// </example>
public sealed class EndlessReward
{
    private readonly Rational[] rates;

    /// <summary>Newton's differences at the first of the rates that fix the polynomial.</summary>
    private readonly Rational[] differences;

    /// <summary>The rates of the first states, continued by the polynomial through the last degree + 1 of them.</summary>
    /// <exception cref="ArgumentException">A rate is infinite, or there are too few for the degree.</exception>
    /// <exception cref="ArgumentOutOfRangeException">The degree is negative.</exception>
    public EndlessReward(IEnumerable<Rational> rates, int degree)
    {
        ArgumentNullException.ThrowIfNull(rates);
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        if (rates is ExactVector { Slack.IsZero: false })
            throw new ArgumentException("The rates must be exact fractions.", nameof(rates));
        this.rates = [.. rates];
        if (this.rates.Length <= degree || !Array.TrueForAll(this.rates, rate => rate.IsFinite))
            throw new ArgumentException("The rates must be finite, and one more than the degree at least.", nameof(rates));
        differences = this.rates[^(degree + 1)..];
        for (int order = 1; order <= degree; order++)
        {
            for (int index = degree; index >= order; index--)
                differences[index] -= differences[index - 1];
        }
    }

    internal int Count => rates.Length;

    internal int Degree => differences.Length - 1;

    /// <summary>The rates on a folded chain that keeps so many states.</summary>
    internal FoldedReward Fold<T>(EndlessModel queue, int stateCount, Work work)
        where T : struct, IScalar<T>
    {
        work.CheckMemory(stateCount * 2 * Scalar.Bytes<Rational>(), "The rewards");
        var folded = new Rational[stateCount + 2];
        rates.CopyTo(folded, 0);
        Rational[] moving = [.. differences];
        for (int state = rates.Length - differences.Length; state < stateCount; state++)
        {
            work.Check();
            folded[state] = moving[0];
            for (int order = 1; order < moving.Length; order++)
                moving[order - 1] += moving[order];
        }

        // The depth in the rest stays below a geometric one, for which the mean of C(depth, k) is below 1 / (1 − ρ)^k.
        TailSums rest = queue.Beyond<T>(stateCount, moving.Length - 1, work);
        Rational ofStay = 0;
        Rational size = 0;
        Rational beyond = 0;
        for (int order = 0; order < moving.Length; order++)
        {
            ofStay += moving[order] * rest.Moments[order];
            size += Rational.Abs(moving[order]) * rest.Moments[order];
            beyond += Rational.Abs(moving[order]) / Rational.Pow(1 - queue.Load, order);
        }

        WideDouble slack =
            Bounds.Relative(Bounds.Times(rest.RelativeError, size.ToWideDouble()), ofStay.ToWideDouble());
        WideDouble largest = folded.Max(rate => WideDouble.Abs(rate.ToWideDouble()));
        var whole = new StateSpace<Rational>(folded.Length, state => state == stateCount ? ofStay : folded[state]);
        return new(new(whole) { Slack = slack }, new(folded), Bounds.Add(2 * largest, beyond.ToWideDouble()));
    }
}

/// <summary>A reward on a folded chain.</summary>
/// <param name="Whole">The rates with which a whole stay in the rest earns what a true one does, on average.</param>
/// <param name="Cut">Those with which the rest earns nothing, for a time by which it is hardly ever reached.</param>
/// <param name="MostLost">
/// Bounds the difference of that from the true mean rate, among the runs that have reached the rest.
/// </param>
internal sealed record FoldedReward(ExactVector Whole, ExactVector Cut, WideDouble MostLost);
