using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A solution in whichever scalar, read in the scalar of the one who asks.</summary>
internal interface ISolution
{
    Bounded<TOut> Read<TOut>(int index) where TOut : struct, IScalar<TOut>;

    Bounded<TOut> Read<TOut>(ExactVector weights) where TOut : struct, IScalar<TOut>;
}

/// <summary>A value for each state, with its provenance.</summary>
internal sealed record Solution<T>(T[] Values, Provenance Provenance) : ISolution where T : struct, IScalar<T>
{
    /// <summary>
    /// The absolute error of each value, where the provenance does not tell: after a subtraction, or for values that are not
    /// probabilities.
    /// </summary>
    public Func<int, WideDouble>? Errors { get; init; }

    /// <summary>What may be missing besides those errors, from all the values together.</summary>
    public WideDouble Missing { get; init; }

    /// <summary>Whether the provenance bounds the error of a sum of the values, though they have errors of their own.</summary>
    public bool HasSumBound { get; init; }

    /// <summary>Values that each have a bound of their own.</summary>
    public static Solution<T> Of(int count, Func<int, Bounded<T>> valueAt, Provenance provenance)
    {
        var values = new T[count];
        var errors = new WideDouble[count];
        for (int index = 0; index < count; index++)
        {
            Bounded<T> value = valueAt(index);
            values[index] = value.Value;
            errors[index] = value.AbsoluteErrorBound;
        }

        return new(values, provenance) { Errors = index => errors[index] };
    }

    /// <summary>
    /// The solution of a linear problem for a vector of either sign, from those for its positive and its negative part.
    /// </summary>
    /// <param name="vector">The right-hand side.</param>
    /// <param name="solve">Solves for a non-negative vector.</param>
    /// <param name="roundings">The error of the vector's entries.</param>
    public static Solution<T> BySign(T[] vector, Func<T[], Solution<T>> solve, double roundings = 0)
    {
        if (!Array.Exists(vector, value => value.Sign < 0))
            return solve(vector).Plus(roundings);
        Solution<T> gains = solve(Array.ConvertAll(vector, value => Scalar.Max(value, T.Zero))).Plus(roundings);
        Solution<T> losses = solve(Array.ConvertAll(vector, value => Scalar.Max(-value, T.Zero))).Plus(roundings);
        Provenance provenance = losses.Provenance.Outweighs(gains.Provenance) ? losses.Provenance : gains.Provenance;
        return Of(gains.Values.Length, index => Net(gains.At(index), losses.At(index)), provenance);
    }

    /// <summary>
    /// Scales weights to sum to 1. The provenance's count bounds the error of each weight, up to a common factor.
    /// </summary>
    public static Solution<T> Normalized(T[] weights, Provenance provenance, Work work)
    {
        int chunk = Scalar.Batch<T>();
        var sums = new T[((weights.Length - 1) / chunk) + 1];
        work.ForRanges(weights.Length, chunk, (first, end) => sums[first / chunk] = Summation<T>.Of(weights.AsSpan(first..end)));
        T total = Summation<T>.Of(sums);
        work.ForRanges(weights.Length, chunk, (first, end) =>
        {
            if (weights.Length > chunk)
                work.Report("Normalising", (double)first / weights.Length);
            Divide(weights.AsSpan(first..end), total);
        });
        double summed = Summation<T>.Roundings(Math.Min(weights.Length, chunk)) + Summation<T>.Roundings(sums.Length);
        return new(weights, provenance.Plus(provenance.Roundings + summed + 1));
    }

    /// <summary>The same values, after so many more roundings of each.</summary>
    public Solution<T> Plus(double roundings)
    {
        if (roundings == 0)
            return this;
        WideDouble factor = Roundoff.ToBound<T>(roundings);
        WideDouble Widened(int index)
        {
            var before = new Bounded<T>(Values[index], Errors!(index));
            return before.Widen(Bounds.Times(factor, Bounds.Add(before.Size, before.AbsoluteErrorBound))).AbsoluteErrorBound;
        }

        return this with
        {
            Provenance = Provenance.Then(roundings),
            Errors = Errors is null ? null : Widened,
            Missing = Bounds.Times(Missing, Bounds.Add(factor, 1)),
        };
    }

