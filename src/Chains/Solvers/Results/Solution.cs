using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A value for each state, with its provenance.</summary>
internal sealed record Solution<T>(T[] Values, Provenance Provenance) where T : struct, IScalar<T>
{
    /// <summary>The absolute error of each value, where the provenance does not tell: after a subtraction, or for values that are not probabilities.</summary>
    public Func<int, WideDouble>? Errors { get; init; }

    public Solution<T> Plus(double roundings) => this with { Provenance = Provenance.Plus(roundings) };

    public WideDouble ErrorAt(int index) => !Values[index].IsFinite ? 0 : Errors?.Invoke(index) ?? Provenance.ErrorOf(Values[index]);

    /// <summary>The largest relative error among some of the values.</summary>
    public WideDouble RelativeBound(IEnumerable<int> indices) => Errors is null && Provenance.RelativeBound<T>() is { IsFinite: true } uniform
        ? uniform
        : indices.Select(index => Bounds.Relative(ErrorAt(index), Values[index].ToWideDouble())).DefaultIfEmpty().Max();

    /// <summary>The sum of these non-negative values times weights of either sign. It is infinite if a weight is, where the value is not zero.</summary>
    public Bounded<T> Weigh(T[] weights)
    {
        Summation<T> sum = default, size = default;
        T largest = T.Zero;
        for (int index = 0; index < weights.Length; index++)
        {
            if (!weights[index].IsFinite && !Values[index].IsZero)
                return new(weights[index], 0);
            if (!weights[index].IsFinite || weights[index].IsZero)
                continue;
            sum.Add(Values[index] * weights[index]);
            size.Add(Scalar.Abs(Values[index] * weights[index]));
            largest = Scalar.Max(largest, Scalar.Abs(weights[index]));
        }

        WideDouble own = Roundoff.ToBound<T>(Summation<T>.Roundings(weights.Length) + 1) * size.Total.ToWideDouble();
        return new(sum.Total, Bounds.Add(Provenance.ErrorOf(size.Total, largest.ToWideDouble()), own));
    }

    /// <summary>The solution of a linear problem for a vector of either sign, from the solutions for its positive and its negative part.</summary>
    public static Solution<T> BySign(T[] vector, Func<T[], Solution<T>> solve)
    {
        if (!vector.Any(value => value.Sign < 0))
            return solve(vector);
        Solution<T> gains = solve([.. vector.Select(value => Scalar.Max(value, T.Zero))]).Plus(1), losses = solve([.. vector.Select(value => Scalar.Max(-value, T.Zero))]).Plus(1);
        T Difference(T gain, T loss) => (gain.IsFinite, loss.IsFinite) switch
        {
            (true, true) => gain - loss,
            (false, false) => throw new InvalidChainException("The reward has no mean, as both its gains and its losses grow without end. Stop the run in more states, or give those that it never leaves a reward of one sign."),
            _ => gain.IsFinite ? -loss : gain,
        };
        return new([.. gains.Values.Zip(losses.Values, Difference)], gains.Provenance) { Errors = index => Bounds.Add(gains.ErrorAt(index), losses.ErrorAt(index)) };
    }

    /// <summary>Scales weights to sum to 1. The provenance's count bounds the error of each weight, up to a common factor.</summary>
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide(Span<T> values, T divisor)
    {
        foreach (ref T value in values)
            value /= divisor;
    }
}
