using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Reads the numbers of one table as people type them: with a decimal point or comma, as percentages, or as fractions.
/// It refuses a table where a mark might be separating thousands.
/// </summary>
internal sealed partial class CellNumbers(Cells table)
{
    private (int Line, string Cell)? firstComma;
    private (int Line, string Cell)? firstPoint;
    private bool commaIsSurelyDecimal;

    public static bool IsNumber(string cell) => cell.Length > 0 && !char.IsLetter(cell[0]) && Words.TryParse(Plain(cell, out _), out WideDouble _);

    /// <summary>Whether a cell stands for zero without being a number.</summary>
    public static bool IsBlank(string cell) => cell is "" or "-" or "–" or "—" or ".";

    /// <summary>The whole number that a cell spells, also as 3.0 or 3e0; null if it spells none.</summary>
    public static long? AsIndex(string cell) =>
        cell.Length > 0 && char.IsAsciiDigit(cell[0]) && cell.Length < 40 && DecimalNumber.TryParse(cell.Replace(',', '.'), out DecimalNumber number) && number.Exponent < 18 && number.Digits.Length <= number.Exponent + 1
            ? long.Parse(number.Digits.PadRight((int)number.Exponent + 1, '0'), System.Globalization.CultureInfo.InvariantCulture)
            : null;

    public T Read<T>(Row row, int column) where T : struct, IScalar<T>
    {
        string cell = row[column];
        if (IsBlank(cell) || cell == "0")
            return T.Zero;
        string plain = Plain(cell, out bool isPercent);
        if (isPercent && Rational.TryParse(plain, out Rational percent))
            plain = (percent / 100).ToString();
        if (!Words.TryParse(plain, out T value))
        {
            throw new ChainFormatException(table.Source, row.Line, $"{Source.Quote(cell)} is not a number such as 0.25, 0,25, 25% or 1/4. Leave a cell empty for zero, and write no thousands separators.", column + 1);
        }

        if (cell.Contains(',', StringComparison.Ordinal))
            (firstComma, commaIsSurelyDecimal) = (firstComma ?? (row.Line, cell), commaIsSurelyDecimal || !Thousands().IsMatch(cell));
        else if (cell.Contains('.', StringComparison.Ordinal))
            firstPoint ??= (row.Line, cell);
        return value;
    }

    /// <summary>To be called once all cells are read.</summary>
    public void RequireOneDecimalMark()
    {
        if (firstComma is not (int line, string cell))
            return;
        if (firstPoint is { } point)
            throw table.Error(line, Invariant($"{Source.Quote(cell)} has a comma, but {Source.Quote(point.Cell)} on line {point.Line} has a point, so one of them may separate thousands. Use one decimal mark, and no such separators."));
        if (!commaIsSurelyDecimal && table.Delimiter != ';')
            throw table.Error(line, $"In {Source.Quote(cell)} the comma may be a decimal mark or may separate thousands. Write a decimal point, or no separator.");
    }

    private static string Plain(string cell, out bool isPercent)
    {
        isPercent = cell.EndsWith('%');
        return (isPercent ? cell[..^1] : cell).Replace(',', '.').Replace('−', '-');
    }

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
