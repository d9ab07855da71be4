using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

internal enum FileFormat
{
    MatrixMarket,
    Explicit,
    Drn,
    Npy,
    Npz,
    Prism,
    Workbook,
    Delimited,
}

/// <summary>Tells the format from how a file begins, and only then from its name, so that standard input works too.</summary>
internal static partial class FormatSniffer
{
    /// <summary>The name of a zip's first entry ends within so many letters.</summary>
    private const int FirstEntry = 300;

    private const string ExportAdvice = "Have PRISM export the chain as .pexp, or Storm as .drn.";

    /// <exception cref="ChainFormatException">It is empty, or in a format that is known and not read.</exception>
    public static FileFormat Sniff(Source source)
    {
        string head = source.Head;
        string extension = Path.GetExtension(source.NameWithoutGzip).ToLowerInvariant();
        if (source.IsWorkbook)
        {
            bool hasArrays = head.AsSpan(0, Math.Min(head.Length, FirstEntry)).Contains(".npy", StringComparison.Ordinal);
            return hasArrays || extension == ".npz" ? FileFormat.Npz : FileFormat.Workbook;
        }

        if (string.IsNullOrWhiteSpace(head))
            throw source.Error(0, "It is empty.");
        if (head is [> '~', 'N', 'U', 'M', 'P', 'Y', _, '\0', ..])
            return FileFormat.Npy;
        if (Objection(source, head, extension) is { } objection)
            throw source.Error(0, objection);
        return OfText(head, extension);
    }

    private static string? Objection(Source source, string head, string extension)
    {
        if (extension == ".jani" || IsJani(head))
            return $"It is a JANI model, which is not supported. {ExportAdvice}";
        if (extension == ".umb")
            return $"It is in the binary format UMB, which is not supported. {ExportAdvice}";
        if (extension is ".pkl" or ".pickle")
            return "It is a pickle, and pickles are never loaded. Save the matrix with numpy.save or scipy.sparse.save_npz.";
        if (head.Contains('\0', StringComparison.Ordinal))
            return "It is not text. Save it as CSV, .xlsx, Matrix Market, NumPy's .npy or .npz, or a PRISM model.";
        if (extension is ".sta" or ".lab" or ".srew" or ".trew")
        {
            string stem = Path.GetFileNameWithoutExtension(source.NameWithoutGzip);
            return $"It only accompanies a chain. Give the {stem}.tra file; this one is read along with it.";
        }

        return null;
    }

    /// <summary>Storm sorts the keys, so the version may come long after the automata.</summary>
    private static bool IsJani(string head) => head.AsSpan().TrimStart().StartsWith('{')
        && (head.Contains("\"jani-version\"", StringComparison.Ordinal)
            || head.Contains("\"automata\"", StringComparison.Ordinal));

    private static FileFormat OfText(string head, string extension)
    {
        ReadOnlySpan<char> text = head.AsSpan().TrimStart();
        bool hasBanner = text is ['%', ..] && text.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);
        if (hasBanner || extension is ".mtx" or ".mm")
            return FileFormat.MatrixMarket;
        if (extension == ".drn" || (head.Contains("@type", StringComparison.Ordinal) && DrnText().IsMatch(head)))
            return FileFormat.Drn;
        return extension switch
        {
            ".prism" or ".pm" or ".sm" or ".nm" => FileFormat.Prism,
            ".tra" or ".pexp" => FileFormat.Explicit,
            ".csv" or ".tsv" => FileFormat.Delimited,
            _ when PrismText().IsMatch(head) => FileFormat.Prism,
            _ when ExplicitText().IsMatch(head) => FileFormat.Explicit,
            _ => FileFormat.Delimited,
        };
    }

    [GeneratedRegex(
        @"\bendmodule\b|\b[cd]tmc\s+module\b"
        + @"|^[ \t]*(module[ \t]+\w+[ \t]*(\r|$|//|\w+[ \t]*:)|(const|formula|global)[ \t][^\n]*;)",
        RegexOptions.Multiline)]
    private static partial Regex PrismText();

    /// <summary>PRISM's comment, Storm's word, or a line of two counts followed by a transition or a row of them.</summary>
    [GeneratedRegex(
        @"\A\s*(# Transitions|(#[^\n]*\n\s*)*((dtmc|ctmc|mdp)\s*\n"
        + @"|[1-9]\d*[ \t]+\d+[ \t]*\r?\n\s*\d+[ \t]+(\d+[ \t]+\S|[\d.][^\s:]*:\d)))",
        RegexOptions.IgnoreCase)]
    private static partial Regex ExplicitText();

    [GeneratedRegex(@"\A(?>\s*//[^\r\n]*)*\s*@type\s*:")]
    private static partial Regex DrnText();
}
