namespace MarkovSolver.Formats;

/// <summary>One number of a printed table, with the precision that it was printed to. Immutable.</summary>
public sealed class PrintedValue
{
    internal PrintedValue(IReadOnlyList<KeyValuePair<string, Rational>> parameters, string text, Rational value, Rational unit)
    {
        Parameters = parameters;
        Text = text;
        Value = value;
        Unit = unit;
    }

    /// <summary>Where it stands, under the table's own names for the parameters.</summary>
    public IReadOnlyList<KeyValuePair<string, Rational>> Parameters { get; }

    /// <summary>As it is printed, such as <c>0.10</c>.</summary>
    public string Text { get; }

    /// <summary>Its value.</summary>
    public Rational Value { get; }

    /// <summary>One unit in its last place; 0 for a fraction, which claims to be exact.</summary>
    public Rational Unit { get; }

    /// <summary>A whole number of units, written to this one's last place, with a point as the decimal mark.</summary>
    public string Spell(Rational multiple)
    {
        const int MostPlaces = 12;
        if (Unit.IsZero)
            return multiple.ToString();
        int exponent = (int)Math.Round(WideDouble.Log10(Unit.ToWideDouble()));
        string digits = Rational.Abs(multiple / Unit).Floor().ToString(System.Globalization.CultureInfo.InvariantCulture);
        string sign = multiple.Sign < 0 ? "-" : "";
        if (exponent > 0 || -exponent - digits.Length > MostPlaces || Text.AsSpan().ContainsAny('e', 'E'))
            return Invariant($"{sign}{digits.Insert(1, ".").TrimEnd('.')}e{exponent + digits.Length - 1}");
        digits = digits.PadLeft(1 - exponent, '0');
        return sign + digits.Insert(digits.Length + exponent, ".").TrimEnd('.');
    }
}
