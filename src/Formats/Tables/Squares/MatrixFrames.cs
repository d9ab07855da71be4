namespace MarkovSolver.Formats;

/// <summary>
/// Lists where in a table a matrix could stand: with or without a header, and with or without a column of names.
/// </summary>
internal sealed class MatrixFrames(FoundTable table, ReadOptions options)
{
    /// <summary>How many columns at each side are tried for the rows' names.</summary>
    private const int LabelPlaces = 3;

    private readonly Row[] rows = table.Rows;

    /// <summary>The one frame whose header names its rows, if there is one; else all that could be.</summary>
    public IEnumerable<MatrixFrame> All()
    {
        bool isTall = rows.Length - Math.Max(0, table.FirstNumber) > (10 * table.Width) + (2 * FoundTable.MaxTitleRows);
        if (isTall || table.FirstNumber < 0)
            return [];
        MatrixFrame? matched = options.Header == false || options.RowNames == false
            ? null
            : Matched().MaxBy(frame => frame.Match!.Count);
        return matched is null ? Unmatched() : [matched];
    }

    private static bool IsMostly(IEnumerable<string> cells, Func<string, bool> test) =>
        cells.Sum(cell => test(cell) ? 1 : -1) > 0;

    private static int Texts(Row row) => row.Cells.Count(CellText.IsText);

    private IEnumerable<MatrixFrame> Matched()
    {
        foreach (int place in table.HeaderPlaces.Where(place => place < table.FirstNumber + 4))
        {
            table.Sheet.Work.Cancellation.ThrowIfCancellationRequested();
            if (place > table.FirstNumber && rows[place].HasNumber
                && rows[place - 1].Cells.Count(CellText.IsNumber) > 1)
                continue;
            Row[] body = rows[(place + 1)..];
            int left = body.Min(row => row.First);
            int end = body.Max(row => row.End);
            Row header = rows[place];
            Row sample = Array.Find(body, row => row.HasNumber) is { Cells: not null } first ? first : body[0];
            bool lacksCorner = header.First == 0 && left == 0 && sample.Cells.Length == header.Cells.Length + 1
                && sample.End > header.End;
            if (lacksCorner)
                header = header.WithCorner();
            IEnumerable<int> texts = Enumerable.Range(0, sample.Cells.Length)
                .Where(column => CellText.IsText(sample[column]));
            foreach (int labels in Enumerable.Range(left, LabelPlaces).Union(texts.Take(LabelPlaces))
                .Union(texts.TakeLast(LabelPlaces)))
            {
                var frame = new MatrixFrame(header, body, labels, Math.Min(left, header.First),
                    Math.Max(end, header.End));
                if (HeaderMatch.Of(frame) is not { } match)
                    continue;
                yield return frame with { Match = match };
                if (match.Count == body.Length)
                    yield break;
            }
        }
    }

    private IEnumerable<MatrixFrame> Unmatched()
    {
        int stop = Stop();
        int start = Start(stop);
        Row[] body = rows[start..stop];
        foreach (int? labels in LabelChoices(body))
        {
            MatrixFrame? headed = options.Header == false ? null : UnderText(start, body, labels);
            if (headed is not null || options.Header != true)
                yield return headed ?? Bare(body, labels);
        }

        bool hasTextHeader = LabelChoices(body)
            .Any(labels => UnderText(start, body, labels)?.Header?.Line == body[0].Line - 1);
        if (options.Header == false || body.Length < 2 || hasTextHeader)
            yield break;
        int corner = body[0].First;
        bool namesItself = body.Length > 2
            && body[1..].Select(row => row[corner]).SequenceEqual(body[0].Cells.Skip(corner + 1));
        foreach (int? labels in LabelChoices(body[1..]).Union(namesItself && options.RowNames != false ? [corner] : []))
        {
            Row header = labels == 0 && body[0].Cells.Length + 1 == body[1].Cells.Length
                ? body[0].WithCorner()
                : body[0];
            int left = Math.Min(header.First, body.Min(row => row.First));
            var frame = new MatrixFrame(header, body[1..], labels, left,
                Math.Max(header.End, body.Max(row => row.End)))
            { HasNumberHeader = true };
            string[] names = [.. frame.ColumnNames.Where(name => name.Length > 0)];
            bool hasNames = labels is null || !CellText.IsText(header[labels.Value]) || body.Length - 1 == names.Length;
            if (labels is not null && names.Order().SequenceEqual(frame.RowNames.Order())
                && names.Distinct().Count() == names.Length)
                yield return frame with { Match = NameMatch.Of(frame.RowNames, frame.ColumnNames) };
            else if (options.Header == true || (hasNames && (CellText.AreCounting(names) || AreCodes(frame, names))))
                yield return frame;
        }
    }

