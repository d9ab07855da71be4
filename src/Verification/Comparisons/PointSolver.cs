namespace MarkovSolver.Verification;

/// <summary>Works out the cells of one point. A failure there becomes their note, and the other points go on.</summary>
internal sealed class PointSolver<T>(IMeasured model, ModelArguments at, Work work) where T : struct, IScalar<T>
{
    private ComparisonPoint Point => field ??= new(model, at, work);

    public ComparisonCell<T>[] Compare(Approximation[] approximations)
    {
        Bounded<T>? exact = null;
        string? failure = Attempt(() => exact = Evaluate(Point.Truth), isEssential: true);
        return Array.ConvertAll(
            approximations,
            approximation => exact is { } truth ? Cell(approximation, truth) : new(at, approximation) { Note = failure });
    }

    public PrintedCell<T> Check(PrintedValue printed, Approximation? approximation)
    {
        // A table may print more digits than a double has.
        WideDouble size = printed.Value.IsZero ? 1 : Rational.Abs(printed.Value).ToWideDouble();
        double goal =
            Math.Min(CellLadder.ValueGoal, printed.Unit.IsZero ? 1 : (printed.Unit.ToWideDouble() / size).ToDouble() / 1e4);
        Bounded<T>? exact = null;
        string? note = Attempt(() => exact = Evaluate(approximation?.At(Point) ?? Point.Truth, goal), isEssential: true);
        return new(at, printed, exact, note)
        {
            IsOutsideDomain = note is null && approximation?.IsMadeFor(Point) == false,
        };
    }

    /// <summary>
    /// Why a number could not be had; null if it could. Fractions that cannot hold an essential one end the run.
    /// </summary>
    private static string? Attempt(Action compute, bool isEssential = false)
    {
        try
        {
            compute();
            return null;
        }
        catch (DivideByZeroException)
        {
            return "Undefined: a division by zero.";
        }
        catch (UndefinedValueException fault)
        {
            return $"Undefined: {fault.Message}.";
        }
        catch (Exception fault) when (fault is MarkovException and not ChainFormatException or ArithmeticException)
        {
            if (isEssential && fault is IrrationalResultException)
                throw;
            return fault.Message;
        }
    }

    private static Bounded<T> Known(Bounded<T> value) => value.AbsoluteErrorBound.IsFinite
        ? value
        : throw new UndefinedValueException("a divisor or an argument that cannot be told from zero");

    /// <summary>An error whose sign is not proved has no digits to show.</summary>
    private static Bounded<T> Centred(Bounded<T> error) =>
        error.Compare(default) is null ? new(default, 2 * error.AbsoluteErrorBound) : error;

    private static Bounded<T> Relative(Bounded<T> error, Bounded<T> exact)
    {
        if (error == default)
            return error;
        return exact == default
            ? throw new UndefinedValueException("a relative error, as the measure is 0")
            : Known(error / exact);
    }

    private Bounded<T> Evaluate(Real number, double goal = CellLadder.ValueGoal, bool mayBeZero = false) =>
        Known(CellLadder.Evaluate<T>(number, goal, work, mayBeZero));

    private ComparisonCell<T> Cell(Approximation approximation, Bounded<T> exact)
    {
        Bounded<T>? value = null, error = null, relative = null;
        string? note = Attempt(() =>
        {
            var deviation = new Deviation(Point.Truth, approximation.At(Point), approximation.IsExactAt(Point));
            value = Evaluate(deviation.Value);
            error = Centred(Evaluate(deviation.Error, CellLadder.ErrorGoal, mayBeZero: true));
            relative = Relative(error.Value, exact);
        });
        return new(at, approximation)
        {
            Exact = exact,
            Value = value,
            Error = error,
            RelativeError = relative,
            IsOutsideDomain = !approximation.IsMadeFor(Point),
            Note = note,
        };
    }
}
