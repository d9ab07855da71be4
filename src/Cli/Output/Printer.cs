using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>Spells numbers. Programs get every bit of a double. People get only the digits that its bound proves.</summary>
internal sealed record Printer(bool IsForPeople, bool IsExact, int? Digits)
{
    private const int MostDigits = 15;

    /// <summary>Every whole double below this is spelt exactly.</summary>
    private const double LargestWhole = 1e15;

    public static Printer ForPrograms { get; } = new(false, false, null);

    /// <summary>The relative error that spelling a number adds. Digits for people are proved one by one instead.</summary>
    public WideDouble Rounding => this switch
    {
        { IsExact: true } => 0,
        { Digits: { } digits } => WideDouble.Parse(Invariant($"5e-{digits}")),
        { IsForPeople: true } => 0,
        _ => WideDouble.UnitRoundoff,
    };

    /// <summary>Two digits, rounded up, so that it is still a bound.</summary>
    public static string Bound(WideDouble bound) =>
        bound.IsZero || !bound.IsFinite ? bound.ToString() : (bound * 1.0501).ToString(2);

    public static Cell BoundCell(WideDouble bound) => bound.IsFinite ? Cell.Number(Bound(bound)) : default;

    public static string Count(long count, string noun)
    {
        string plural = noun.EndsWith('s') ? "es" : "s";
        return Invariant($"{count:N0} {noun}{(count == 1 ? "" : plural)}");
    }

    public static Cell Seconds(TimeSpan time) =>
        Cell.Number(time.TotalSeconds.ToString("0.######", CultureInfo.InvariantCulture));

    public Cell Number<T>(Estimate<T> estimate) where T : struct, IScalar<T> => Number((Bounded<T>)estimate);

    public Cell Number<T>(Bounded<T> number) where T : struct, IScalar<T>
    {
        Cell cell = Spell(number);
        WideDouble computed = number.RelativeErrorBound;
        if (computed.IsZero && IsSpeltExactly(number.Value))
            return cell;

        WideDouble value = number.Value.ToWideDouble();
        WideDouble error = number.AbsoluteErrorBound;
        if (error.IsFinite)
            error += Rounding * WideDouble.Abs(value);
        return cell with
        {
            AbsoluteErrorBound = error,
            RelativeErrorBound = new Bounded<WideDouble>(value, error).RelativeErrorBound,
            ComputedErrorBound = computed,
        };
    }

    /// <summary>For a number whose bound is printed too, and must cover the digits that a table drops.</summary>
    public Cell NumberBesideBound<T>(Bounded<T> number) where T : struct, IScalar<T>
    {
        Cell cell = Number(number);
        bool isShortened = this is { IsForPeople: true, IsExact: false, Digits: null } && cell.Kind == CellKind.Literal;
        if (!isShortened)
            return cell;
        WideDouble value = number.Value.ToWideDouble();
        Bounded<WideDouble> shown = Rational.TryParse(cell.Text, out Rational exact) ? exact : Nearest(cell.Text);
        Bounded<WideDouble> miss = shown - new Bounded<WideDouble>(value, cell.AbsoluteErrorBound);
        WideDouble error = WideDouble.Abs(miss.Value) + miss.AbsoluteErrorBound;
        return cell with
        {
            AbsoluteErrorBound = error,
            RelativeErrorBound = new Bounded<WideDouble>(value, error).RelativeErrorBound,
        };
    }

    /// <summary>For a number that cannot be negative: one that may be zero is shown as less than its bound.</summary>
    public Cell NonNegative<T>(Bounded<T> number) where T : struct, IScalar<T>
    {
        Cell cell = Number(number);
        return cell.Text.StartsWith('±') ? cell with { Spelling = "<" + cell.Text[1..] } : cell;
    }

    /// <summary>The accuracy of a result in words.</summary>
    public string Accuracy(WideDouble relative, WideDouble? absolute = null)
    {
        if (IsExact)
            return "exact";
        if (Digits is { } digits)
            return Invariant($"all {digits} digits proved");
        if (absolute is not { } summed)
            return relative.IsFinite
                ? $"relative error at most {Bound(relative)}"
                : "some values are known only to the digits shown";
        return $"absolute error at most {Bound(summed)}{(relative < 1 ? $", relative at most {Bound(relative)}" : "")}";
    }

    /// <summary>For a decimal whose exponent is too large for a fraction.</summary>
    private static Bounded<WideDouble> Nearest(string text)
    {
        var parsed = WideDouble.Parse(text);
        return new(parsed, 8 * WideDouble.UnitRoundoff * WideDouble.Abs(parsed));
    }

    private static string Padded<T>(T value, int digits) where T : struct, IScalar<T> =>
        new Bounded<T>(value, 0).ToString(Invariant($"S{digits}"), CultureInfo.InvariantCulture);

    private Cell Spell<T>(Bounded<T> number) where T : struct, IScalar<T>
    {
        if (IsExact || !number.Value.IsFinite)
            return new(CellKind.QuotedNumber, number.Value.ToString());
        if (Digits is { } digits)
            return new(CellKind.QuotedNumber, Padded(number.Value, digits));
        if (!IsForPeople)
            return new(CellKind.Literal, number.Value.ToString());
        return new(number.ProvenDigits > 0 ? CellKind.Literal : CellKind.QuotedNumber, number.ToString(MostDigits));
    }

    private bool IsSpeltExactly<T>(T value) where T : struct, IScalar<T>
    {
        if (IsExact || value.IsZero || !value.IsFinite)
            return true;
        double rounded = value.ToWideDouble().ToDouble();
        return Digits is null && Math.Abs(rounded) is >= 1 and < LargestWhole && double.IsInteger(rounded);
    }
}
