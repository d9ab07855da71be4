namespace MarkovSolver.Chains;

/// <summary>
/// The time until a continuous-time chain ends, where its rates are known only to within their bounds. Safe for several threads.
/// </summary>
internal sealed class PhaseLaw<T> : TimeDistribution<T> where T : struct, IScalar<T>
{
    private readonly Work work;
    private readonly EstimateVector<T> leaving;
    private readonly Lazy<GeometricSum<T>> visits;
    private readonly Lazy<EstimateVector<T>> remaining;
    private readonly Lazy<PhaseCourse<T>> course;

    /// <param name="atOnce">The probability that the time is 0.</param>
    /// <param name="initial">That of starting in each phase.</param>
    /// <param name="moves">The rates between different phases.</param>
    /// <param name="exits">The rates of ending, which every phase must lead to.</param>
    /// <param name="work">The options.</param>
    public PhaseLaw(Estimate<T> atOnce, EstimateVector<T> initial, SparseBlock<T> moves, EstimateVector<T> exits, Work work)
    {
        (AtOnce, Initial, Moves, Exits, this.work) = (atOnce, initial, moves, exits, work);
        leaving = moves.RowSums(work) + exits;
        visits = new(() => new(Jumps()));
        remaining = new(() => Accumulate(EstimateVector<T>.Ones(initial.Length)));
        course = new(() => new(this, leaving, remaining.Value, work));
    }

    public Estimate<T> AtOnce { get; }

    public EstimateVector<T> Initial { get; }

    public SparseBlock<T> Moves { get; }

    public EstimateVector<T> Exits { get; }

    public override Estimate<T> Mean => Initial.Dot(remaining.Value);

    public Estimate<T> SecondMoment => Initial.Dot(Accumulate(remaining.Value)) * (Rational)2;

    /// <summary>The law of this time plus an independent one.</summary>
    public PhaseLaw<T> Then(PhaseLaw<T> next)
    {
        int order = Initial.Length;
        int[] starts = [.. Enumerable.Range(0, next.Initial.Length).Where(phase => !next.Initial.Values[phase].IsZero)];
        IEnumerable<Transition<T>> across =
            from phase in Enumerable.Range(0, order)
            where !Exits.Values[phase].IsZero
            from start in starts
            select new Transition<T>(phase, order + start, Exits.Values[phase] * next.Initial.Values[start]);
        IEnumerable<Transition<T>> later =
            next.Moves.Entries.Select(move => new Transition<T>(order + move.From, order + move.To, move.Value));
        double roundings =
            Math.Max(Math.Max(Moves.Roundings, next.Moves.Roundings), Exits.Roundings + next.Initial.Roundings + 1);
        return new(
            AtOnce * next.AtOnce,
            Initial.Concat(next.Initial * AtOnce),
            new(order + next.Initial.Length, Moves.Entries.Concat(across).Concat(later), roundings),
            (Exits * next.AtOnce).Concat(next.Exits),
            work);
    }

    internal override TimePoint<T> At(Rational time) => time.IsZero || Initial.Length == 0
        ? new(AtOnce, Initial.Sum(), Initial.Dot(Exits), () => Mean)
        : course.Value.At(time);

    /// <summary>From each phase, the mean of a reward that is earned at these rates until the end.</summary>
    private EstimateVector<T> Accumulate(EstimateVector<T> rates)
    {
        const int DenseRow = 24;
        int order = rates.Length;
        if (order == 0)
            return rates;
        if (!Scalar.IsExact<T>() && Moves.Entries.Count > (long)DenseRow * order
            && Moves.Entries.Count > (long)order * order / 50)
        {
            T[] perVisit = [.. rates.Values.Select((rate, phase) => rate / leaving.Values[phase])];
            return visits.Value.OfColumn(new(perVisit, rates.Roundings + leaving.Roundings + 1), work);
        }

        var entries = new Triplets<T>(work);
        foreach ((int from, int to, T rate) in Moves.Entries)
            entries.Add(from, to, rate);
        for (int phase = 0; phase < order; phase++)
            entries.Add(phase, order, Exits.Values[phase]);
        double roundings = Math.Max(Moves.Roundings, Exits.Roundings);
        using var system = new AbsorbingSystem<T>(entries.ToMatrix(order + 1, roundings), work.With(SolverMethod.Auto));
        Solution<T> total = system.SolveRight([.. rates.Values, T.Zero]);
        return new(total.Values[..order], rates.Roundings + total.Provenance.Roundings);
    }

    private SparseBlock<T> Jumps() => new(
        Initial.Length,
        Moves.Entries.Select(move => new Transition<T>(move.From, move.To, move.Value / leaving.Values[move.From])),
        Moves.Roundings + leaving.Roundings + 1);
}
