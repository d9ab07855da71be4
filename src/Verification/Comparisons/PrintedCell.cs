namespace MarkovSolver.Verification;

/// <summary>How a printed number compares with the truth, rounded as it is printed. At a tie either rounding counts.</summary>
public enum PrintedVerdict
{
    /// <summary>They are the same.</summary>
    Right,

    /// <summary>They differ by one unit in the last place.</summary>
    LastDigit,

    /// <summary>They differ by more.</summary>
    Wrong,
}

/// <summary>One number of a printed table, recomputed. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class PrintedCell<T> where T : struct, IScalar<T>
{
    internal PrintedCell(ModelArguments parameters, PrintedValue printed, Bounded<T>? exact, string? note)
    {
        (Parameters, Printed, Exact, Note) = (parameters, printed, exact, note);
        if (exact is not { } truth)
            return;
        if (!truth.Value.IsFinite)
        {
            Verdict = PrintedVerdict.Wrong;
            return;
        }

        // A fraction claims to be exact, and is right if the bound allows it.
        Rational unit = printed.Unit;
        if (truth.AbsoluteErrorBound > (unit.IsZero ? truth.Size * 1e-12 : unit.ToWideDouble() / 100))
        {
            Note = "The value could not be proved to as many digits as are printed. Ask for more digits.";
            return;
        }

        Rational value = truth.Size < unit.ToWideDouble() * 1e-30 ? 0 : truth.Value.ToRational();
        Rational excess = Rational.Abs(value - printed.Value) - (unit / 2);
        bool IsWithin(Rational slack) => (excess - slack).ToWideDouble() <= truth.AbsoluteErrorBound;
        Verdict = IsWithin(0) ? PrintedVerdict.Right : IsWithin(unit) ? PrintedVerdict.LastDigit : PrintedVerdict.Wrong;
        if (!unit.IsZero)
            Rounded = Verdict == PrintedVerdict.Right ? printed.Value : unit * ((value / unit) + new Rational(1, 2)).Floor();
    }

    /// <summary>The point, under the model's names for its parameters.</summary>
    public ModelArguments Parameters { get; }

    /// <summary>What the table has.</summary>
    public PrintedValue Printed { get; }

    /// <summary>What it should have; null if that could not be had.</summary>
    public Bounded<T>? Exact { get; }

    /// <summary>That value to the last place that is printed; null if there is no such place, or no verdict.</summary>
    public Rational? Rounded { get; }

    /// <summary>Whether the table is held against an approximation that was not made for this queue.</summary>
    public bool IsOutsideDomain { get; internal init; }

    /// <summary>Null if there is nothing to judge it by.</summary>
    public PrintedVerdict? Verdict { get; }

    /// <summary>Why there is no verdict; else null.</summary>
    public string? Note { get; }
}
