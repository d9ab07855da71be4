namespace MarkovSolver.Models;

/// <summary>
/// The ratio σ of GI/M/c: the root in (0, 1) of σ = E[e^(−cμ(1 − σ)X)], for a gap X. A change of sign proves it.
/// </summary>
internal sealed class RenewalRoot<T>(QueueSpec queue, Work work) where T : struct, IScalar<T>
{
    private const int MaxSteps = 5000;

    /// <summary>σ and 1 − σ.</summary>
    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public (Estimate<T> Ratio, Estimate<T> Complement) Find()
    {
        int bits = Elementary.BitsOf<T>(() => "the root of a transform");

        // The transform grows with σ, so a tiny root lies between its values at 0 and at anything that it stays below.
        Rational tiny = Rational.FromBinary(1, -bits - 60);
        Bounded<T> high = Transform(tiny).None;
        if (high.Compare(tiny) < 0)
            return (high.Widen(Size(high - Transform(0).None)).ToEstimate(), new(T.One, 1));

        // The transform is convex, so Newton's steps from 0 rise to the root.
        Rational root = 0;
        for (int step = 0; step < MaxSteps; step++)
        {
            (Bounded<T> excess, T slope) = Excess(root);
            if (slope.Sign <= 0)
                break;
            if (excess.Compare(default) is not > 0)
                return Prove(root, Size(excess) / slope.ToWideDouble());
            root = Rounded(root + (excess.Value / slope).ToRational());
            if (root >= 1)
                break;
        }

        throw Rough.Failure();
    }

    private static WideDouble Size(Bounded<T> value) => Bounds.Add(value.Size, value.AbsoluteErrorBound);

    private static Rational Rounded(Rational root) =>
        root < new Rational(1, 2) ? T.FromRational(root).ToRational() : 1 - T.FromRational(1 - root).ToRational();

    private (Estimate<T> Ratio, Estimate<T> Complement) Prove(Rational root, WideDouble doubt)
    {
        WideDouble room = Scalar.Min(root, 1 - root).ToWideDouble();
        for (WideDouble width = 2 * doubt; width < room / 100; width *= 4)
        {
            Rational offset = width.ToRational();
            if (Excess(root - offset).Excess.Compare(default) > 0 && Excess(root + offset).Excess.Compare(default) < 0)
                return (Bounded<T>.Of(root).Widen(width).ToEstimate(), Bounded<T>.Of(1 - root).Widen(width).ToEstimate());
        }

        throw Rough.Failure();
    }

    /// <summary>The transform less σ, from whichever side is small; and how fast that falls.</summary>
    private (Bounded<T> Excess, T Slope) Excess(Rational root)
    {
        (Bounded<T> none, Bounded<T> some, T one) = Transform(root);
        return (root < new Rational(1, 2) ? none - root : 1 - root - some, T.One - (one / T.FromRational(1 - root)));
    }

    /// <summary>The probabilities of no event at the rate cμ(1 − σ) in a gap, of some, and of one.</summary>
    private (Bounded<T> None, Bounded<T> Some, T One) Transform(Rational root)
    {
        CountTable<T> table = queue.Arrivals.Gap!.Arrivals(queue.FullRate * (1 - root)).Table<T>(2, work);
        return (
            new Estimate<T>(table.Probabilities[0], table.Roundings(0)),
            new Estimate<T>(table.Tails[1], table.Roundings(1)),
            table.Probabilities[1]);
    }
}
