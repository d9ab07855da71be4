using System.IO.Compression;
using System.Security;
using System.Text;

namespace MarkovSolver.Tests;

/// <summary>Writes small workbooks, with the XML in full view.</summary>
internal sealed class TestWorkbook
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly List<(string Name, string State, string Xml)> sheets = [];
    private readonly List<string> texts = [];

    /// <summary>Set by programs that cannot calculate.</summary>
    public bool AwaitsCalculation { get; init; }

    /// <summary>
    /// A sheet from CSV, where "=A1→3" is a formula with its saved value and "@45000" a number in the style of a date.
    /// </summary>
    public TestWorkbook Sheet(string name, string csv, string state = "visible", string merged = "")
    {
        string Row(string line, int index) =>
            $"<row r='{index + 1}'>{string.Concat(line.Split(',').Select((cell, column) => Cell($"{(char)('A' + column)}{index + 1}", cell)))}</row>";
        string merges = string.Concat(merged.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(range => $"<mergeCell ref='{range}'/>"));
        return Raw(name, $"<worksheet {Main}><sheetData>{string.Concat(csv.Split('\n').Select(Row))}</sheetData><mergeCells>{merges}</mergeCells></worksheet>", state);
    }

    public TestWorkbook Raw(string name, string xml, string state = "visible")
    {
        sheets.Add((name, state, xml));
        return this;
    }

    public byte[] Bytes(CompressionLevel level = CompressionLevel.Fastest)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in Parts())
            {
                using Stream part = archive.CreateEntry(name, level).Open();
                part.Write(Encoding.UTF8.GetBytes(xml));
            }
        }

        return stream.ToArray();
    }

    private IEnumerable<(string Name, string Xml)> Parts()
    {
        static string Relation(string id, string type, string target) =>
            $"<Relationship Id='{id}' Type='{Relations}/{type}' Target='{target}'/>";
        string list = string.Concat(sheets.Select((sheet, index) =>
            $"<sheet name='{sheet.Name}' state='{sheet.State}' r:id='s{index}'/>"));
        string calculation = $"<calcPr fullCalcOnLoad='{(AwaitsCalculation ? 1 : 0)}'/>";
        yield return ("xl/workbook.xml",
            $"<workbook {Main} xmlns:r='{Relations}'><sheets>{list}</sheets>{calculation}</workbook>");
        string links = string.Concat(sheets.Select((_, index) =>
            Relation($"s{index}", "worksheet", $"worksheets/{index}.xml")));
        links += Relation("t", "sharedStrings", "/xl/sharedStrings.xml") + Relation("f", "styles", "styles.xml");
        yield return ("xl/_rels/workbook.xml.rels", $"<Relationships>{links}</Relationships>");
        yield return ("xl/styles.xml",
            $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='16'/></cellXfs></styleSheet>");
        string Text(string text) => $"<si><r><t>{SecurityElement.Escape(text)}</t></r><rPh><t>sound</t></rPh></si>";
        yield return ("xl/sharedStrings.xml", $"<sst {Main}>{string.Concat(texts.Select(Text))}</sst>");
        foreach ((int index, (_, _, string xml)) in sheets.Index())
            yield return ($"xl/worksheets/{index}.xml", xml);
    }

    private string Cell(string address, string text)
    {
        if (text.Length == 0)
            return $"<c r='{address}' s='0'/>";
        if (text[0] == '=')
            return $"<c r='{address}'><f>{text[1..].Split('→')[0]}</f><v>{text.Split('→').ElementAtOrDefault(1)}</v></c>";
        if (text[0] == '@' || Rational.TryParse(text, out _))
            return $"<c r='{address}' s='{(text[0] == '@' ? 1 : 0)}'><v>{text.TrimStart('@')}</v></c>";
        texts.Add(text);
        return $"<c r='{address}' t='s'><v>{texts.Count - 1}</v></c>";
    }
}
