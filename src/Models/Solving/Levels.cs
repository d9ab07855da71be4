using System.Runtime.CompilerServices;

namespace MarkovSolver.Models;

/// <summary>
/// A distribution on 0, 1, 2, …, finite or with a geometric tail, and the sums of positives that measures are made of.
/// </summary>
internal sealed class Levels<T> where T : struct, IScalar<T>
{
    public const long Unbounded = long.MaxValue;

    /// <summary>The products that solving and summing take for each state, which a repeat in more bits is charged for.</summary>
    private const double LineProducts = 12, SkipFreeProducts = 100;

    private readonly T[] shares;
    private readonly InfiniteDistribution<long, T>? infinite;
    private readonly Work work;

    private Levels(T[] shares, InfiniteDistribution<long, T>? infinite, Provenance provenance, Work work)
    {
        this.shares = shares;
        this.infinite = infinite;
        this.work = work;

        // The count covers any sum over the states, with a weight on each and a tail added.
        Provenance = provenance.Plus(Summation<T>.Roundings(shares.Length) + 6);
    }

    public Provenance Provenance { get; }

    /// <summary>The number of levels.</summary>
    public long End => infinite is null ? shares.Length : Unbounded;

    public StateTable<T> Table => new(infinite is null ? shares.Length : null, Provenance, At)
    {
        HeadCount = shares.Length,
        Likeliest = Likeliest,
    };

    public static Levels<T> Of(MarkovChain<int, T> chain, Work work)
    {
        Charge(chain, work);
        Solution<T> solution = StationarySolver.Solve(chain.Matrix, work);
        return new(solution.Values, null, solution.Provenance, work);
    }

    /// <summary>Of a chain whose last state has a tail with these rates.</summary>
    public static Levels<T> Of(MarkovChain<int, T> head, Rational up, Rational down, Work work)
    {
        Charge(head, work);
        int last = head.StateCount - 1;
        var chain = new InfiniteChain<long, T>(head.Relabel(n => (long)n), last, up, down, depth => last + depth);
        InfiniteDistribution<long, T> steady = chain.Stationary(work.Options, work.Cancellation);
        return new(steady.HeadShares, steady, steady.Provenance, work);
    }

    public Estimate<T> At(long level)
    {
        if (infinite is not null)
            return new(infinite.ProbabilityAt(level), Provenance.Roundings);
        return new(level < shares.Length ? shares[level] : T.Zero, Provenance.Roundings);
    }

    /// <summary>
    /// The probabilities from a level on, more cheaply than one by one, at two roundings for each step into a tail.
    /// </summary>
    public IEnumerable<T> From(long level)
    {
        for (; level < shares.Length; level++)
            yield return At(level).Value;
        if (infinite is null)
            yield break;
        T ratio = T.FromRational(infinite.Ratio);
        for (T probability = At(level).Value; ; probability *= ratio)
            yield return probability;
    }

    /// <summary>
    /// The probability of the levels from first up to, not including, end. A finite end must not lie in a tail.
    /// </summary>
    public Estimate<T> Mass(long first, long end = Unbounded)
    {
        T head = SumHead(first, end, offset: null);
        if (end != Unbounded || infinite is null)
            return Total(head, T.Zero);
        return Total(head, infinite.Beyond(Math.Max(first - shares.Length, 0)));
    }

    /// <summary>The mean of how far the level exceeds the given one, counting only levels below end.</summary>
    public Estimate<T> Excess(long level, long end = Unbounded)
    {
        T head = SumHead(level + 1, end, offset: level);
        if (end != Unbounded || infinite is null)
            return Total(head, T.Zero);
        long last = shares.Length - 1;
        T meanExcess = T.FromRational(infinite.MeanDepth + Math.Max(last - level, 0));
        return Total(head, infinite.Beyond(Math.Max(level - last, 0)) * meanExcess);
    }

    /// <summary>The mean of a function over the levels of the head, which is asked for them in order.</summary>
    public Estimate<T> Expect(Func<int, T> function, int first, int end)
    {
        var sum = default(Summation<T>);
        for (int level = first; level < Math.Min(end, shares.Length); level++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            sum.Add(shares[level] * function(level));
        }

        return Total(sum.Total, T.Zero);
    }

    private static void Charge(MarkovChain<int, T> chain, Work work)
    {
        double products = chain.Matrix is SkipFreeMatrix<T> ? SkipFreeProducts : LineProducts;
        work.Spend(chain.StateCount * products * Scalar.Seconds<T>());
    }

    /// <summary>The pairwise sum of the terms times weight, weight + 1, ….</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Weighted(ReadOnlySpan<T> terms, long weight)
    {
        if (terms.Length > 8)
        {
            int half = terms.Length / 2;
            return Weighted(terms[..half], weight) + Weighted(terms[half..], weight + half);
        }

        T sum = T.Zero;
        for (int index = 0; index < terms.Length; index++)
            sum += terms[index] * (weight + index);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Likeliest()
    {
        int best = 0;
        for (int level = 1; level < shares.Length; level++)
        {
            if (shares[level] > shares[best])
                best = level;
        }

        return best;
    }

    private Estimate<T> Total(T head, T tail) =>
        new(infinite is null ? head : (head * infinite.HeadMass) + tail, Provenance.Roundings);

    /// <summary>The sum of the shares, or with an offset, of each times how far its level exceeds that.</summary>
    private T SumHead(long first, long end, long? offset)
    {
        int start = (int)Math.Min(first, shares.Length);
        int count = (int)Math.Max(0, Math.Min(end, shares.Length) - start);
        T Sum(int from, int to)
        {
            Span<T> terms = shares.AsSpan(start + from, to - from);
            return offset is null ? Summation<T>.Of(terms) : Weighted(terms, start + from - offset.Value);
        }

        int batch = Scalar.Batch<T>();
        if (count <= batch)
            return Sum(0, count);
        var sums = new T[((count - 1) / batch) + 1];
        work.ForRanges(count, batch, (from, to) => sums[from / batch] = Sum(from, to));
        return Summation<T>.Of(sums);
    }
}
