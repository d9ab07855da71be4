namespace MarkovSolver.Formats;

/// <summary>One row of a table. Cells are trimmed, and those past its end read as empty.</summary>
/// <param name="Line">The line that it starts on, from 1.</param>
/// <param name="Cells">Its cells.</param>
/// <param name="Offset">How many of the file's columns lie to the left of the first cell.</param>
internal readonly record struct Row(int Line, string[] Cells, int Offset = 0)
{
    /// <summary>The first column with anything in it.</summary>
    public int First => Array.FindIndex(Cells, static cell => cell.Length > 0);

    /// <summary>The column after the last with anything in it.</summary>
    public int End => Array.FindLastIndex(Cells, static cell => cell.Length > 0) + 1;

    public int Filled => Cells.Count(static cell => cell.Length > 0);

    /// <summary>Whether it has a number, or a formula that stands for one.</summary>
    public bool HasNumber =>
        Array.FindLastIndex(Cells, static cell => CellText.IsNumber(cell) || CellText.IsFormula(cell)) >= 0;

    /// <summary>The cells that are not empty, for a message.</summary>
    public string Text => string.Join(' ', Cells.Where(cell => cell.Length > 0).Take(30));

    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";

    /// <summary>The column's number in the file, from 1.</summary>
    public int Number(int column) => Offset + column + 1;

    public Row Slice(int first, int end) =>
        new(Line, Cells[Math.Min(first, Cells.Length)..Math.Min(end, Cells.Length)], Offset + first);

    /// <summary>A header that left out its corner, as R's do, moved over the columns that it names.</summary>
    public Row WithCorner() => this with { Cells = ["", .. Cells] };

    public bool SameCells(Row other) => Cells.AsSpan(0, End).SequenceEqual(other.Cells.AsSpan(0, other.End));
}
