namespace MarkovSolver.Formats;

/// <summary>A file with numbers for a chain's states.</summary>
internal sealed class StateFile<T>(string path, StateFinder<T> finder, int stateCount, ReadOptions options, Work work)
    where T : struct, IScalar<T>
{
    public IReadOnlyList<NamedReward> Rewards(string? column) => [new(column, Start(column).ToVector())];

    public StateAmounts Start(string? column)
    {
        _ = (column, options);
        var amounts = new StateAmounts(stateCount);
        List<(int Line, string? Name, Rational Value)> rows = ValueTable.Read(path, work);
        if (rows[0].Name is null && rows.Count != stateCount)
            throw new ChainFormatException(path, 0, Invariant($"It has {rows.Count:N0} numbers, but the chain has {stateCount:N0} states."));
        foreach ((int index, (int line, string? name, Rational value)) in rows.Index())
            amounts.Add(name is null ? [index] : finder.Find(name) ?? throw new ChainFormatException(path, line, finder.Unknown(name)), value);
        return amounts;
    }
}
