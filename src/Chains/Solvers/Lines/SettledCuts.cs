using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The cut recursion has constant coefficients once the flow from state 0 has died away. If the ratios in its window agree,
/// every later window is a multiple of this one, so the next weight is the last times that ratio: one product, not a sum.
/// </summary>
/// <param name="Ratio">Of each weight to the one before.</param>
/// <param name="Roundings">What taking it, in place of the sum, adds to each state.</param>
internal readonly record struct SettledCuts<T>(T Ratio, double Roundings) where T : struct, IScalar<T>
{
    /// <summary>How far two ratios may differ and still agree, in roundings.</summary>
    private const int Spread = 16;

    /// <summary>Null unless the recursion has provably settled.</summary>
    /// <param name="x">The weights so far, of which the last is a sum over the window.</param>
    /// <param name="window">The terms that matter, among those in the table.</param>
    /// <param name="tableLength">How many tails of the jump the window has seen.</param>
    /// <param name="fromStart">What the flow from state 0 added to the last weight.</param>
    /// <param name="jump">The law of the jump.</param>
    /// <param name="firstJump">That of the jump from state 0.</param>
    public static SettledCuts<T>? Find(
        ReadOnlySpan<T> x,
        CutWindow<T> window,
        int tableLength,
        T fromStart,
        CountDistribution jump,
        CountDistribution firstJump)
    {
        int terms = window.Length;
        if (terms < 1 || terms + 2 >= Math.Min(x.Length, tableLength) || x[^2].IsZero)
            return null;

        // The terms past the table halve at least, from one that is dropped. The flow from state 0 falls faster than x.
        bool isRestSmall = window.Growth * jump.TailRatio(tableLength - 1) <= 0.5;
        bool isStartGone = fromStart.ToWideDouble() <= T.UnitRoundoff * x[^1].ToWideDouble()
            && window.Growth * firstJump.TailRatio(x.Length - 1) <= 1;
        if (!isRestSmall || !isStartGone)
            return null;

        T ratio = x[^1] / x[^2];
        for (int back = terms; back > 0; back--)
        {
            T weight = x[^back];
            WideDouble gap = Scalar.Abs((x[^(back + 1)] * ratio) - weight).ToWideDouble();
            if (gap > Spread * T.UnitRoundoff * weight.ToWideDouble())
                return null;
        }

        // Two windows differ in each of their ratios. The rest is for the terms past the table, and the flow from state 0.
        return new(ratio, (2.0 * (Spread + 3) * terms) + 6);
    }

    /// <summary>Fills x from first on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Continue(T[] x, int first, Work work)
    {
        T ratio = Ratio;
        T weight = x[first - 1];
        for (int d = first; d < x.Length; d++)
        {
            work.Tick<T>(d);
            work.Step("Balancing cuts", d, x.Length);
            weight *= ratio;
            x[d] = weight;
        }
    }
}
