namespace MarkovSolver.Models;

/// <summary>The jobs in the Poisson batches that arrive during one service.</summary>
/// <param name="batches">The number of those batches.</param>
/// <param name="batch">The law of one.</param>
/// <param name="isFirst">Whether to add the rest of the batch that ends an idle period.</param>
internal sealed class BatchArrivals(CountDistribution batches, BatchSize batch, bool isFirst) : CountDistribution
{
    public override Rational Mean => During + Rest;

    internal override Rational SecondFactorialMoment =>
        (batches.SecondFactorialMoment * batch.Mean * batch.Mean) + (batches.Mean * batch.FactorialMoment(2))
        + (isFirst ? batch.FactorialMoment(2) + (2 * Rest * (During - 1)) : 0);

    private Rational During => batches.Mean * batch.Mean;

    private Rational Rest => isFirst ? batch.Mean - 1 : 0;

    /// <summary>For n below a count: the arrival rate of batches times the mean time of a service with n jobs arrived.</summary>
    public static EstimateVector<T> TimeAt<T>(CountDistribution batches, BatchSums<T> sums, int count, Work work)
        where T : struct, IScalar<T>
    {
        CountTable<T> table = batches.Table<T>(count + 1, work);
        return sums.Compound(new(table.Tails[1..], table.Roundings(count)));
    }

    internal override CountTable<T> Table<T>(int count, Work work)
    {
        var sums = new BatchSums<T>(batch, count, work);
        CountTable<T> table = batches.Table<T>(count + 1, work);
        EstimateVector<T> exactly = sums.Compound(new(table.Probabilities[..count], table.Roundings(count)));
        EstimateVector<T> above = sums.Crossing(sums.Compound(new(table.Tails[1..], table.Roundings(count))));
        if (isFirst)
        {
            exactly = sums.Landing(exactly);
            above = sums.Landing(above) + EstimateVector<T>.Of(Enumerable.Range(1, count).Select(sums.Above));
        }

        return new(exactly.Values, [T.One, .. above.Values[..^1]], _ => Math.Max(exactly.Roundings, above.Roundings));
    }
}
