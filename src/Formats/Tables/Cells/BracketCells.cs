using System.Text;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Splits a matrix as programs print it. In [[1 2] [3 4]], as in NumPy and JSON, the inner brackets make the rows;
/// in [1 2; 3 4], as in Octave and Julia, semicolons and line ends do. Text outside the brackets makes rows of one cell.
/// </summary>
internal sealed partial class BracketCells(Sheet sheet)
{
    /// <summary>A list of matrices.</summary>
    private const int MaxDepth = 3;

    private readonly List<(int Line, string[] Cells)> finished = [];
    private readonly List<string> cells = [];
    private readonly StringBuilder word = new();
    private int line;
    private int rowLine;
    private int depth;
    private bool isNested;
    private char quote;

    public static bool IsLiteral(string head) => Opening().IsMatch(head);

    public IEnumerable<(int Line, string[] Cells)> Split(TextReader text)
    {
        for (line = 1; text.ReadLine() is { } content; line++)
        {
            Scan(content);

            // An open row is held whole, and so must count as one piece against the limit on a line.
            if (finished.Count == 0 && cells.Count == 0)
                finished.Add((line, []));
            foreach ((int Line, string[] Cells) row in finished)
                yield return row;
            finished.Clear();
        }

        if (depth > 0)
            throw sheet.Error(line - 1, "A bracket is never closed. The file may be cut short.");
    }

    private void Scan(string content)
    {
        bool isComment = content.AsSpan().TrimStart() is ['#' or '%', ..];
        if (isComment || (depth == 0 && !content.AsSpan().ContainsAny('[', '{')))
        {
            finished.Add((line, [content]));
            return;
        }

        foreach (char letter in content)
            Take(letter);
        quote = '\0';
        EndWord();
        if (!isNested)
            EndRow();
    }

    private void Take(char letter)
    {
        if (depth > 0 && (letter == quote || (quote == '\0' && letter is '"' or '\'')))
            quote = letter == quote ? '\0' : letter;
        else if (quote != '\0')
            word.Append(letter);
        else if (letter is '[' or '{')
            Open();
        else if (depth == 0)
            word.Append(letter);
        else if (letter is ']' or '}' or ';')
            Close(letter);
        else if (letter == ',' || char.IsWhiteSpace(letter))
            EndWord();
        else
            word.Append(letter);
    }

    private void Open()
    {
        EndWord();
        EndRow();
        depth++;
        isNested = depth > 1;
        if (depth > MaxDepth)
            throw sheet.Error(line, Invariant($"Brackets are nested more than {MaxDepth} deep, which is the limit."));
    }

    private void Close(char letter)
    {
        EndWord();
        EndRow();
        if (letter != ';')
            depth--;
    }

    private void EndWord()
    {
        string text = depth == 0 ? Syntax().Replace(word.ToString(), "").Trim() : word.ToString();
        word.Clear();
        if (text.Length == 0)
            return;
        if (text is "..." or "…" && depth > 0)
            throw sheet.Error(line,
                "The matrix was printed with '...' for some of its entries. Save it whole, as with numpy.savetxt.");
        if (cells.Count == 0)
            rowLine = line;
        cells.Add(text);
        if (depth == 0)
            EndRow();
    }

    private void EndRow()
    {
        if (cells.Count > 0)
            finished.Add((rowLine, [.. cells]));
        cells.Clear();
    }

    /// <summary>Brackets that open on a number and hold more than R's [1,] or a name such as [0,5) does.</summary>
    [GeneratedRegex(@"^[ \t]*([\w.]+[ \t]*=\s*)?([\w.]+\()?([\[{]\s*[\[{][\s\[{]*[-+]?\.?\d|(?<==\s*)\[\s*[-+]?\.?\d|\[\s*[-+.\d][-+.\deE/, \t]*(;|\r?$|[ \t][-+.\deE/]+\s*\]\)?\s*\z))", RegexOptions.Multiline)]
    private static partial Regex Opening();

    [GeneratedRegex(@"[\w.]+\(\s*$|^[\s,]*(dtype=[\w.]+)?\)|[=;,]\s*$")]
    private static partial Regex Syntax();
}
