using System.IO.Compression;
using System.Xml;

namespace MarkovSolver.Formats;

/// <summary>An Excel workbook (.xlsx): its worksheets by name, each read when it is asked for.</summary>
internal sealed class Workbook : IDisposable
{
    public const int MaxBytes = 500_000_000;
    public const int MaxSheets = 10_000;

    /// <summary>What the index of a zip file may take in memory, for each byte of the file.</summary>
    private const int IndexBytesPerByte = 8;

    private readonly Source source;
    private readonly MemoryMeter meter;
    private readonly ZipArchive archive;
    private readonly Package package;
    private readonly List<(string Name, bool IsHidden, string Part)> sheets = [];
    private readonly SharedCells shared;
    private readonly long sharedBytes;
    private bool awaitsCalculation;

    private Workbook(Source source, Work work)
    {
        this.source = source;
        meter = new(work);
        MemoryStream bytes = source.ReadAll(MaxBytes, "a workbook", meter);
        meter.Check(IndexBytesPerByte * bytes.Length);
        archive = new(bytes, ZipArchiveMode.Read);
        package = new(archive, source, meter);

        string main = package.Relations("").Find(relation => relation.Type == "officeDocument").Part ?? "xl/workbook.xml";
        List<(string Id, string Type, string Part)> relations = package.Relations(main);
        ListSheets(main, relations);
        if (sheets.Count == 0)
            throw Unreadable(source);
        string? PartOf(string type) => relations.Find(relation => relation.Type == type).Part;
        shared = new(package, PartOf("sharedStrings") ?? "xl/sharedStrings.xml", PartOf("styles"), meter);
        sharedBytes = meter.Bytes;
    }

    /// <summary>The worksheets, without the sheets that only show a chart.</summary>
    public IEnumerable<string> Names => sheets.Select(sheet => sheet.Name);

    public IEnumerable<string> HiddenNames => sheets.Where(sheet => sheet.IsHidden).Select(sheet => sheet.Name);

    /// <exception cref="ChainFormatException">It is damaged, or is not a workbook.</exception>
    public static Workbook Open(Source source, Work work) => Guard(source, () => new Workbook(source, work));

    /// <summary>The sheets to look at: the one that was asked for, or else all that are visible.</summary>
    public string[] Candidates(string? wanted)
    {
        if (wanted is null)
            return [.. Names.Except(HiddenNames)];
        bool IsWanted(string name) =>
            Spelling.Normal(name).Equals(Spelling.Normal(wanted), StringComparison.OrdinalIgnoreCase);
        return Names.FirstOrDefault(IsWanted) is { } found
            ? [found]
            : throw source.Error(0, $"No sheet is named {Source.Quote(wanted)}. The sheets are {Phrase.Quoted(Names)}.");
    }

    /// <summary>The sheets besides one, for a message; null if there are none.</summary>
    public string? Others(string? name)
    {
        string[] others = [.. sheets.Where(sheet => sheet.Name != name)
            .Select(sheet => Source.Quote(sheet.Name) + (sheet.IsHidden ? " (hidden)" : ""))];
        return others.Length == 0 ? null : Phrase.List(others);
    }

    /// <summary>The cells of a sheet. Those of an earlier one no longer count against the limit on memory.</summary>
    public Sheet Read(string name, ReadOptions options) => Guard(source, () =>
    {
        meter.ReleaseTo(sharedBytes);
        var sheet = new Sheet(sheets.Count > 1
            ? $"{source.Name}, sheet {Source.Quote(name)}"
            : source.Name, delimiter: null, meter);
        var reader = new WorksheetReader(sheet, shared, meter, options.ShowsNumbers);
        reader.Read(package.Nodes(sheets.Find(entry => entry.Name == name).Part));
        reader.JudgeFormulas(awaitsCalculation, options.TrustFormulas);
        return sheet;
    });

    public void Dispose() => archive.Dispose();

    private static TResult Guard<TResult>(Source source, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is InvalidDataException or XmlException or IOException or NotSupportedException or ArgumentException)
        {
            throw Unreadable(source);
        }
    }

    private static ChainFormatException Unreadable(Source source) => source.Error(0,
        "It is not an .xlsx workbook that can be read: it may be damaged, locked by a password, or of another format. "
            + "Save it as .xlsx or CSV.");

    private void ListSheets(string main, List<(string Id, string Type, string Part)> relations)
    {
        Dictionary<string, string> parts = [];
        foreach ((string id, _, string part) in relations.Where(relation => relation.Type == "worksheet"))
            parts[id] = part;
        foreach (XmlReader element in package.Elements(main))
        {
            if (element.LocalName == "calcPr")
                awaitsCalculation = element["fullCalcOnLoad"] is "1" or "true";
            if (element.LocalName != "sheet" || element["name"] is not { } name)
                continue;
            bool isHidden = element["state"] is "hidden" or "veryHidden";
            if (!parts.TryGetValue(RelationId(element), out string? part))
                continue;
            if (!package.Has(part))
                throw Unreadable(source);
            if (sheets.Count == MaxSheets)
                throw source.Error(0, Invariant($"It has more than {MaxSheets:N0} sheets, which is the limit."));
            meter.Take(MemoryMeter.Of(name));
            sheets.Add((name, isHidden, part));
        }
    }

    /// <summary>The attribute's namespace differs between the strict and the transitional form.</summary>
    private static string RelationId(XmlReader element)
    {
        while (element.MoveToNextAttribute())
        {
            if (element.LocalName == "id")
                return element.Value;
        }

        return "";
    }
}
