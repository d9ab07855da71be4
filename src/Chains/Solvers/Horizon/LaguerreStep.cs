namespace MarkovSolver.Chains;

/// <summary>
/// One step through time from a vector v. With d₀ = v, eₖ = dₖ R and dₖ₊₁ = dₖ − eₖ, the vector at any time s in the step is
/// Σ Lₖ(σs) eₖ over k &lt; m. That path misses the chain's equation only by the remainder dₘ and by the errors of the solves,
/// never by anything times a rate. docs/accuracy.md has the proof.
/// </summary>
internal sealed class LaguerreStep<T> where T : struct, IScalar<T>
{
    /// <summary>The remainder is as small as it gets if this many terms have not halved it.</summary>
    private const int Patience = 8;

    /// <summary>A term whose solve adds no more error than so many roundings of the vector needs no certificate.</summary>
    private const double GoodRoundings = 6;

    private static readonly int Bits = (int)-T.UnitRoundoff.BinaryExponent;

    private readonly List<T[]> terms = [];
    private readonly Rational shift;
    private readonly ChainKind kind;

    private LaguerreStep(Rational shift, ChainKind kind)
    {
        this.shift = shift;
        this.kind = kind;
    }

    /// <summary>σh. A longer reach needs fewer terms for each doubling of the time, and magnifies rounding by e^(σh/2).</summary>
    public static int Reach => Math.Clamp(Bits / 9, 6, 600);

    public static int MostTerms => Math.Max(Bits * 3 / 2, Bits * Bits / Reach / 6);

    public Rational Length => Reach / shift;

    public int TermCount => terms.Count;

    /// <summary>What was left of the remainder, in roundings.</summary>
    public Remainder Left { get; private set; }

    /// <summary>For each state, a bound on all the error that arises there during the step.</summary>
    public WideDouble[] Sources { get; private set; } = [];

    /// <summary>Null if the terms do not settle, as when the step is too long for how fast the vector still moves.</summary>
    public static LaguerreStep<T>? TryTake(T[] vector, Resolvent<T> resolvent, ChainKind kind, Gauge<T> gauge, Work work)
    {
        var step = new LaguerreStep<T>(resolvent.Shift, kind);
        var throughSolves = new WideDouble[vector.Length];
        var direct = new WideDouble[vector.Length];
        List<WideDouble> history = [];
        T[] remainder = vector;
        while (!IsOver(history, step.Left))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            int k = step.TermCount;
            double growth = step.Growth(k);

            // The smaller the remainder, the less a solve's error matters.
            WideDouble size = k == 0 ? 1 : WideDouble.Min(1, step.Left.Worst * T.UnitRoundoff);
            (T[] term, WideDouble bound) =
                resolvent.Apply(remainder, WideDouble.Min(1e-3, GoodRoundings * T.UnitRoundoff / size));
            if (!(bound < 0.01))
                return null;

            // A solve's error bends the path, and enters the sum of the terms once more, where this term is rounded k + 4 times.
            AddMultiple(throughSolves, remainder, growth * ((2 * bound) + ((k + 4) * T.UnitRoundoff)));
            remainder = [.. remainder.Zip(term, (before, taken) => before - taken)];
            AddMultiple(direct, remainder, growth * T.UnitRoundoff);
            step.terms.Add(term);
            step.Left = gauge.Measure(remainder, vector, step.terms[0]);
            history.Add(step.Left.Worst);
        }

        if (!step.Left.IsAcceptable)
            return null;
        AddMultiple(direct, remainder, step.Growth(step.TermCount));
        step.Sources = [.. resolvent.Spread(throughSolves).Zip(direct, (spread, own) => (spread + own) * 1.02)];
        return step;
    }

    /// <summary>The vector after so long.</summary>
    public T[] PointAt(Rational duration) => Combine(Laguerre.Values<T>(shift, duration, kind, TermCount));

    /// <summary>Its mean until then.</summary>
    public T[] MeanUntil(Rational duration) => Combine(Laguerre.Means<T>(shift, duration, kind, TermCount));

    private static bool IsOver(List<WideDouble> history, Remainder left)
    {
        int count = history.Count;
        if (count == 0)
            return false;
        bool isStuck = count > Patience && 2 * history[^1] > history[^(Patience + 1)];
        bool isHopeless = count >= MostTerms / 3 && left.Needed * T.UnitRoundoff > 1e-3;
        return left.IsNegligible || (isStuck && left.IsAcceptable && count >= Math.Min(MostTerms / 2, left.Wanted.BinaryExponent))
            || isHopeless || count == MostTerms;
    }

    private static void AddMultiple(WideDouble[] sum, T[] vector, WideDouble factor)
    {
        for (int state = 0; state < sum.Length; state++)
            sum[state] += WideDouble.Abs(vector[state].ToWideDouble()) * factor;
    }

    private double Growth(int k) => Laguerre.Growth(k, shift.ToDouble(), Reach, kind);

    /// <summary>The small last terms first.</summary>
    private T[] Combine(T[] coefficients)
    {
        var sum = new T[terms[0].Length];
        for (int k = TermCount - 1; k >= 0; k--)
        {
            T[] term = terms[k];
            for (int state = 0; state < sum.Length; state++)
                sum[state] += coefficients[k] * term[state];
        }

        return sum;
    }
}
