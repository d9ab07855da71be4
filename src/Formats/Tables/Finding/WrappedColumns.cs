namespace MarkovSolver.Formats;

/// <summary>Puts together a matrix that R, pandas or Octave printed in pieces because it was wider than the screen.</summary>
internal static class WrappedColumns
{
    public static List<Row[]> Join(List<Row[]> blocks)
    {
        List<Row[]> joined = [];
        foreach (Row[] block in blocks)
        {
            if (joined.Count > 0 && Joined(joined[^1], block) is { } both)
                joined[^1] = both;
            else
                joined.Add(block);
        }

        return joined;
    }

    private static bool IsCaption(Row row) => row.Filled == 1 && row[0].StartsWith("Column", StringComparison.Ordinal);

    /// <summary>Null unless the right has the same rows as the left, and columns that the left lacks to be square.</summary>
    private static Row[]? Joined(Row[] left, Row[] right)
    {
        int count = right.Length - 1;
        if (count < 2 || left.Length <= count || !right.Skip(1).All(row => row.HasNumber))
            return null;
        int top = left.Length - count;
        string[] header = [.. left[top - 1].Cells.Where(cell => cell != "\\")];
        bool isCaptioned = IsCaption(left[top - 1]) && IsCaption(right[0]);
        bool isNamed = Enumerable.Range(0, count).All(row => left[top + row][0] == right[row + 1][0])
            && right[0].End == right[1].End - 1 && !header.Intersect(right[0].Cells).Any();
        int skipped = isCaptioned ? 0 : 1;
        if (!(isCaptioned || isNamed) || left[^1].End + right[^1].End - (2 * skipped) > count)
            return null;

        Row heading = left[top - 1] with
        {
            Cells = isCaptioned
            ? header
            : [.. header, .. right[0].Cells.Where(cell => cell != "\\")]
        };
        Row Widened(int row) =>
            left[top + row] with { Cells = [.. left[top + row].Cells, .. right[row + 1].Cells[skipped..]] };
        return [.. left[..(top - 1)], heading, .. Enumerable.Range(0, count).Select(Widened)];
    }
}
