using System.Collections;

namespace MarkovSolver.Chains;

/// <summary>
/// An exact number for each state, such as a reward or a start. Differences of inputs are taken before they get here,
/// so that each entry is rounded once, in whichever scalar it is wanted. Immutable.
/// </summary>
internal sealed class ExactVector : IReadOnlyList<Rational>
{
    private readonly IReadOnlyList<Rational> values;
    private readonly int[]? places;

    /// <summary>State i has values[places[i]], so that a million states with few values take little room; or values[i].</summary>
    public ExactVector(IReadOnlyList<Rational> values, int[]? places = null)
    {
        this.values = values;
        this.places = places;
    }

    public int Count => places?.Length ?? values.Count;

    /// <summary>The relative error of an entry that stands for a number that is no fraction, such as a root.</summary>
    public WideDouble Slack { get; init; }

    /// <summary>The caller's own array, which spares converting it back.</summary>
    private object? Floats { get; init; }

    public Rational this[int index] => values[places is null ? index : places[index]];

    /// <summary>A caller's list, which is copied unless it is one of these.</summary>
    /// <exception cref="ArgumentException">It does not have a number for each state.</exception>
    public static ExactVector Of(IReadOnlyList<Rational> values, int stateCount, string parameter)
    {
        ArgumentNullException.ThrowIfNull(values, parameter);
        if (values.Count != stateCount)
            throw new ArgumentException($"There are {values.Count} numbers for {stateCount} states.", parameter);
        return values as ExactVector ?? new([.. values]);
    }

    /// <summary>
    /// A caller's floats. A double stands for the decimal that it prints as, and a longer float for a number one rounding away.
    /// </summary>
    public static ExactVector Written<T>(T[] floats) where T : struct, IScalar<T>
    {
        Rational Exactly(int index) =>
            floats[index] is WideDouble wide && Rational.TryParse(wide.ToString(), out Rational written)
            ? written
            : floats[index].ToRational();
        return new(new StateSpace<Rational>(floats.Length, Exactly))
        {
            Slack = typeof(T) == typeof(WideDouble) ? 0 : T.UnitRoundoff,
            Floats = floats,
        };
    }

    /// <summary>This value in the marked states, and zero in the others.</summary>
    public static ExactVector Where(bool[] marked, Rational value) =>
        new([0, value], Array.ConvertAll(marked, isMarked => isMarked ? 1 : 0));

    /// <summary>The entries in a scalar, and their error.</summary>
    /// <exception cref="IrrationalResultException">The scalar is exact, and the entries are not.</exception>
    public (T[] Values, double Roundings) In<T>() where T : struct, IScalar<T>
    {
        if (Floats is T[] floats)
            return (floats, EntryCheck.CallerRoundings);
        if (!Slack.IsZero && Scalar.IsExact<T>())
            throw new IrrationalResultException("The answer involves a reward that is not a fraction.");
        T[] rounded = LargeArray.Uninitialized<T>(values.Count);
        bool isHeld = true;
        Rational latest = 0;
        T latestRounded = T.Zero;
        for (int index = 0; index < rounded.Length; index++)
        {
            Rational value = values[index];
            if (value != latest)
            {
                latest = value;
                latestRounded = T.FromRational(value);
                isHeld = isHeld && Scalar.Holds<T>(value);
            }

            rounded[index] = latestRounded;
        }

        return (places is null ? rounded : Indices.Gather(rounded, places), (isHeld ? 0 : 1) + Roundoff.FromBound<T>(Slack));
    }

    public IEnumerator<Rational> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
