namespace MarkovSolver.Models;

/// <summary>Collects, for an optimisation, the sharpest form of each measure that it compares.</summary>
/// <param name="wanted">Their names.</param>
/// <param name="missesTarget">Whether what has been collected so far proves that the point is infeasible.</param>
internal sealed class Readings<T>(IReadOnlySet<string> wanted, Func<Readings<T>, bool> missesTarget)
    where T : struct, IScalar<T>
{
    private readonly Dictionary<string, Reading<T>> readings = [];

    public IReadOnlySet<string> Wanted => wanted;

    /// <summary>Whether the model gave up a point that was sure to be infeasible, so that measures may be missing.</summary>
    public bool IsGivenUp { get; private set; }

    public Reading<T>? this[string name] => readings.TryGetValue(name, out Reading<T> reading) ? reading : null;

    /// <summary>Is asked before costly measures: if the point misses a target already, they need not be computed.</summary>
    public bool TryGiveUp()
    {
        IsGivenUp = missesTarget(this);
        return IsGivenUp;
    }

    /// <summary>One way to write a measure, which is kept if it has the smallest error so far.</summary>
    public void Offer(string name, Rational exact, Bounded<T> rest)
    {
        if (!wanted.Contains(name))
            return;
        Reading<T> known = this[name] ?? Reading<T>.Unknown;
        bool isSharper = rest.AbsoluteErrorBound < known.Rest.AbsoluteErrorBound;
        readings[name] = isSharper ? known with { Exact = exact, Rest = rest } : known;
    }

    /// <summary>A measure falls short of an exact limit by an amount that is a sum of positives.</summary>
    public void Below(ModelMeasure measure, Rational limit, Func<Estimate<T>> shortfall) =>
        Offer(measure, limit, () => -(Bounded<T>)shortfall());

    /// <summary>A measure passes an exact limit by an amount that is a sum of positives.</summary>
    public void Above(ModelMeasure measure, Rational limit, Func<Estimate<T>> excess) =>
        Offer(measure, limit, () => excess());

    /// <summary>Limits that a measure approaches but never meets, which settle a comparison with them at any precision.</summary>
    public void StrictlyBetween(ModelMeasure measure, Rational floor, Rational? ceiling)
    {
        if (wanted.Contains(measure.Name))
            readings[measure.Name] =
                (this[measure.Name] ?? Reading<T>.Unknown) with { Floor = floor, Ceiling = ceiling };
    }

    private void Offer(ModelMeasure measure, Rational exact, Func<Bounded<T>> rest)
    {
        if (!wanted.Contains(measure.Name))
            return;
        try
        {
            Offer(measure.Name, exact, rest());
        }
        catch (Exception fault)
            when (fault is IrrationalResultException or DivideByZeroException or OutOfReachException)
        {
            // The measure's other forms stand.
        }
    }
}
