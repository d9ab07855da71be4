namespace MarkovSolver.Cli;

/// <summary>Where a run starts: a distribution, or a cohort with so many members in each state.</summary>
internal sealed class Cohort(IReadOnlyList<Rational> weights)
{
    public IReadOnlyList<Rational> Weights => weights;

    /// <summary>1 for a distribution.</summary>
    public Rational Size { get; } = weights
        .Where(weight => !weight.IsZero)
        .CountBy(weight => weight)
        .Aggregate(Rational.Zero, (total, group) => total + (group.Key * group.Value));

    public bool HasMembers => Size != 1;

    public IEnumerable<long> States => Counting.Below(weights.Count).Where(index => !weights[(int)index].IsZero);

    /// <summary>What so much for one member comes to for all.</summary>
    public Bounded<T> Total<T>(Bounded<T> each) where T : struct, IScalar<T> => each * Size;

    public void Describe(Report report)
    {
        if (!HasMembers)
            return;
        report.Json.Add("cohortSize", Cell.Of(Size));
        report.Footer.Add(
            $"Counts and cohort totals are for all {Size.Typed()} members of the cohort, and the rest for one of them.");
    }
}
