namespace MarkovSolver.Chains;

/// <summary>
/// A stationary mean g = π·r with its derivatives. Raising the rate from i to j changes it at the rate π(i) (h(j) − h(i)), where h is what
/// r − g gathers on the way to a fixed state. In a DTMC the probability is taken from staying at i. Immutable.
/// </summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Sensitivity<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    /// <summary>The fixed state must be visited often, or h would be a difference of huge numbers.</summary>
    private const double LeastShare = 0.01;

    private readonly StateSpace<TState> states;
    private readonly T[] probabilities;
    private readonly T[] bias;
    private readonly WideDouble[] biasSize;
    private readonly WideDouble relativeError;

    internal Sensitivity(StateSpace<TState> states, SparseMatrix<T> matrix, ChainKind kind, T[] reward, Work work)
    {
        this.states = states;
        var classes = StrongComponents.Of(matrix.Pattern, work);
        if (classes.Closed(matrix.Pattern) is not [int closed])
            throw new InvalidChainException("The chain has several closed classes, so its stationary measures depend on where it starts and have no derivatives. Study one class at a time.");

        // The factors that give the times to the fixed state also give the stationary distribution: the time spent between two visits to it.
        for (int pinned = classes.Members(closed)[0]; ;)
        {
            using var hitting = new Hitting<T>(matrix, kind, Indices.Scatter([true], [pinned], matrix.StateCount), null, work);
            Solution<T> cycle = hitting.TimeSpent(Indices.Scatter(matrix.RowValues(pinned).ToArray(), matrix.Pattern.Row(pinned).ToArray(), matrix.StateCount));
            cycle.Values[pinned] = T.One;
            T most = cycle.Values.Max();
            if (most.ToWideDouble() * LeastShare > 1 && !Scalar.IsExact<T>())
            {
                pinned = Array.IndexOf(cycle.Values, most);
                continue;
            }

            Solution<T> steady = Solution<T>.Normalized(cycle.Values, cycle.Provenance, work);
            (probabilities, Method) = (steady.Values, steady.Provenance.Method);
            Value = Summation<T>.Of([.. probabilities.Zip(reward, (probability, rate) => probability * rate)]);
            WideDouble meanSize = Summation<T>.Of([.. probabilities.Zip(reward, (probability, rate) => probability * Scalar.Abs(rate))]).ToWideDouble();
            Solution<T> time = hitting.TimeToEnd(), gathered = Solution<T>.BySign(reward, hitting.Reward), size = hitting.Reward([.. reward.Select(Scalar.Abs)]);
            bias = [.. gathered.Values.Zip(time.Values, (sum, duration) => sum - (Value * duration))];
            biasSize = [.. size.Values.Zip(time.Values, (sum, duration) => sum.ToWideDouble() + (meanSize * duration.ToWideDouble()))];
            relativeError = Roundoff.ToBound<T>((2 * steady.Provenance.Roundings) + Math.Max(time.Provenance.Roundings, size.Provenance.Roundings) + 50);
            ValueErrorBound = Bounds.Times(relativeError, meanSize);
            return;
        }
    }

    /// <summary>The stationary mean.</summary>
    public T Value { get; }

    /// <summary>The method that did most of the work.</summary>
    public SolverMethod Method { get; }

    /// <summary>A proven bound on the absolute error of <see cref="Value"/>.</summary>
    public WideDouble ValueErrorBound { get; }

    /// <summary>The derivative of the mean with respect to the rate between two states, which may now be zero.</summary>
    public T Derivative(TState from, TState to) => DerivativeAt(states.Require(from), states.Require(to));

    /// <summary>A proven bound on the error of that derivative.</summary>
    public WideDouble AbsoluteErrorBound(TState from, TState to) => ErrorAt(states.Require(from), states.Require(to));

    internal T DerivativeAt(int from, int to) => probabilities[from] * (bias[to] - bias[from]);

    internal WideDouble ErrorAt(int from, int to) => from == to ? 0 : Bounds.Times(relativeError, probabilities[from].ToWideDouble() * (biasSize[from] + biasSize[to]));
}