    /// <summary>Whether a row of whole numbers that rise, such as 10, 20, 30, stands over a square.</summary>
    private static bool AreCodes(MatrixFrame frame, string[] names) =>
        frame.Labels is null && names.Length > 1 && names.Length == frame.Body.Length
            && names.Length == frame.Columns.Length
        && names.Zip(names.Skip(1)).All(pair => CellText.Index(pair.First) < CellText.Index(pair.Second));

    /// <summary>A column of text names the rows; one that counts them may.</summary>
    private int?[] LabelChoices(Row[] body)
    {
        int left = body.Min(row => row.First);
        int[] places = [left, left + 1, body.Max(row => row.End) - 1];
        bool IsNames(int column) => IsMostly(body.Select(row => row[column]), CellText.IsText);
        if (options.RowNames == false)
            return [null];
        if (Array.Exists(places, IsNames))
            return [Array.Find(places, IsNames)];
        if (options.RowNames == true)
            return [left];
        return CellText.AreCounting(Array.ConvertAll(body, row => row[left])) ? [null, left] : [null];
    }

    /// <summary>
    /// The frame under the nearest row above that has a name over each column; null if that row is only a title.
    /// </summary>
    private MatrixFrame? UnderText(int start, Row[] body, int? labels)
    {
        // pandas prints the name of the index on a line of its own.
        int place = start > 1 && rows[start - 1].Filled == 1 && body.Length > 1 ? start - 2 : start - 1;
        if (place < 0)
            return null;
        Row header = rows[place];
        if (labels == 0 && header.First == 0 && header.Cells.Length + 1 == body[0].Cells.Length)
            header = header.WithCorner();
        int end = body.Max(row => row.End);
        var frame = new MatrixFrame(header, body, labels, Math.Min(body.Min(row => row.First), header.First),
            Math.Max(end, header.End));
        int names = frame.ColumnNames.Count(name => name.Length > 0);
        bool isOverAll = names >= Math.Min(body.Length, frame.Columns.Length)
            && (header.End <= end || (names == body.Length && names > 1));
        return isOverAll ? frame : null;
    }

    /// <summary>
    /// Empty columns at the sides are a margin, or are zeros; only as many as make the matrix square can be zeros.
    /// </summary>
    private static MatrixFrame Bare(Row[] body, int? labels)
    {
        int first = body.Min(row => row.First);
        int end = body.Max(row => row.End);
        int left = labels is null ? Math.Clamp(end - body.Length, 0, first) : first;
        int square = left + body.Length + (labels is null ? 0 : 1);
        return new(null, body, labels, left, Math.Max(end, Math.Min(square, body.Max(row => row.Cells.Length))));
    }

    /// <summary>The end of the values, before any remarks.</summary>
    private int Stop()
    {
        int stop = rows.Length;
        Row middle = rows[(table.FirstNumber + Array.FindLastIndex(rows, row => row.HasNumber)) / 2];
        int width = rows.Where(row => row.HasNumber).Max(row => row.End) - middle.First;
        while (stop > table.FirstNumber + 1)
        {
            Row last = rows[stop - 1];
            bool isNeededName = last.Filled == 1 && Texts(middle) == 1 && stop - table.FirstNumber < width;
            bool isWordy = Texts(last) > Texts(middle)
                || (!last.HasNumber && last.Filled <= 2 && last.End < middle.End);
            bool isRemark = CellText.IsText(last[last.First]) && (isWordy || last.Filled == 1) && !isNeededName;
            if (!isRemark)
                break;
            stop--;
        }

        return stop;
    }

    /// <summary>The first row of values, past titles that have a number in them and a line that gives the size.</summary>
    private int Start(int stop)
    {
        int start = table.FirstNumber;
        Row last = rows[stop - 1];
        int end = rows[(start + ((stop - start) / 2))..stop].Max(row => row.End);
        while (start < stop - 1 && IsTitle(rows[start], last, end, stop - start - 1))
            start++;

        // A first row with faulty or blank values must not pass for a header.
        while (start > 0 && rows[start - 1] is { Filled: > 1, HasNumber: false } above
            && Texts(above) <= Math.Min(1, Texts(last)))
            start--;
        return start;
    }

    private static bool IsTitle(Row row, Row last, int end, int rowsBelow)
    {
        int values = end - Math.Min(row.First, last.First) - Math.Max(1, Texts(last));
        int size = end - Math.Min(row.First, last.First) - Texts(last);
        if (row.Filled <= 2 && rowsBelow == size && rowsBelow > 1
            && row.Cells.All(cell => cell.Length == 0 || CellText.Index(cell) == rowsBelow))
            return true;
        if (!row.HasNumber)
            return Texts(row) > Texts(last);
        bool isWordy = Texts(row) > Math.Max(Texts(last), row.Filled / 2);
        return CellText.IsText(row[row.First])
            && (isWordy || (rowsBelow >= values && row.End < end && row.Filled <= 2));
    }
}
