namespace MarkovSolver.Models;

/// <summary>The number waiting in MAP/D/c, watched once in each service time: it gains the arrivals, and loses c.</summary>
internal sealed class ArrivalWalk(QueueSpec queue) : IWalk
{
    private readonly ArrivalPhases phases = queue.Arrivals.Phases;

    public int PhaseCount => phases.Count;

    public int Fall => queue.Servers;

    public IReadOnlyList<Rational> PhaseShares => phases.Shares;

    private Rational[] Leaving => field ??= phases.RowSums(phases.Hidden.Concat(phases.Arrivals));

    public (BlockSequence<T> Counts, double Roundings) Table<T>(int length, Work work) where T : struct, IScalar<T> =>
        Table<T>(queue.Service.Mean, length, work);

    /// <summary>The same for any time.</summary>
    public (BlockSequence<T> Counts, double Roundings) Table<T>(Rational time, int length, Work work) where T : struct, IScalar<T>
    {
        int order = phases.Count;
        var counts = new BlockSequence<T>(order, order, length);
        if (order == 1)
        {
            CountTable<T> table = new PoissonTerms<T>(queue.Lambda * time).Table(length, work);
            table.Probabilities.CopyTo(counts[0, 0], 0);
            return (counts, table.Roundings(length));
        }

        Rational rate = Leaving.Max();
        IEnumerable<Transition<Rational>> stays =
            Leaving.Select((leaving, phase) => new Transition<Rational>(phase, phase, rate - leaving));
        IEnumerable<Transition<T>> Jumps(IEnumerable<Transition<Rational>> moves, int rise) =>
            from move in moves
            let probability = T.FromRational(move.Value / rate)
            from count in Enumerable.Range(0, length - rise)
            select new Transition<T>((count * order) + move.From, ((count + rise) * order) + move.To, probability);
        var jumps =
            new SparseBlock<T>(length * order, Jumps(phases.Hidden.Concat(stays), 0).Concat(Jumps(phases.Arrivals, 1)), 1);
        var start = DenseMatrix<T>.Of(order, length * order, (row, column) => row == column ? T.One : T.Zero);
        (DenseMatrix<T> rows, double roundings) = JumpExponential.Apply(start, jumps, rate * time, work);
        for (int count = 0; count < length; count++)
            counts.Set(count, rows.Part(.., (count * order)..((count + 1) * order)));
        return (counts, roundings);
    }

    /// <summary>
    /// Arrivals are among the events of a Poisson process: at the highest arrival rate, or, if several moves must pass between
    /// two arrivals, at the highest rate of any move.
    /// </summary>
    public IEnumerable<(WideDouble Tail, WideDouble Ratio)> TailBounds()
    {
        int gap = MovesBetweenArrivals();
        Rational mean = (gap == 1 ? phases.Rates.Max() : Leaving.Max()) * queue.Service.Mean;
        var events = new PoissonTerms<WideDouble>(mean);
        yield return (1, 1);
        WideDouble term = events.First;
        for (int count = 1; ; count++)
        {
            term = events.Next(term, count - 1);
            WideDouble ratio = 1.0001 * events.Mean / (count + 1);
            if ((count - 1) % gap != 0)
                continue;
            yield return ratio < 1
                ? (1.01 * term / (1 - ratio), Enumerable.Repeat(ratio, gap).Aggregate((a, b) => a * b))
                : (1, 1);
        }
    }

    private int MovesBetweenArrivals()
    {
        HashSet<int> reached = [.. phases.Arrivals.Select(move => move.To)];
        int moves = 1;
        for (; reached.All(phase => phases.Rates[phase].IsZero); moves++)
            reached.UnionWith([.. phases.Hidden.Where(move => reached.Contains(move.From)).Select(move => move.To)]);
        return moves;
    }
}
