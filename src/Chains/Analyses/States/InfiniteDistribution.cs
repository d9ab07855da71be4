namespace MarkovSolver.Chains;

/// <summary>The stationary distribution of an <see cref="InfiniteChain{TState, T}"/>. The head's states come first, then the tail's in order. Immutable.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class InfiniteDistribution<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private const int MaxDegree = 8;
    private const int MaxSummedDepth = 100_000_000;

    private readonly StateDistribution<TState, T> head;
    private readonly Rational ratio;
    private readonly Func<long, TState> tailState;
    private readonly T headMass;
    private readonly T anchorProbability;

    internal InfiniteDistribution(StateDistribution<TState, T> head, int anchor, Rational ratio, Func<long, TState> tailState)
    {
        this.head = head;
        this.ratio = ratio;
        this.tailState = tailState;
        headMass = T.One / (T.One + (head.Values[anchor] * T.FromRational(ratio / (1 - ratio))));
        anchorProbability = head.Values[anchor] * headMass;

        // The head's error enters once more through the normaliser; the constant covers a power and a short sum.
        Provenance = head.Provenance.Plus(head.Provenance.Roundings + Elementary.Roundings + Summation<T>.Roundings(MaxSummedDepth) + 16) with
        {
            Reason = head.Reason + " The tail is geometric and is summed exactly.",
            AbsoluteError = head.Provenance.AbsoluteError * (2 / (1 - ratio)).ToWideDouble(),
        };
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
        return index < HeadCount ? head.Values[index] * headMass : anchorProbability * Elementary.Pow<T>(ratio, index - HeadCount + 1);
    }

    /// <summary>The probability of any set of states. The tail is summed until what remains of it cannot change the result.</summary>
    /// <exception cref="AccuracyException">That takes over 100 million states, or the scalar is exact. Use <see cref="Expect"/> of an indicator with degree 0.</exception>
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

        throw new AccuracyException("The sum over the tail does not settle. If the set holds all of the tail or none of it, use Expect of its indicator, with degree 0.");
    }

    /// <summary>The mean of a function that is a polynomial along the tail, summed in closed form from its Newton differences.</summary>
    /// <param name="reward">The function. The error bound holds if its differences along the tail are exact and not negative, as those of a count or its powers are.</param>
    /// <param name="degree">Its degree along the tail, from 0 to 8.</param>
    /// <exception cref="ArgumentException">The function is seen not to be such a polynomial, at depths up to 2^20.</exception>
    public T Expect(Func<TState, T> reward, int degree = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(degree, MaxDegree);
        T inHead = head.Expect(reward) * headMass;
        T[] differences = [.. Enumerable.Range(1, degree + 1).Select(depth => reward(tailState(depth)))];
        for (int order = 1; order <= degree; order++)
        {
            for (int i = degree; i >= order; i--)
                differences[i] -= differences[i - 1];
        }

        for (long depth = degree + 2; depth <= 1 << 20; depth = depth < 8 ? depth + 1 : (2 * depth) + 1)
            RequirePolynomial(reward(tailState(depth)), differences, depth, nameof(reward));

        // Σ r^k C(k − 1, j) = (r / (1 − r))^(j + 1), over k ≥ 1.
        Rational odds = ratio / (1 - ratio);
        T inTail = T.Zero;
        for (int order = 0; order <= degree; order++)
            inTail += differences[order] * T.FromRational(Rational.Pow(odds, order + 1));
        return inHead + (anchorProbability * inTail);
    }

    /// <summary>The probability of lying more than so many steps into the tail.</summary>
    internal T Beyond(long depth) => anchorProbability * Elementary.Pow<T>(ratio, depth + 1) * T.FromRational(MeanDepth);

    private static void RequirePolynomial(T actual, T[] differences, long depth, string parameter)
    {
        (WideDouble predicted, WideDouble size, WideDouble binomial) = (0, 0, 1);
        for (int order = 0; order < differences.Length; order++)
        {
            predicted += differences[order].ToWideDouble() * binomial;
            size += WideDouble.Abs(differences[order].ToWideDouble()) * binomial;
            binomial = binomial * (depth - 1 - order) / (order + 1);
        }

        if (WideDouble.Abs(actual.ToWideDouble() - predicted) > size * 1e-9)
            throw new ArgumentException($"Along the tail the function is not a polynomial of degree {differences.Length - 1}. Raise the degree, or start the tail later.", parameter);
    }
}
