using System.Text.Encodings.Web;
using System.Text.Json;

namespace MarkovSolver.Cli;

/// <summary>
/// Writes JSON with one row of a table to a line. Numbers are written as they are spelt, since 3e-1389 is valid JSON but no
/// double. Each part returns its mirror: the same paths, with the absolute bound of each number that the stated bound does not
/// cover.
/// </summary>
/// <param name="writer">Receives the text.</param>
/// <param name="statedBound">The report's relative bound; null if its numbers have their bounds beside them.</param>
internal sealed class JsonRenderer(TextWriter writer, WideDouble? statedBound)
{
    private const string Indent = "  ";

    private static readonly Fields NoBounds = [];

    public void Write(Fields fields)
    {
        Fields mirror = [];
        IEnumerable<(string Name, object Value)> WithMirror()
        {
            foreach ((string Name, object Value) field in fields)
                yield return field;
            if (mirror.Count > 0)
                yield return ("absoluteErrorBounds", mirror);
        }

        WriteItems("{}", WithMirror(), "", field => WriteField(field, Indent, mirror));
        writer.WriteLine();
    }

    private static string Spell(Cell cell) => cell.Kind switch
    {
        CellKind.Empty => "null",
        CellKind.Literal => cell.Text,
        _ => Quote(cell.Text),
    };

    private static string Quote(string text) => text.All(letter => letter is >= ' ' and <= '~' and not ('"' or '\\'))
        ? $"\"{text}\""
        : $"\"{JsonEncodedText.Encode(Terminal.Utf8.GetBytes(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    /// <summary>Returns the mirror; null if it would be empty.</summary>
    private object? Write(object value, string indent)
    {
        switch (value)
        {
            case Cell cell:
                writer.Write(Spell(cell));
                return BoundOf(cell);
            case Fields fields:
                Fields mirror = [];
                WriteItems("{}", fields, indent, field => WriteField(field, indent + Indent, mirror));
                return mirror.Count > 0 ? mirror : null;
            case Table table:
                string[] keys = [.. table.Columns.Select((column, k) => $"{(k == 0 ? "{" : ",")} {Quote(column)}: ")];
                return WriteList(table.Rows, indent, row => WriteRow(table.Columns, keys, row));
            case RowBounds row:
                IEnumerable<string> bounds =
                    row.Bounds.Select(bound => $"{Quote(bound.Column)}: {Spell(BoundCell(bound.Error))}");
                writer.Write($"{{ {string.Join(", ", bounds)} }}");
                return null;
            case IEnumerable<Cell> cells:
                writer.Write($"[{string.Join(", ", cells.Select(Spell))}]");
                return null;
            default:
                return WriteList((IEnumerable<object>)value, indent, item => Write(item, indent + Indent));
        }
    }

    private static Cell BoundCell(WideDouble error) => Cell.Number(Printer.Bound(error));

    private bool IsOutlier(Cell cell) => cell.RelativeErrorBound > statedBound;

    private Cell? BoundOf(Cell cell) => IsOutlier(cell) ? BoundCell(cell.AbsoluteErrorBound) : (Cell?)null;

    private void WriteField((string Name, object Value) field, string indent, Fields mirror)
    {
        writer.Write($"{Quote(field.Name)}: ");
        if (Write(field.Value, indent) is { } bounds)
            mirror.Nest(field.Name, bounds);
    }

    private RowBounds? WriteRow(string[] columns, string[] keys, Cell[] row)
    {
        (string, WideDouble)[] bounds = [];
        for (int k = 0; k < keys.Length; k++)
        {
            writer.Write(keys[k]);
            writer.Write(Spell(row[k]));
            if (IsOutlier(row[k]))
                bounds = [.. bounds, (columns[k], row[k].AbsoluteErrorBound)];
        }

        writer.Write(" }");
        return bounds.Length > 0 ? new(bounds) : null;
    }

    /// <summary>The mirror has an item for each item, so that the indices agree.</summary>
    private IEnumerable<object>? WriteList<TItem>(IEnumerable<TItem> items, string indent, Func<TItem, object?> write)
    {
        Dictionary<long, object> mirrors = [];
        long count = 0;
        WriteItems("[]", items, indent, item =>
        {
            if (write(item) is { } mirror)
                mirrors[count] = mirror;
            count++;
        });
        return mirrors.Count > 0 ? Counting.Below(count).Select(index => mirrors.GetValueOrDefault(index, NoBounds)) : null;
    }

    private void WriteItems<TItem>(string brackets, IEnumerable<TItem> items, string indent, Action<TItem> write)
    {
        string newLine = $"\n{indent}{Indent}";
        bool isEmpty = true;
        writer.Write(brackets[0]);
        foreach (TItem item in items)
        {
            if (!isEmpty)
                writer.Write(',');
            writer.Write(newLine);
            write(item);
            isEmpty = false;
        }

        writer.Write(isEmpty ? brackets[1..] : $"\n{indent}{brackets[1]}");
    }

    /// <summary>The mirror of one row, kept small, as there may be millions.</summary>
    private sealed record RowBounds((string Column, WideDouble Error)[] Bounds);
}