    /// <summary>An infinite value is decided on the graph, and so is exact.</summary>
    public WideDouble ErrorAt(int index)
    {
        if (!Values[index].IsFinite)
            return 0;
        return Errors is null ? Provenance.ErrorOf(Values[index]) : Bounds.Add(Errors(index), Missing);
    }

    public Bounded<T> At(int index) => new(Values[index], ErrorAt(index));

    /// <summary>The largest relative error among some of the values.</summary>
    public WideDouble RelativeBound(IEnumerable<int> indices) =>
        Errors is null && Provenance.RelativeBound<T>() is { IsFinite: true } uniform
            ? uniform
            : indices.Select(index => At(index).RelativeErrorBound).DefaultIfEmpty().Max();

    /// <summary>The sum of the values times weights. An infinity counts unless it meets a zero.</summary>
    /// <param name="weights">Of either sign.</param>
    /// <param name="roundings">Their error.</param>
    /// <exception cref="InvalidChainException">There are infinite terms of both signs.</exception>
    public Bounded<T> Weigh(T[] weights, double roundings = 0) => WeighWithSize(weights, roundings).Sum;

    /// <summary>The same, and the sum of the terms' sizes with that error, which shows what cancellation has cost.</summary>
    public (Bounded<T> Sum, Bounded<T> Size) WeighWithSize(T[] weights, double roundings)
    {
        Summation<T> sum = default;
        Summation<T> size = default;
        Bounded<T> endless = default;
        WideDouble ownErrors = 0;
        T largest = T.Zero;
        for (int index = 0; index < weights.Length; index++)
        {
            T weight = weights[index];
            T value = Values[index];
            if (weight.IsZero)
                continue;
            if (!weight.IsFinite || !value.IsFinite)
            {
                endless = value.IsZero ? endless : Net(endless, -(At(index) * new Bounded<T>(weight, 0)));
                continue;
            }

            T term = value * weight;
            sum.Add(term);
            size.Add(Scalar.Abs(term));
            largest = Scalar.Max(largest, Scalar.Abs(weight));
            if (Errors is not null)
                ownErrors = Bounds.Add(ownErrors, Bounds.Times(Errors(index), weight.ToWideDouble()));
        }

        if (endless != default)
            return (endless, endless);

        // What the values' errors do to the terms; then what the weights' errors and the arithmetic do to those.
        WideDouble together = Errors is null || HasSumBound
            ? Provenance.ErrorOf(size.Total, largest.ToWideDouble())
            : WideDouble.PositiveInfinity;
        WideDouble oneByOne = Bounds.Add(ownErrors, Bounds.Times(Missing, largest.ToWideDouble()));
        WideDouble inherited = Errors is null ? together : WideDouble.Min(together, oneByOne);
        WideDouble factor = Roundoff.ToBound<T>(roundings + Summation<T>.Roundings(weights.Length) + 1);
        WideDouble error = Bounds.Add(inherited, Bounds.Times(factor, Bounds.Add(size.Total.ToWideDouble(), inherited)));
        return (new(sum.Total, error), new(size.Total, error));
    }

    Bounded<TOut> ISolution.Read<TOut>(int index) => At(index).In<TOut>();

    Bounded<TOut> ISolution.Read<TOut>(ExactVector weights)
    {
        (T[] rounded, double roundings) = weights.In<T>();
        return Weigh(rounded, roundings).In<TOut>();
    }

    private static Bounded<T> Net(Bounded<T> gain, Bounded<T> loss)
    {
        if (!gain.Value.IsFinite && gain.Value == loss.Value)
        {
            throw new InvalidChainException(
                "The reward has no mean, as both its gains and its losses grow without end. "
                + "Stop the run in more states, or give those that it never leaves a reward of one sign.");
        }

        return gain - loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide(Span<T> values, T divisor)
    {
        foreach (ref T value in values)
            value /= divisor;
    }
}
