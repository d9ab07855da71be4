using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Pairs the names of a matrix's columns with those of its rows, though a program or a person has decorated them.
/// </summary>
/// <param name="RowOfColumn">For each column, its row or −1.</param>
/// <param name="Rows">What all the rows' names have in addition.</param>
/// <param name="Columns">The same for the columns.</param>
internal sealed partial record NameMatch(int[] RowOfColumn, Affix Rows, Affix Columns)
{
    public int Count { get; } = RowOfColumn.Count(row => row >= 0);

    /// <summary>The match that pairs the most names, by the plainest means.</summary>
    public static NameMatch Of(string[] rows, string[] columns)
    {
        var best = new NameMatch(Pair(rows, columns, name => name), Affix.None, Affix.None);
        int most = Math.Min(rows.Length, columns.Length);
        if (best.Count == most)
            return best;

        // A name that R has made unique may equal another's by chance, so R's spelling is tried whole.
        NameMatch Better(NameMatch other) => other.Count > best.Count ? other : best;
        best = Better(new(Pair(AsInR(rows), columns, name => name), Affix.None, Affix.None));
        best = Better(new(Loosely(rows, columns), Affix.None, Affix.None));
        foreach (Affix rowAffix in Affix.Of(rows))
        {
            foreach (Affix columnAffix in Affix.Of(columns).TakeWhile(_ => best.Count < most))
            {
                int[] pairs = Loosely(Array.ConvertAll(rows, rowAffix.Strip),
                    Array.ConvertAll(columns, columnAffix.Strip));
                best = Better(new(pairs, rowAffix, columnAffix));
            }
        }

        return best;
    }

    /// <summary>
    /// A name without case and punctuation, without the X that R puts before a digit, and without a closing ".0".
    /// </summary>
    public static string Key(string name) =>
        Punctuation().Replace(Decoration().Replace(name, ""), ".").ToUpperInvariant();

    /// <summary>Equal names first, and then those of the rest that have the same key.</summary>
    private static int[] Loosely(string[] rows, string[] columns)
    {
        int[] exact = Pair(rows, columns, name => name);
        HashSet<int> taken = [.. exact];
        string[] freeRows = [.. rows.Select((name, row) => taken.Contains(row) ? "" : name)];
        string[] freeColumns = [.. columns.Select((name, column) => exact[column] >= 0 ? "" : name)];
        return [.. exact.Zip(Pair(freeRows, freeColumns, Key, mustBeUnique: true), Math.Max)];
    }

    private static int[] Pair(string[] rows, string[] columns, Func<string, string> key, bool mustBeUnique = false)
    {
        Dictionary<string, int> byKey = [];
        foreach ((int row, string name) in rows.Index().Where(row => row.Item.Length > 0))
        {
            if (!byKey.TryAdd(key(name), row) && mustBeUnique)
                byKey[key(name)] = -1;
        }

        return Array.ConvertAll(columns, name => name.Length > 0 && byKey.Remove(key(name), out int row) ? row : -1);
    }

    /// <summary>As R's make.names(unique = TRUE) spells them: B+, B and B- become B., B and B..1.</summary>
    private static string[] AsInR(string[] names)
    {
        string[] spelt = Array.ConvertAll(names, name => name.Length == 0
            ? ""
            : NotInR().Replace(InvalidStart().Replace(name, "X"), "."));
        HashSet<string> all = [.. spelt];
        Dictionary<string, int> copies = [];

        // Names that were valid already keep their spelling.
        foreach (int index in Enumerable.Range(0, names.Length).Where(index => names[index].Length > 0)
            .OrderBy(index => names[index] != spelt[index]))
        {
            string stem = spelt[index];
            if (copies.TryAdd(stem, 0))
                continue;
            do
            {
                copies[stem]++;
                spelt[index] = Invariant($"{stem}.{copies[stem]}");
            }
            while (!all.Add(spelt[index]));
        }

        return spelt;
    }

    [GeneratedRegex(@"^X(?=[\d.])|(?<=^\d+)[.,]0+$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"[^\p{L}\p{N}\p{M}]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"[^\p{L}\p{N}._]")]
    private static partial Regex NotInR();

    [GeneratedRegex(@"^(?!\p{L}|\.(?!\d))")]
    private static partial Regex InvalidStart();
}
