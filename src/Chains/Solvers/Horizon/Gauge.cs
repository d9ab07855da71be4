namespace MarkovSolver.Chains;

/// <summary>The size of a remainder, in roundings.</summary>
/// <param name="Needed">Against the whole vector, the numbers asked for, and what is not yet absorbed.</param>
/// <param name="Wanted">Against each entry, which cannot always be had.</param>
internal readonly record struct Remainder(WideDouble Needed, WideDouble Wanted)
{
    public WideDouble Worst => WideDouble.Max(Needed, Wanted);

    public bool IsNegligible => Needed <= 16 && Wanted <= 256;

    public bool IsAcceptable => Needed <= 1024;
}

/// <summary>
/// Judges when a step has enough terms. It proves nothing: a poor judgement only makes the proven bound larger.
/// </summary>
/// <param name="direction">The side that vectors stand on.</param>
/// <param name="norm">That of the first vector.</param>
/// <param name="typical">About what each entry comes to over the whole horizon; null if entries do not matter.</param>
/// <param name="influences">For each number asked for, the share of it that a unit in each state makes.</param>
/// <param name="decay">The decay of the transient states, if it is being followed.</param>
internal sealed class Gauge<T>(
    Direction direction, WideDouble norm, WideDouble[]? typical, IReadOnlyList<WideDouble[]> influences, Decay? decay)
    where T : struct, IScalar<T>
{
    public Remainder Measure(T[] remainder, T[] vector, T[] firstTerm)
    {
        WideDouble[] sizes = Norms.Sizes(remainder);
        WideDouble[] whole = Norms.Sizes(vector);
        WideDouble needed = Share(Norms.Of(sizes, direction), norm);
        foreach (WideDouble[] influence in influences)
            needed = WideDouble.Max(needed, Norms.Dot(sizes, influence));
        if (decay is not null)
            needed = WideDouble.Max(needed, Share(decay.Weigh(sizes), decay.Weigh(whole)));

        WideDouble wanted = 0;
        for (int state = 0; state < typical?.Length; state++)
            wanted = WideDouble.Max(wanted, Share(sizes[state], typical[state] + whole[state] + firstTerm[state].ToWideDouble()));
        return new(needed / T.UnitRoundoff, WideDouble.Max(wanted / T.UnitRoundoff, 1));
    }

    private static WideDouble Share(WideDouble part, WideDouble whole) => whole.IsZero ? 0 : part / whole;
}

/// <summary>
/// Arithmetic on vectors of sizes and bounds. Sums are within a relative 1e-7, which their users leave room for.
/// </summary>
internal static class Norms
{
    public static WideDouble[] Sizes<T>(T[] vector) where T : struct, IScalar<T> =>
        Array.ConvertAll(vector, value => WideDouble.Abs(value.ToWideDouble()));

    /// <summary>The norm that the chain does not increase: the sum going forward, and the largest entry going backward.</summary>
    public static WideDouble Of(WideDouble[] sizes, Direction direction) =>
        direction == Direction.Forward ? Summation<WideDouble>.Of(sizes) : sizes.Max();

    public static WideDouble Dot(WideDouble[] left, WideDouble[] right)
    {
        WideDouble sum = 0;
        for (int state = 0; state < left.Length; state++)
            sum += left[state] * right[state];
        return sum;
    }

    public static WideDouble[] Add(WideDouble[] left, WideDouble[] right) => [.. left.Zip(right, Bounds.Add)];
}
