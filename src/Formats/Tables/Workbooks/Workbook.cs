using System.Globalization;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace MarkovSolver.Formats;

/// <summary>Cells from one sheet of an Excel workbook. Formulas give the values that were saved with them.</summary>
internal static class WorkbookCells
{
    private const int MaxBytes = 500_000_000;

    public static Cells Read(Source source, string? sheet, Work work)
    {
        using MemoryStream bytes = source.ReadAll(MaxBytes, "a workbook");
        try
        {
            List<string> names = MiniExcel.GetSheetNames(bytes);
            foreach (string name in names.Where(name => sheet is null || string.Equals(sheet, name, StringComparison.OrdinalIgnoreCase)))
            {
                if (ReadSheet(bytes, name, source.Name, work) is not { Rows.Count: > 0 } cells || (sheet is null && names.Count > 1 && !cells.Rows.Exists(row => row.Filled > 1 && TableReader.HasData(row)) && name != names[^1]))
                    continue;
                if (sheet is null && names.Count > 1)
                    cells.Notes.Add($"Read the sheet {Source.Quote(name)}; --sheet chooses another.");
                return cells;
            }

            throw source.Error(0, sheet is null ? "The workbook has no table of numbers." : $"No sheet named {Source.Quote(sheet)} has any cells. The sheets are {string.Join(", ", names.Select(Source.Quote))}.");
        }
        catch (Exception fault) when (fault is not (MarkovException or OperationCanceledException or OutOfMemoryException))
        {
            // The library reports a damaged file through many types of exception.
            throw source.Error(0, "It is not an .xlsx workbook that can be read: it may be damaged, locked by a password, or of another format. Save it as .xlsx or CSV.");
        }
    }

    private static Cells ReadSheet(Stream bytes, string sheet, string file, Work work)
    {
        var cells = new Cells(file, delimiter: null, work);
        var configuration = new OpenXmlConfiguration { EnableSharedStringCache = false, EnableConvertByteArray = false };
        int line = 0;
        foreach (IDictionary<string, object?> row in bytes.Query(useHeaderRow: false, sheet, ExcelType.XLSX, configuration: configuration).Cast<IDictionary<string, object?>>())
        {
            cells.Add(++line, [.. row.Values.Select(value => value switch
            {
                double number => number.ToString("R", CultureInfo.InvariantCulture),
                DateTime date => date.ToString("'the date 'yyyy-MM-dd", CultureInfo.InvariantCulture),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
            })]);
        }

        return cells;
    }
}
