using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>How a comparison is shown. A paper's table has few digits, all of them proved.</summary>
internal sealed record ComparisonStyle(Printer Printer, bool IsRelative)
{
    private const int ValueDigits = 6;

    public int ErrorDigits { get; init; } = 3;

    public ComparisonPlot Plot { get; init; }

    public string ErrorName => IsRelative ? "relative error" : "error";

    /// <summary>Whether every digit was asked for.</summary>
    public bool IsFull => !Printer.IsForPeople || Printer.IsExact || Printer.Digits is not null;

    public Bounded<T>? ErrorOf<T>(ComparisonCell<T> cell) where T : struct, IScalar<T> =>
        IsRelative ? cell.RelativeError : cell.Error;

    public Cell Value<T>(Bounded<T>? number) where T : struct, IScalar<T>
    {
        if (number is not { } value)
            return default;
        if (Printer.IsForPeople && value.Compare(default) is null)
            return new(CellKind.QuotedNumber, "±" + Printer.Bound(value.AbsoluteErrorBound));
        return IsFull ? Printer.Number(value) : new(CellKind.Literal, Digits(value, ValueDigits));
    }

    public Cell Error<T>(Bounded<T>? number, bool isSigned = true) where T : struct, IScalar<T> =>
        Error(number, IsRelative, isSigned);

    public Cell Error<T>(Bounded<T>? number, bool isRelative, bool isSigned) where T : struct, IScalar<T>
    {
        if (IsFull || number is not { } error)
            return Value(number);

        // An error that is zero to 40 digits is not worth a column's width.
        if (error.Value.IsZero)
            return error.AbsoluteErrorBound < 1e-40 && isRelative
                ? new(CellKind.Literal, error == default ? "0" : "≈0")
                : Value(number);
        Bounded<T> shown = isRelative ? error * (Rational)100 : error;
        string sign = isSigned && error.Value.Sign > 0 ? "+" : "";
        int wholeDigits = (int)WideDouble.Log10(WideDouble.Abs(shown.Value.ToWideDouble()) + 0.5) + 1;
        int digits = wholeDigits > ErrorDigits && wholeDigits <= ValueDigits ? wholeDigits : ErrorDigits;
        return new(CellKind.QuotedNumber, sign + Digits(shown, digits) + (isRelative ? "%" : ""));
    }

    private static string Digits<T>(Bounded<T> number, int digits) where T : struct, IScalar<T> =>
        number.ProvenDigits < digits || number.Value.IsZero
            ? number.ToString(digits)
            : number.ToString(Invariant($"S{digits}"), CultureInfo.InvariantCulture);
}
