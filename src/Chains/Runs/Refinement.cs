namespace MarkovSolver.Chains;

/// <summary>How to get a result again, from exact input, in any scalar.</summary>
internal interface IRecipe<out TResult>
{
    TResult In<T>(Work work) where T : struct, IScalar<T>;
}

/// <summary>How much a better answer is worth.</summary>
internal enum Effort
{
    /// <summary>Digits were lost, but the leading ones stand.</summary>
    Polish,

    /// <summary>The leading digits are in doubt, or a comparison is undecided.</summary>
    Rescue,
}

/// <summary>
/// A result in more bits than the scalar <typeparamref name="T"/> has, and in fractions, for when a value that was derived from
/// it has cancelled, or a comparison is undecided. Each is computed when first needed, if its budget allows. Safe for several
/// threads.
/// </summary>
internal sealed class Refinement<T, TResult>(IRecipe<TResult> recipe, Work work) where T : struct, IScalar<T>
{
    /// <summary>A value whose bound is this many times that of its input has cancelled.</summary>
    private const double TolerableLoss = 1000;

    /// <summary>Above this relative bound the leading digits are in doubt.</summary>
    private const double Doubtful = 1e-4;

    private const double PolishSeconds = 0.1;
    private const double RescueSeconds = 10;

    /// <summary>Stands for fractions among the rungs.</summary>
    private const int Exact = 0;

    private static readonly int[] Rungs = ChooseRungs();

    private readonly Attempt?[] attempts = new Attempt?[Rungs.Length];

    /// <summary>
    /// What a value is worth, if it is much less accurate than the relative bound of its input; null if it is not.
    /// </summary>
    public static Effort? Need(Bounded<T> value, WideDouble inputBound)
    {
        WideDouble bound = value.RelativeErrorBound;
        WideDouble expected = WideDouble.Max(inputBound, 8 * T.UnitRoundoff);
        if (bound > Doubtful && bound > Bounds.Times(expected, 4))
            return Effort.Rescue;
        return bound > Bounds.Times(expected, TolerableLoss) ? Effort.Polish : null;
    }

    /// <summary>The results that the effort pays for, cheapest first. None if the scalar is exact.</summary>
    public IEnumerable<TResult> Climb(Effort effort) => Climb(() => effort);

    /// <summary>The result in fractions alone, if the effort pays for it.</summary>
    public IEnumerable<TResult> Exactly(Effort effort) => Climb(() => effort, bits => bits == Exact);

    /// <summary>
    /// The best reading of a derived value: the first, unless that has cancelled and a better one can be paid for.
    /// </summary>
    /// <param name="first">The value as the scalar itself gives it.</param>
    /// <param name="inputBound">The relative bound that it would have with no cancellation.</param>
    /// <param name="read">Derives the value from a refined result.</param>
    public Bounded<T> Sharpen(Bounded<T> first, WideDouble inputBound, Func<TResult, Bounded<T>> read) =>
        Improve(first, value => Need(value, inputBound), read);

    /// <summary>The same, for a value that has its own measure of what a better one is worth.</summary>
    public Bounded<T> Improve(Bounded<T> first, Func<Bounded<T>, Effort?> need, Func<TResult, Bounded<T>> read)
    {
        if (need(first) is null)
            return first;
        Bounded<T> best = first;
        foreach (TResult refined in Climb(() => need(best)))
        {
            if (TryRead(refined, read) is { } reading && reading.AbsoluteErrorBound < best.AbsoluteErrorBound)
                best = reading;
        }

        return best;
    }

    private static Bounded<T>? TryRead(TResult refined, Func<TResult, Bounded<T>> read)
    {
        try
        {
            return read(refined);
        }
        catch (MarkovException)
        {
            // The result is in fractions, but what it is to be weighed with is no fraction, or too long a one.
            return null;
        }
    }

    /// <summary>Two floats; then fractions, which alone can prove a zero or a tie; then two far longer floats.</summary>
    private static int[] ChooseRungs()
    {
        if (Scalar.IsExact<T>())
            return [];
        int[] longer = [.. PrecisionLadder.Rungs.Where(bits => bits > -1.5 * T.UnitRoundoff.BinaryExponent)];
        return [.. longer.Take(2), Exact, .. longer.Skip(3).Take(1), .. longer.Skip(5).Take(1)];
    }

    private IEnumerable<TResult> Climb(Func<Effort?> need, Func<int, bool>? isWanted = null)
    {
        for (int rung = 0; rung < Rungs.Length && need() is { } effort; rung++)
        {
            if (isWanted?.Invoke(Rungs[rung]) == false)
                continue;
            double allowed = effort == Effort.Polish ? PolishSeconds : RescueSeconds;
            Attempt attempt = AttemptWithin(rung, allowed);

            // A dearer result that an earlier question paid for is passed over, so that answers do not depend on their order.
            if (attempt.IsDone && attempt.Seconds <= allowed)
                yield return attempt.Result!;
        }
    }

    private Attempt AttemptWithin(int rung, double allowed)
    {
        lock (attempts)
        {
            if (attempts[rung] is { } known && (known.IsDone || known.Seconds >= allowed))
                return known;
            return attempts[rung] = Run(Rungs[rung], allowed);
        }
    }

    private Attempt Run(int bits, double allowed)
    {
        Budget total = work.RefinementBudget;
        var budget = new Budget(Math.Min(allowed, total.Left));
        SolverOptions options = work.Options with { Method = SolverMethod.Auto, OnNote = null, Budget = budget };
        var computation = new Computation(recipe, new Work(options, work.Cancellation));
        try
        {
            TResult result = bits == Exact ? computation.Run<Rational>() : PrecisionLadder.Run(bits, computation);
            return new(IsDone: true, result, budget.Spent);
        }
        catch (Exception fault) when (fault is NotRefinableException or MarkovException)
        {
            return new(IsDone: false, default, allowed);
        }
        finally
        {
            total.Record(budget.Spent);
        }
    }

    /// <summary>The seconds are what a result cost, or else what did not suffice.</summary>
    private sealed record Attempt(bool IsDone, TResult? Result, double Seconds);

    private sealed class Computation(IRecipe<TResult> recipe, Work work) : IScalarComputation<TResult>
    {
        public TResult Run<TRung>() where TRung : struct, IScalar<TRung> => recipe.In<TRung>(work);
    }
}
