namespace MarkovSolver.Formats;

/// <summary>
/// Tells a matrix's states from its sums and sample sizes, by their arithmetic. What it removes from the grid it notes,
/// and every lane that it leaves is a state.
/// </summary>
internal sealed class Margins(MatrixGrid grid, bool isTransposed, ReadOptions options, TableReading reading)
{
    /// <summary>Among more columns without a row, only all of them and none of them are tried as the states.</summary>
    private const int MostSearched = 6;

    private const double CoarseRounding = 0.021;

    private readonly List<Lane> from = isTransposed ? grid.Columns : grid.Rows;
    private readonly List<Lane> to = isTransposed ? grid.Rows : grid.Columns;

    /// <summary>Whether a row or a column was found to be the sum of others.</summary>
    public bool HasSums { get; private set; }

    private Lane[] PairedFrom => [.. from.Where(lane => lane.Partner is not null)];

    /// <summary>Counts may be coarsely rounded shares.</summary>
    private double Tolerance => options.Normalize ? CoarseRounding : Evidence.Rounding;

    public void Strip()
    {
        // With a margin in it, a square's rows would sum to more than 1.
        if (from.Count == to.Count && from.TrueForAll(lane => lane.Partner is not null)
            && grid.CommonSum(from, to) == 1)
            return;
        Lane[] paired = [.. to.Where(lane => lane.Partner is not null)];
        foreach (Lane lane in paired.Length > 2 ? [paired[^1], paired[0]] : Array.Empty<Lane>())
            StripPair(lane);
        StripLoneTargets();
        StripLoneSources();

        // Beside a row without a column, such a column may be the same state misspelt.
        bool IsEmpty(Lane lane) => lane.Name.Length > 0 && grid.Values(lane, from).All(value => value == 0);
        foreach (Lane lane in Lone(to).Where(lane => !options.Normalize && Lone(from).Length == 0 && IsEmpty(lane)))
            LeaveOut(lane, "holds only zeros or nothing");
    }

    private bool IsKept(Lane lane) => options.Keep?.Any(lane.IsNamed) == true;

    private Lane[] Lone(List<Lane> side) => [.. side.Where(lane => lane.Partner is null && !IsKept(lane))];

    /// <summary>A name that has both a row and a column, as Total does.</summary>
    private void StripPair(Lane target)
    {
        Lane source = target.Partner!;
        Lane[] others = [.. PairedFrom.Where(lane => lane != source)];
        if (IsKept(target) || IsKept(source) || others.Length < 2)
            return;
        bool CanFit(Lane[] without) =>
            Subsets(Lone(to)).Any(subset => Fit(others, to.Except(subset).Except(without)) is not null);
        bool FitsOnlyWithout() => target.Name.Length > 0 && source.Name.Length > 0
            && others.All(lane => grid.Value(lane, target) is 0 or >= 1) && !CanFit([]) && CanFit([target]);
        bool HasGrandTotal() => grid.Cell(source, target).Length == 0 || CellText.IsFormula(grid.Cell(source, target))
            || Evidence.IsTotal(grid.Value(source, target), grid.Values(target, from.Where(lane => lane != source)));
        bool isSum = IsSum(target);
        if (!(isSum && (HeaderWords.IsTotal(target.Name) || (IsSum(source) && HasGrandTotal()))) && !FitsOnlyWithout())
            return;
        string what = isSum ? "sums" : "no transitions, since the others add up without them";
        string both = $"{Phrase.Capital(source.Description)} and {target.Description}";
        reading.Notes.Add($"{both} hold {what}, and were left out. "
            + $"If they are a state, add ReadOptions.Keep = {Source.Quote(target.Handle)}.");
        HasSums |= isSum;
        Remove(target);
        Remove(source);
    }

