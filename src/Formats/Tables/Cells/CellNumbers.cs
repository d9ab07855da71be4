using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>Reads the numbers of one table under one decimal mark, which all of them together decide.</summary>
internal sealed partial class CellNumbers
{
    private const string BothOptions =
        "Say which is the decimal mark with ReadOptions.DecimalMark = Point or ReadOptions.DecimalMark = Comma.";

    private readonly Sheet sheet;
    private readonly char mark;
    private readonly bool isGiven;

    /// <param name="sheet">Where the cells are.</param>
    /// <param name="cells">The cells that hold values.</param>
    /// <param name="options">May give the mark, or say that the values are counts.</param>
    public CellNumbers(Sheet sheet, IEnumerable<(int Line, string Text)> cells, ReadOptions options)
    {
        this.sheet = sheet;
        isGiven = options.DecimalMark != DecimalMark.Auto;
        mark = options.DecimalMark switch
        {
            DecimalMark.Point => '.',
            DecimalMark.Comma => ',',
            _ => Decide(Survey(cells), options.Normalize),
        };
    }

    /// <summary>What was assumed about the mark.</summary>
    public string? Note { get; private set; }

    /// <summary>Set if the cells contradict each other, or leave the mark open.</summary>
    public ChainFormatException? Fault { get; private set; }

    /// <summary>Near enough to weigh evidence: 0 for a blank or missing value, and NaN for a text.</summary>
    public double Roughly(string cell)
    {
        if (mark == '.' && CellText.TryPlain(cell, out double plain))
            return plain;
        if (CellText.IsBlank(cell) || CellText.IsMissing(cell))
            return 0;
        string? text = Canonical(cell) ?? CellText.Canonical(cell, '.') ?? CellText.Canonical(cell, ',');
        return text is not null && Words.TryParse(text, out WideDouble value)
            ? value.ToDouble() / (cell.EndsWith('%') ? 100 : 1)
            : double.NaN;
    }

    /// <summary>The cell's value, rounded once. A blank is zero.</summary>
    /// <exception cref="ChainFormatException">It is not a number.</exception>
    public T Read<T>(Row row, int column) where T : struct, IScalar<T> => Read<T>(row, column, wantsShare: false, out _);

    /// <summary>The same with its <see cref="TokenShare"/>, if that is wanted.</summary>
    public T Read<T>(Row row, int column, bool wantsShare, out double share) where T : struct, IScalar<T>
    {
        string cell = row[column];
        share = 0;
        if (cell == "0" || CellText.IsBlank(cell))
            return T.Zero;
        if (typeof(T) == typeof(WideDouble) && mark == '.' && CellText.TryPlain(cell, out double plain))
        {
            share = wantsShare ? TokenShare.Of(cell, plain) : 0;
            return (T)(object)(WideDouble)plain;
        }

        string? text = Canonical(cell);
        if (cell.EndsWith('%'))
            text = Rational.TryParse(text, out Rational percent) ? (percent / 100).ToString() : null;
        if (text is null || !Words.TryParse(text, out T value))
            throw NotANumber(sheet, row, column);
        share = wantsShare ? TokenShare.Of(text, value.ToWideDouble()) : 0;
        return value;
    }

    public static ChainFormatException NotANumber(Sheet sheet, Row row, int column)
    {
        string cell = row[column];
        string cause = cell switch
        {
            _ when CellText.IsFormula(cell) => cell[1..],
            _ when CellText.IsMissing(cell) =>
                $"{Source.Quote(cell)} is not a number. If such cells stand for zero, add ReadOptions.MissingAsZero.",
            _ when CellText.IsNumber(cell) => $"{Source.Quote(cell)} is too long or too large to be read exactly.",
            _ => $"{Source.Quote(cell)} is not a number such as 0.25, 0,25, 25% or 1/4. Leave a cell empty for zero.",
        };
        return sheet.Error(row.Line, cause, row.Number(column));
    }

    /// <summary>A workbook's own numbers have a point, whatever mark the numbers that it holds as text have.</summary>
    private string? Canonical(string cell)
    {
        bool isOwn = sheet.Delimiter is null && !cell.EndsWith('0') && CellText.TryPlain(cell, out _);
        if (isOwn)
            return cell;
        return CellText.Canonical(cell, mark) ?? (isGiven ? CellText.Canonical(cell, mark == '.' ? ',' : '.') : null);
    }

    private Marks Survey(IEnumerable<(int Line, string Text)> cells)
    {
        var marks = new Marks();
        long count = 0;
        foreach ((int Line, string Text) cell in cells)
        {
            if ((++count & 0xFFFF) == 0)
                sheet.Work.Cancellation.ThrowIfCancellationRequested();
            string text = cell.Text;
            bool hasComma = text.Contains(',', StringComparison.Ordinal);
            if (!hasComma && !text.Contains('.', StringComparison.Ordinal))
                marks.HasSmallWhole |= text.Length is > 0 and <= 3 && text[0] is >= '1' and <= '9';
            else if (hasComma || marks.Point is null)
                marks.Add(cell, isTyped: sheet.Delimiter is null && !hasComma && !text.EndsWith('0'));
        }

        return marks;
    }

