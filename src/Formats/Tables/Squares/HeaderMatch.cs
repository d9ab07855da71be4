namespace MarkovSolver.Formats;

/// <summary>Judges whether a row really names the rows under it, or only shares some cells with a column by chance.</summary>
internal static class HeaderMatch
{
    private const int SampleSide = 30;

    /// <summary>The match of a frame that has a header and a column of names; null if it is too weak to be meant.</summary>
    public static NameMatch? Of(MatrixFrame frame)
    {
        Row header = frame.Header!.Value;
        int place = frame.Labels!.Value;
        string[] columns = frame.ColumnNames;
        string[] rows = frame.RowNames;
        string[] heads = [.. columns.Where(name => name.Length > 0)];
        string[] labels = [.. rows.Where((name, row) => name.Length > 0 && frame.Body[row].HasNumber)];
        bool hasNumberHeads = heads.Any(CellText.IsNumber);
        bool hasNumberLabels = 2 * labels.Count(CellText.IsNumber) > labels.Length;
        if (heads.Length == 0
            || (header.Cells.Take(place + 1).Any(CellText.IsNumber) && (hasNumberHeads || hasNumberLabels)))
            return null;
        if (heads.All(CellText.IsNumber) && (heads.Distinct().Count() < heads.Length || labels.Contains(header[place])))
            return null;

        NameMatch match = NameMatch.Of(rows, columns);
        int distinct = labels.Distinct().Count();
        if (match.Count == 0 || 3 * match.Count < heads.Length || 2 * match.Count < distinct)
            return null;
        bool isByChance = (hasNumberHeads || hasNumberLabels) && !HoldsForNumbers(frame, match, heads, labels);
        return !isByChance && HasValues(frame, match) ? match : null;
    }

    /// <summary>Values meet by chance far more often than words do, so names that are numbers must agree better.</summary>
    private static bool HoldsForNumbers(MatrixFrame frame, NameMatch match, string[] heads, string[] labels)
    {
        int place = frame.Labels!.Value;
        string corner = frame.Header!.Value[place];
        int distinct = labels.Distinct().Count();
        bool isCornerOneOfThem = corner.Length > 0
            && (match.Rows.Strip(corner) != corner || match.Columns.Strip(corner) != corner)
            && (match.Rows.Strip(corner) + match.Columns.Strip(corner)).Any(char.IsAsciiDigit);
        if (match.Count < 2 || isCornerOneOfThem || 2 * match.Count < heads.Length
            || frame.Header.Value.End < frame.End - 2)
            return false;

        int Fractions(string[] names) => names.Count(name => CellText.IsNumber(name) && CellText.Index(name) is null);
        bool isComplete = match.Count >= Math.Max(heads.Count(CellText.IsNumber), labels.Count(CellText.IsNumber));
        if (!isComplete && (Fractions(heads) + Fractions(labels) > 0 || frame.RowNames.Count(name => name.Length == 0) > 1))
            return false;

        bool isWhole = match.Count >= heads.Count(CellText.IsNumber) && match.Count >= distinct;
        bool isOdd = distinct < labels.Length || (place > frame.Left && labels.Any(CellText.IsNumber));
        bool isMixed = heads.Any(CellText.IsNumber) != labels.Any(CellText.IsNumber);
        if (isOdd && (!isWhole || isMixed))
            return false;

        // Two sides that only count, one from 0 and one from 1, go together by position.
        bool areCounting = heads.Length == labels.Length && CellText.AreCounting(heads) && CellText.AreCounting(labels);
        if (match.Count < heads.Length && areCounting && isMixed)
            return false;
        int Numbers(string[] names) => names.Distinct().Count(CellText.IsNumber);
        return !isMixed || (match.Count >= Math.Max(Numbers(heads), Numbers(labels))
            && 2 * match.Count > Math.Max(heads.Length, distinct));
    }

    /// <summary>
    /// The first of several transitions 'A, B, 1' is no header, though B may name a row below: names stand under it.
    /// </summary>
    private static bool HasValues(MatrixFrame frame, NameMatch match)
    {
        int[] places = frame.Columns;
        int[] paired = [.. Enumerable.Range(0, places.Length).Where(column => match.RowOfColumn[column] >= 0)
            .Take(SampleSide)];
        IEnumerable<string> crossings =
            paired.SelectMany(row => paired.Select(column => frame.Body[match.RowOfColumn[row]][places[column]]));
        bool IsName(string cell) => CellText.IsText(cell) && cell is not ("x" or "X" or "*") && !CellText.IsValue(cell);
        bool IsLabel(string cell) => CellText.IsText(cell) && frame.Body.Any(row => row[frame.Labels!.Value] == cell);
        return 2 * crossings.Count(cell => IsName(cell) || IsLabel(cell)) < paired.Length * paired.Length;
    }
}