    /// <summary>
    /// A state that is entered but has no row is absorbing. The rows' sums tell which of such columns are states.
    /// </summary>
    private void StripLoneTargets()
    {
        Lane[] sources = PairedFrom;
        foreach (Lane lane in Lone(to).Reverse())
        {
            bool isZero = grid.Values(lane, from).All(value => value == 0);
            bool isEvidentSum = HeaderWords.IsTotal(lane.Name) || isZero || lane.Name.Length == 0
                || (options.Normalize && Fit(sources, to) != 1);
            if (isEvidentSum && IsSum(lane))
                LeaveOut(lane, "holds sums", isSum: true);
        }

        Lane[] lone = Lone(to);
        Lane[]? spare = lone.Length == 0
            ? null
            : Subsets(lone).FirstOrDefault(subset => Fit(sources, to.Except(subset)) is not null);
        foreach (Lane lane in lone.Reverse().Where(lane => spare?.Contains(lane) != false))
        {
            if (IsSum(lane))
                LeaveOut(lane, "holds sums", isSum: true);
            else if (spare is not null && (lane.Name.Length > 0 || grid.Values(lane, sources).Any(value => value != 0)))
                LeaveOut(lane, "is no state, since the others add up without it");
            else if (AreSampleSizes(lane, sources))
                LeaveOut(lane, "holds whole numbers beside fractions, as sample sizes do");
        }
    }

    private void StripLoneSources()
    {
        Lane[] sources = PairedFrom;
        foreach (Lane lane in Lone(from).Reverse())
        {
            int? common = Fit(sources, to);
            if (IsSum(lane) && (common is null || Fit([lane], to) != common || HeaderWords.IsTotal(lane.Name)
                || lane.Name.Length == 0))
                LeaveOut(lane, "holds sums", isSum: true);
            else if (common is not null && Fit([lane], to) != common
                && (!options.Normalize || (common == 1 && lane.Name.Length > 0)))
                LeaveOut(lane, "is no state, since it does not add up as the others do");
            else if (HeaderWords.IsTotal(lane.Name))
                LeaveOut(lane, "has no counterpart, and is named as a summary");
        }
    }

    /// <summary>The smallest first.</summary>
    private static IEnumerable<Lane[]> Subsets(Lane[] lanes)
    {
        if (lanes.Length > MostSearched)
            return [[], lanes];
        return Enumerable.Range(0, 1 << lanes.Length)
            .Select(bits => lanes.Where((_, index) => ((bits >> index) & 1) == 1).ToArray())
            .OrderBy(subset => subset.Length);
    }

    /// <summary>Rates have no due sum, unless they are a generator's; and counts sum to 1 only by chance.</summary>
    private int? Fit(IEnumerable<Lane> sources, IEnumerable<Lane> targets)
    {
        int? sum = grid.CommonSum(sources, targets, Tolerance);
        bool areSmallCounts = options.Normalize && sum == 1
            && sources.All(source => grid.Values(source, targets).All(double.IsInteger));
        return areSmallCounts || (options.Kind == ChainKind.Ctmc && sum != 0) ? null : sum;
    }

    /// <summary>
    /// Whether, wherever a state crosses it, the lane has the sum of all the others, of the states, or of those before
    /// it.
    /// </summary>
    private bool IsSum(Lane lane)
    {
        Lane[] all = [.. (lane.IsRow ? grid.Rows : grid.Columns).Where(other => other != lane)];
        Lane[] across = [.. (lane.IsRow ? grid.Columns : grid.Rows)
            .Where(other => other.Partner is not null && other != lane.Partner)];
        if (across.Length == 0)
            return false;
        if (across.All(other => CellText.IsFormula(grid.Cell(lane, other))))
            return grid.Cell(lane, across[0]).Contains("'=SUM(", StringComparison.OrdinalIgnoreCase);
        Lane[][] choices = [all, [.. all.Where(other => other.Partner is not null)],
            [.. all.Where(other => other.Index < lane.Index)]];
        return choices.Any(parts => parts.Length > 1
            && across.All(other => Evidence.IsTotal(grid.Value(lane, other), grid.Values(other, parts)))
            && across.Any(other => grid.Values(other, parts).Any(value => value != 0)));
    }

    private bool AreSampleSizes(Lane lane, Lane[] sources) =>
        grid.Values(lane, sources).All(value => value >= 10 && double.IsInteger(value))
        && sources.All(source => grid.Values(source, to.Where(other => other.Partner is not null))
        .Any(value => !double.IsInteger(value)));

    private void LeaveOut(Lane lane, string reason, bool isSum = false)
    {
        string cure = lane.Name.Length > 0 ? $" If it is a state, add ReadOptions.Keep = {Source.Quote(lane.Handle)}." : "";
        reading.Notes.Add($"{Phrase.Capital(lane.Description)} {reason}, and was left out.{cure}");
        HasSums |= isSum;
        Remove(lane);
    }

    private void Remove(Lane lane)
    {
        grid.Remove(lane);
        if (lane.IsRow)
            reading.LinesBesideBody.Add(lane.Number);
    }
}
