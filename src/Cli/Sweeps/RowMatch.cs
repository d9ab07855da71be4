namespace MarkovSolver.Cli;

/// <summary>
/// Whether a stored row is from the same sweep as one that was just solved. Another release or processor may differ in the last
/// bits, in the bound, in the method that it chooses and in the words of a message. Another model or precision differs in more.
/// </summary>
internal sealed class RowMatch(SweepPlan plan, SolverMethod asked)
{
    /// <summary>Agreement to this is enough whatever the bounds say, since a later release may have corrected one.</summary>
    private const double LeastTolerance = 1e-8;

    /// <summary>The most significant digits that a double is spelt with.</summary>
    private const int DoubleDigits = 17;

    /// <summary>Only a run in more bits than a double's has a bound below this, and above 0.</summary>
    private const double BeyondDoubles = 1e-18;

    private int MethodColumn => plan.Dimensions.Count + plan.Results.Length;

    /// <summary>Null if the rows have no result in common, so that they tell nothing.</summary>
    public bool? Agree(Cell[] stored, Cell[] fresh)
    {
        if (stored.Length != fresh.Length)
            return false;
        int[] common =
        [
            .. from column in Enumerable.Range(plan.Dimensions.Count, plan.Results.Length)
               where stored[column].Text.Length > 0 && fresh[column].Text.Length > 0
               select column,
        ];
        if (common.Length == 0)
            return null;
        if (!MethodsAgree(stored[MethodColumn].Text, fresh[MethodColumn].Text))
            return false;

        WideDouble storedBound = SweepRows.Value(stored[MethodColumn + 1].Text) ?? WideDouble.PositiveInfinity;
        WideDouble freshBound = SweepRows.Value(fresh[MethodColumn + 1].Text) ?? WideDouble.PositiveInfinity;
        WideDouble bound = WideDouble.Max(storedBound, freshBound);
        return PrecisionsAgree(storedBound, freshBound)
            && common.All(column => CellsAgree(stored[column].Text, fresh[column].Text, bound));
    }

    private static int SignificantDigits(string number) =>
        number.Split('e')[0].TrimStart('-', '0', '.').Count(char.IsAsciiDigit);

    private static bool IsSpeltAsDouble(string number)
    {
        string mantissa = number.Split('e')[0];
        bool isPadded = mantissa.Contains('.', StringComparison.Ordinal) && mantissa.EndsWith('0');
        return !isPadded && !number.Contains('/', StringComparison.Ordinal)
            && SignificantDigits(number) <= DoubleDigits;
    }

    /// <summary>LU is never chosen, only asked for.</summary>
    private bool MethodsAgree(string stored, string fresh) =>
        stored == fresh || (asked == SolverMethod.Auto && stored != SolverMethod.Lu.Name());

    private bool PrecisionsAgree(WideDouble storedBound, WideDouble freshBound) => plan.Printer switch
    {
        { IsExact: true } => storedBound.IsZero,
        { Digits: null } => storedBound > BeyondDoubles || storedBound.IsZero || freshBound.IsZero,
        _ => true,
    };

    private bool CellsAgree(string stored, string fresh, WideDouble bound)
    {
        if (stored == fresh)
            return true;
        if (plan.Printer.IsExact)
            return false;
        if (SweepRows.Value(stored) is not { IsFinite: true } old
            || SweepRows.Value(fresh) is not { IsFinite: true } now)
            return stored.Concat(fresh).Any(letter => letter is '<' or '±');
        if (!IsSpeltAlike(stored))
            return false;

        // With no relative bound, a row says nothing of its values.
        if (!bound.IsFinite)
            return true;
        WideDouble tolerance = WideDouble.Max((plan.Printer.IsForPeople ? 20 : 4) * bound, LeastTolerance);
        return WideDouble.Abs(old - now) <= tolerance * WideDouble.Max(WideDouble.Abs(old), WideDouble.Abs(now));
    }

    private bool IsSpeltAlike(string stored) =>
        plan.Printer.Digits is { } digits ? SignificantDigits(stored) == digits : IsSpeltAsDouble(stored);
}