    private char Decide(Marks marks, bool areCounts)
    {
        if (marks is { Point: { } point, Comma: { } comma })
        {
            string cause =
                Invariant(
                    $"{Source.Quote(comma.Text)} has a decimal comma, but {Source.Quote(point.Text)} on line {point.Line} has ")
                + "a point.";
            Fault = sheet.Error(comma.Line,
                $"{cause} A table has one decimal mark; to read both as such, add ReadOptions.DecimalMark = Comma.");
            return '.';
        }

        if (marks.Point is not null || marks.Comma is not null)
            return Settled(marks, marks.Point is null ? ',' : '.');
        if (marks is { OpenPoint: { } first, OpenComma: { } second })
        {
            Fault = sheet.Error(first.Line,
                $"One of {Source.Quote(first.Text)} and {Source.Quote(second.Text)} has a mark for thousands. {BothOptions}");
            return '.';
        }

        return (marks.OpenPoint ?? marks.OpenComma) is { } open ? Open(marks, open, areCounts) : '.';
    }

    /// <summary>Some number can have only this mark, so the other separates thousands.</summary>
    private char Settled(Marks marks, char sure)
    {
        if ((sure == '.' ? marks.OpenComma : marks.OpenPoint) is not { } grouped)
            return sure;
        string witness = Source.Quote((marks.Point ?? marks.Comma)!.Value.Text);
        bool isAgainstCustom = sheet.Delimiter == (sure == '.' ? ';' : ',');
        if (isAgainstCustom && !marks.HasSureThousands)
            Fault = sheet.Error(grouped.Line,
                $"Beside {witness}, the mark in {Source.Quote(grouped.Text)} may separate thousands. {BothOptions}");
        Note = $"The mark in {Source.Quote(grouped.Text)} was taken to separate thousands, since {witness} has the other as "
            + "its decimal mark.";
        return sure;
    }

    /// <summary>Every mark has three digits after it, as in 1.200.</summary>
    private char Open(Marks marks, (int Line, string Text) cell, bool areCounts)
    {
        char seen = marks.OpenPoint is null ? ',' : '.';
        char other = seen == '.' ? ',' : '.';
        string Option(char decimalMark) => $"ReadOptions.DecimalMark = {(decimalMark == '.' ? "Point" : "Comma")}";
        bool isCustom = seen == '.' ? sheet.Delimiter != ';' : sheet.Delimiter == ';';

        // Whoever writes 1.200 for 1.2 writes 300.000 for 300.
        if (areCounts && marks.HasSmallWhole && (marks.HasPaddedOpen || !isCustom))
        {
            Note = $"Among whole counts, the mark in {Source.Quote(cell.Text)} was taken to separate thousands. "
                + $"If it is a decimal mark, add {Option(seen)}.";
            return other;
        }

        if (seen == ',' && !isCustom)
            Fault = sheet.Error(cell.Line,
                $"In {Source.Quote(cell.Text)} the comma may be a decimal mark or may separate thousands. {BothOptions}");
        else if (!isCustom || (marks.HasSmallWhole && (marks.HasPaddedOpen || areCounts || sheet.Delimiter != ',')))
            Note = $"{Source.Quote(cell.Text)} is ambiguous, and its mark was taken as a decimal mark. "
                + $"If it separates thousands, add {Option(other)}.";
        return seen;
    }

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherWay();

    /// <summary>The first cell of each kind.</summary>
    private sealed class Marks
    {
        /// <summary>A number only if the decimal mark is a point.</summary>
        public (int Line, string Text)? Point { get; private set; }

        public (int Line, string Text)? Comma { get; private set; }

        /// <summary>Has a point, and is a number under both marks.</summary>
        public (int Line, string Text)? OpenPoint { get; private set; }

        public (int Line, string Text)? OpenComma { get; private set; }

        public bool HasPaddedOpen { get; private set; }

        public bool HasSureThousands { get; private set; }

        public bool HasSmallWhole { get; set; }

        public void Add((int Line, string Text) cell, bool isTyped)
        {
            if (isTyped)
                return;
            if (EitherWay().IsMatch(cell.Text))
            {
                HasPaddedOpen |= cell.Text.EndsWith('0');
                if (cell.Text[^4] == '.')
                    OpenPoint ??= cell;
                else
                    OpenComma ??= cell;
                return;
            }

            bool takesPoint = CellText.Canonical(cell.Text, '.') is not null;
            bool takesComma = CellText.Canonical(cell.Text, ',') is not null;
            if (takesPoint && !takesComma)
                Point ??= cell;
            if (takesComma && !takesPoint)
                Comma ??= cell;
            HasSureThousands |= takesPoint != takesComma
                && cell.Text.Contains(takesPoint ? ',' : '.', StringComparison.Ordinal);
        }
    }
}
