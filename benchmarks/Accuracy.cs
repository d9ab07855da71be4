namespace MarkovSolver.Benchmarks;

/// <summary>A measured relative error, beside the bound that was proved for it.</summary>
internal sealed class Accuracy
{
    /// <param name="error">Null if there was no answer.</param>
    /// <param name="bound">Null for a solver that proves nothing.</param>
    /// <param name="slack">The relative error of what was taken for the truth.</param>
    /// <exception cref="InvalidOperationException">The bound is false.</exception>
    public Accuracy(WideDouble? error, WideDouble? bound, double slack = 0)
    {
        if (error > bound + slack)
            throw new InvalidOperationException($"An error of {error} is above its bound of {bound}.");
        Error = error;
        Bound = bound;
    }

    public static string[] Columns => ["Measured error", "Proven bound"];

    public WideDouble? Error { get; }

    public WideDouble? Bound { get; }

    public string ErrorText => Error switch
    {
        null => "no answer",
        { } large when large >= 1000 => large.ToDecimal(1).ToString(1),
        { } small => small.ToString(1),
    };

    public string BoundText => Bound?.ToString(2) ?? "none";

    public string[] Cells => [ErrorText, BoundText];

    /// <summary>In 120 bits, so that measuring adds no error of its own.</summary>
    public static WideDouble ErrorOf(WideDouble found, Quad truth) =>
        WideDouble.Abs(((Precise(found) / truth) - Quad.One).ToWideDouble());

    /// <summary>The worst entry of a distribution, against the true weights.</summary>
    public static Accuracy OfDistribution(IEnumerable<WideDouble> found, WideDouble bound, Quad[] weights) =>
        new(Worst(found, weights, Quad.One), bound);

    /// <summary>The same for a peer's weights, which may have any sum.</summary>
    public static Accuracy OfWeights(double[] found, Quad[] weights)
    {
        if (!found.All(double.IsFinite))
            return new(null, null);
        WideDouble[] wide = [.. found.Select(value => (WideDouble)value)];
        Quad total = Summation<Quad>.Of([.. wide.Select(Precise)]);
        return new(total.IsZero ? (WideDouble?)null : Worst(wide, weights, total), null);
    }

    /// <summary>For a peer on a problem that it should get right: a wrong answer means that its time is worthless.</summary>
    public void RequireRight(string peer)
    {
        if (!(Error < 1e-8))
            throw new InvalidOperationException($"{peer} is wrong, with an error of {ErrorText}. {Settings.Kernel}");
    }

    private static Quad Precise(WideDouble value) => Scalar.Convert<WideDouble, Quad>(value);

    private static WideDouble Worst(IEnumerable<WideDouble> found, Quad[] weights, Quad total)
    {
        if (found.Count() != weights.Length)
            throw new InvalidOperationException($"There are {found.Count()} values for {weights.Length} states.");
        Quad scale = total / Summation<Quad>.Of(weights);
        return found.Zip(weights, (value, weight) => ErrorOf(value, weight * scale)).Max();
    }
}
