namespace MarkovSolver.Formats;

/// <summary>
/// A file with numbers for a chain's states: a start, or rewards. The table that names the states is the one that is
/// read.
/// </summary>
internal sealed class StateFile<T>(string path, StateFinder<T> finder, int stateCount, ReadOptions options, Work work)
    where T : struct, IScalar<T>
{
    /// <param name="name">Chooses among several, by its header, its table's title or its sheet; or names the only one.</param>
    public IReadOnlyList<NamedReward> Rewards(string? name)
    {
        StateVector[] vectors = Vectors(name, isStart: false);
        string? Name(int index) => vectors[index].Name ?? (vectors.Length > 1 ? Invariant($"reward{index + 1}") : name);
        return [.. vectors.Select((vector, index) =>
            new NamedReward(vectors.Length == 1 ? name ?? vector.Name : Name(index), vector.Amounts.ToVector()))];
    }

    /// <param name="name">Chooses among several.</param>
    public StateAmounts Start(string? name)
    {
        StateVector[] vectors = Vectors(name, isStart: true);
        if (vectors.Length == 1)
            return vectors[0].Amounts;
        StateVector[] shares = Array.FindAll(vectors, vector => !vector.Amounts.HasNegative
            && Rational.Abs(vector.Amounts.Total - 1) <= Evidence.Rounding);
        string Choice(StateVector vector) => Source.Quote($"{vector.Handle}:{Path.GetFileName(path)}");
        string all = Phrase.Quoted(vectors.Select(vector => vector.Handle));
        if (shares.Length != 1)
            throw new ChainFormatException(path, 0,
                $"{all} could each be the start. Choose one, as in {Choice(shares.FirstOrDefault(vectors[0]))}.");
        work.Options.OnNote?.Invoke(
            $"{path}: Of {all}, only {Source.Quote(shares[0].Handle)} sums to 1, and was taken as the start. "
            + $"For another, write as in {Choice(vectors.First(vector => vector != shares[0]))}.");
        return shares[0].Amounts;
    }

    private bool IsName(string cell) => !CellText.IsNumber(cell) && finder.Find(cell) is not null;

    private StateVector[] Vectors(string? name, bool isStart)
    {
        ChainFormatException? fault = null;
        (SideTable Table, FoundTable[] All, StateVector[] Vectors)? first = null;
        foreach (Sheet sheet in SideTable.Sheets(path, options, work))
        {
            SideTable.DropCurrencies(sheet, IsName);
            FoundTable[] tables = new TableFinder(sheet, standsAlone: _ => false).Find();
            List<(SideTable Table, StateVector[] Vectors)> found = InSheet(sheet, ref tables, isStart, ref fault);
            foreach ((SideTable table, StateVector[] vectors) in name is null ? [] : found)
            {
                StateVector[] named = Array.FindAll(vectors, vector => CellChoice.Same(vector.Handle, name!));
                bool isTitle = CellChoice.Same(table.Table.Title ?? "", name!) || CellChoice.Same(sheet.Title ?? "", name!);
                if (named.Length == 0 && !isTitle)
                    continue;
                table.Tell(tables);
                return named.Length > 0 ? [named[0]] : vectors;
            }

            if (found.Count > 1 && first is null)
            {
                throw sheet.Error(0,
                    $"It has numbers for the states in {Phrase.List(found.Select(one => one.Table.Table.Description))}. "
                    + "Choose one by its title or its header, as in NAME:FILE.");
            }

            first ??= found.Count == 1 ? (found[0].Table, tables, found[0].Vectors) : null;
            if (first is not null && name is null)
                break;
        }

        if (first is not { } only)
            throw fault ?? new ChainFormatException(path, 0, "It holds no numbers.");
        if (name is not null && only.Vectors.Length > 1)
            throw new ChainFormatException(path, 0,
                $"It has no {Source.Quote(name)}, but {Phrase.Quoted(only.Vectors.Select(vector => vector.Handle))}.");
        only.Table.Tell(only.All);
        return only.Vectors;
    }

    /// <summary>
    /// The tables that have numbers for the states. The sheet is first tried as one, unless that gives a state twice.
    /// </summary>
    private List<(SideTable, StateVector[])> InSheet(Sheet sheet, ref FoundTable[] tables, bool isStart,
        ref ChainFormatException? fault)
    {
        if (tables.Length == 0)
            return [];
        FoundTable whole = tables.Length == 1 ? tables[0] : new(sheet, [.. sheet.Rows]);
        List<(SideTable, StateVector[])> found = [];
        foreach (FoundTable table in tables.Length == 1 ? tables : tables.Prepend(whole))
        {
            try
            {
                var numbers = new SideTable(table, options, IsName);
                var reader = new StateVectors<T>(numbers, finder, stateCount, isStart);
                StateVector[] vectors = reader.Read();
                if (table == whole && tables.Length > 1 && reader.HasRepeats)
                    continue;
                found.Add((numbers, vectors));
                if (table != whole)
                    continue;
                tables = [whole];
                break;
            }
            catch (ChainFormatException refusal)
            {
                fault ??= refusal;

                // A table that names states and is faulty must not be passed over for another.
                if (table != whole && table.Rows.Any(row => CellText.IsText(row[row.First])
                    && finder.Named(row[row.First]) >= 0))
                    throw;
            }
        }

        return found;
    }
}
