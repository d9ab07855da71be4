using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>
/// Spells numbers. Programs get every bit of a double. People get only the digits that its bound proves,
/// and a value that is smaller than its own error is shown as less than that.
/// </summary>
internal sealed record Printer(bool IsForPeople, bool IsExact, int? Digits)
{
    private const int MostDigits = 15;

    public static Printer ForPrograms { get; } = new(false, false, null);

    /// <summary>Two digits, rounded up, so that it is still a bound.</summary>
    public static string Bound(WideDouble bound) => bound.IsZero || !bound.IsFinite ? bound.ToString() : (bound * 1.05).ToString(2);

    public static Cell BoundCell(WideDouble bound) => bound.IsFinite ? Cell.Number(Bound(bound)) : default;

    public static string Count(long count, string noun) => string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : noun.EndsWith('s') ? "es" : "s")}");

    public static Cell Seconds(TimeSpan time) => Cell.Number(time.TotalSeconds.ToString("0.######", CultureInfo.InvariantCulture));

    public Cell Number<T>(Estimate<T> estimate) where T : struct, IScalar<T> => Number(estimate.Value, estimate.RelativeErrorBound);

    public Cell Number<T>(Solution<T> solution, int index) where T : struct, IScalar<T> => Number(new Bounded<T>(solution.Values[index], IsForPeople ? solution.ErrorAt(index) : 0));

    public Cell Number<T>(Bounded<T> quantity) where T : struct, IScalar<T> =>
        IsForPeople && quantity.AbsoluteErrorBound.IsFinite && quantity.RelativeErrorBound > 0.5
            ? new(CellKind.QuotedNumber, $"<{Bound(quantity.AbsoluteErrorBound + WideDouble.Abs(quantity.Value.ToWideDouble()))}")
            : Number(quantity.Value, quantity.RelativeErrorBound);

    public Cell Number<T>(T value, WideDouble relativeError) where T : struct, IScalar<T>
    {
        if (!value.IsFinite || IsExact)
            return new(CellKind.QuotedNumber, value.ToString());
        if (Digits is { } digits)
            return new(CellKind.QuotedNumber, Scalar.ToDecimal(value, digits).ToString(digits));
        return new(CellKind.Literal, IsForPeople ? value.ToString((int)Math.Clamp(-WideDouble.Log10(relativeError), 1, MostDigits)) : value.ToString());
    }

    public Cell Number(Real value, int digitsForPeople) => Digits is { } digits
        ? new(CellKind.QuotedNumber, value.ToDecimal(digits).ToString(digits))
        : new(CellKind.Literal, IsForPeople ? value.ToWideDouble().ToDecimal(digitsForPeople).ToString(digitsForPeople) : value.ToString());

    /// <summary>The accuracy of a result in words.</summary>
    public string Accuracy(WideDouble relative, WideDouble? absolute = null) =>
        IsExact ? "exact"
        : Digits is { } digits ? Invariant($"all {digits} digits proved")
        : absolute is null ? (relative.IsFinite ? $"relative error at most {Bound(relative)}" : "some values are known only to the digits shown")
        : $"absolute error at most {Bound(absolute.Value)}{(relative < 1 ? $", relative at most {Bound(relative)}" : "")}";
}
