namespace MarkovSolver.Chains;

/// <summary>
/// The stationary distribution of an <see cref="InfiniteChain{TState, T}"/>. The head's states come first, then the tail's in
/// order. Immutable.
/// </summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class InfiniteDistribution<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private const int MaxDegree = 8;
    private const int MaxSummedDepth = 100_000_000;

    private readonly StateDistribution<TState, T> head;
    private readonly int anchor;
    private readonly Rational ratio;
    private readonly Func<long, TState> tailState;
    private readonly T headMass;
    private readonly T anchorProbability;

    internal InfiniteDistribution(StateDistribution<TState, T> head, int anchor, Rational ratio, Func<long, TState> tailState)
    {
        this.head = head;
        this.anchor = anchor;
        this.ratio = ratio;
        this.tailState = tailState;
        headMass = T.One / (T.One + (head.Values[anchor] * T.FromRational(ratio / (1 - ratio))));
        anchorProbability = head.Values[anchor] * headMass;

        // The head's error enters once more through the normaliser; the constant covers a power and a short sum.
        Provenance own = head.Provenance.Plus(head.Provenance.Roundings) with
        {
            Reason = head.Reason + " The tail is geometric and is summed exactly.",
            AbsoluteError = head.Provenance.AbsoluteError * (2 / (1 - ratio)).ToWideDouble(),
        };
        Provenance = own.Then(Elementary.Roundings + Summation<T>.Roundings(MaxSummedDepth) + 16);
    }

    /// <summary>The number of states in the head.</summary>
    public int HeadCount => head.Values.Length;

    /// <summary>The method that solved the head.</summary>
    public SolverMethod Method => Provenance.Method;

    /// <summary>Why that method was chosen, in a sentence or two.</summary>
    public string Reason => Provenance.Reason;

    /// <inheritdoc cref="StateDistribution{TState, T}.RelativeErrorBound"/>
    public WideDouble RelativeErrorBound => Roundoff.ToBound<T>(Provenance.Roundings);

    /// <summary>The probability of being in the tail.</summary>
    public T TailProbability => Beyond(0);

    internal Provenance Provenance { get; }

    internal Rational Ratio => ratio;

    /// <summary>The head's probabilities are these times <see cref="HeadMass"/>.</summary>
    internal T[] HeadShares => head.Values;

    internal T HeadMass => headMass;

    /// <summary>The mean number of steps into the tail, given that the chain is in it. The same holds beyond any depth.</summary>
    internal Rational MeanDepth => 1 / (1 - ratio);

    /// <summary>The state with this index.</summary>
    public TState StateAt(long index) => index < HeadCount ? head.States[checked((int)index)] : tailState(index - HeadCount + 1);

    /// <summary>The probability of the state with this index.</summary>
    public T ProbabilityAt(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        return index < HeadCount
            ? head.Values[index] * headMass
            : anchorProbability * Elementary.Pow<T>(ratio, index - HeadCount + 1);
    }

    /// <summary>
    /// The probability of any set of states. The tail is summed until what remains of it cannot change the result.
    /// </summary>
    /// <exception cref="AccuracyException">
    /// That takes over 100 million states, or the scalar is exact. Use <see cref="Expect"/> of an indicator with degree 0.
    /// </exception>
    public T Probability(Func<TState, bool> predicate)
    {
        const int Block = 64;
        var sum = default(Summation<T>);
        sum.Add(head.Probability(predicate) * headMass);
        T[] powers = [.. Enumerable.Range(1, Block).Select(k => Elementary.Pow<T>(ratio, k))];
        for (long depth = 0; depth < MaxSummedDepth && !T.UnitRoundoff.IsZero; depth += Block)
        {
            T start = anchorProbability * Elementary.Pow<T>(ratio, depth);
            if (start.ToWideDouble() * MeanDepth.ToWideDouble() <= sum.Total.ToWideDouble() * T.UnitRoundoff)
                return sum.Total;
            for (int k = 0; k < Block; k++)
            {
                if (predicate(tailState(depth + k + 1)))
                    sum.Add(start * powers[k]);
            }
        }

        throw new AccuracyException(
            "The sum over the tail does not settle. "
            + "If the set holds all of the tail or none of it, use Expect of its indicator, with degree 0.");
    }

    /// <summary>
    /// The mean of a function that is a polynomial along the tail, summed in closed form from its Newton differences.
    /// </summary>
    /// <param name="reward">
    /// The function. The error bound holds if its differences along the tail are exact and not negative, as those of a count or
    /// its powers are. <see cref="Mean"/> gives a bound for any other.
    /// </param>
    /// <param name="degree">Its degree along the tail, from 0 to 8.</param>
    /// <exception cref="ArgumentException">The function is seen not to be such a polynomial, at depths up to 2^20.</exception>
    public T Expect(Func<TState, T> reward, int degree = 1) =>
        (head.Expect(reward) * headMass) + (anchorProbability * TailSum(reward, degree, tolerance: 1e-9));

    /// <summary>The same for an exact function of either sign, with its bound.</summary>
    /// <inheritdoc cref="Expect" path="/exception"/>
    public Bounded<T> Mean(Func<TState, Rational> reward, int degree = 1)
    {
        // The whole tail is charged to its anchor, in fractions, which leaves a mean over the head.
        Rational[] rates = [.. head.States.Select(reward)];
        rates[anchor] += TailSum(reward, degree, tolerance: 0);
        Bounded<T> total = Rational.One + (head.At(anchor) * (ratio / (1 - ratio)));
        return head.Mean(rates) / total;
    }

    /// <summary>The probability of lying more than so many steps into the tail.</summary>
    internal T Beyond(long depth) => anchorProbability * Elementary.Pow<T>(ratio, depth + 1) * T.FromRational(MeanDepth);

    /// <summary>Newton's formula, and the sum of its terms' sizes.</summary>
    private static (TValue Value, WideDouble Size) Extrapolate<TValue>(TValue[] differences, long depth)
        where TValue : struct, IScalar<TValue>
    {
        TValue value = TValue.Zero;
        TValue binomial = TValue.One;
        WideDouble size = 0;
        for (int order = 0; order < differences.Length; order++)
        {
            TValue term = differences[order] * binomial;
            value += term;
            size += WideDouble.Abs(term.ToWideDouble());
            binomial = binomial * (depth - 1 - order) / (order + 1);
        }

        return (value, size);
    }

    /// <summary>Σ r^k f(k) over the depths k ≥ 1, by Σ r^k C(k − 1, j) = (r / (1 − r))^(j + 1).</summary>
    private TValue TailSum<TValue>(Func<TState, TValue> reward, int degree, double tolerance)
        where TValue : struct, IScalar<TValue>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(degree, MaxDegree);
        TValue[] differences = [.. Enumerable.Range(1, degree + 1).Select(depth => reward(tailState(depth)))];
        for (int order = 1; order <= degree; order++)
        {
            for (int i = degree; i >= order; i--)
                differences[i] -= differences[i - 1];
        }

        for (long depth = degree + 2; depth <= 1 << 20; depth = depth < 8 ? depth + 1 : (2 * depth) + 1)
        {
            (TValue predicted, WideDouble size) = Extrapolate(differences, depth);
            if (Scalar.Abs(reward(tailState(depth)) - predicted).ToWideDouble() > size * tolerance)
            {
                throw new ArgumentException(
                    $"Along the tail the function is not a polynomial of degree {degree}. "
                    + "Raise the degree, or start the tail later.",
                    nameof(reward));
            }
        }

        Rational odds = ratio / (1 - ratio);
        TValue sum = TValue.Zero;
        for (int order = 0; order <= degree; order++)
            sum += differences[order] * TValue.FromRational(Rational.Pow(odds, order + 1));
        return sum;
    }
}
