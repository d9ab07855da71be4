namespace MarkovSolver.Formats;

/// <summary>
/// Answers formulas on a chain. If the bounds leave a comparison open, or a value has cancelled, the formula is evaluated again:
/// first with complements near 1, then from the chain's exact input in more bits and in fractions, as far as the budget allows.
/// What is still open then gets a note. For one thread.
/// </summary>
internal sealed class Checker<T> : IDisposable where T : struct, IScalar<T>
{
    /// <summary>
    /// Fractions settle everything, if they can be had. What three longer floats leave open is all but surely a tie.
    /// </summary>
    private const int MaxRepeats = 3;

    private readonly MarkovChain<string, T> chain;
    private readonly CheckSetting setting;
    private readonly Work work;
    private readonly PathSolver<T> solver;
    private readonly CheckContext<T> direct;

    public Checker(
        MarkovChain<string, T> chain, ChainAnnotations annotations, PropertyList list,
        IReadOnlyList<int> initialStates, Work work)
    {
        this.chain = chain;
        this.work = work;
        setting = new(chain.Kind, chain.Space, annotations, list.Syntax, initialStates);
        solver = new(() => chain.Sparse(work), chain.Kind, work);
        direct = new(setting, solver, work);
    }

    private CheckContext<T> WithComplements => field ??= new(setting, solver, work) { UsesComplements = true };

    public PropertyResult<T> Check(ChainProperty property)
    {
        Attempt<PropertyResult<T>> best = Settle(new PropertyQuestion<T>(property.Syntax));
        PropertyResult<T> result = best.Answer!;
        List<string?> notes = [.. setting.Notes, .. property.Syntax.Notes, result.Note, .. best.Notes];
        bool isInfinite = (result.Number ?? result.Maximum) is { Value.IsFinite: false };
        if (isInfinite && best.Trail.Findings.Fault is var (_, cause))
            notes.Add($"{cause} As in PRISM, it is infinite.");
        if (best.Bound >= 1)
            notes.Add("No digit of a value could be proved: it cannot be told from zero within its bound.");
        string note = string.Join(' ', notes.OfType<string>());
        return result with { Method = best.Trail.Method, Note = note.Length > 0 ? note : null };
    }

    /// <summary>The states where a formula holds.</summary>
    public bool[] Where(string formula) => Ask(formula, expression => new SetQuestion(expression));

    /// <summary>A formula's value in each state.</summary>
    public ExactVector Evaluate(string formula) => Ask(formula, expression => new VectorQuestion(expression));

    public void Dispose() => solver.Dispose();

    /// <summary>
    /// A fault is kept with the attempt, as it may come from a comparison that more bits would decide otherwise.
    /// </summary>
    private static Attempt<TAnswer> Try<TAnswer, TRung>(IQuestion<TAnswer> question, CheckContext<TRung> context)
        where TAnswer : class
        where TRung : struct, IScalar<TRung>
    {
        var binder = new FormulaBinder<TRung>(context, question.Name);
        try
        {
            (TAnswer answer, WideDouble bound) = question.Ask(binder, context);
            return new(answer, null, bound, binder.Trail.Whole(), context.TakeNotes());
        }
        catch (ChainFormatException fault)
        {
            return new(null, fault, 0, binder.Trail.Whole(), context.TakeNotes());
        }
    }

    private TAnswer Ask<TAnswer>(string formula, Func<Expression, IQuestion<TAnswer>> question) where TAnswer : class
    {
        var parser = new PropertyParser(formula, "formula", work);
        Attempt<TAnswer> best = Settle(question(parser.ParseAll()));
        foreach (string note in parser.Notes.Concat(best.Notes))
            work.Options.OnNote?.Invoke(note);
        return best.Answer!;
    }

    private Attempt<TAnswer> Settle<TAnswer>(IQuestion<TAnswer> question) where TAnswer : class
    {
        Attempt<TAnswer> best = Try(question, direct);
        WideDouble accuracy = best.Trail.Accuracy;
        Effort? Need() =>
            best.HasTie ? Effort.Rescue : Refinement<T, Attempt<TAnswer>>.Need(new(T.One, best.Bound), accuracy);

        if (Need() is not null && best.Trail.HasLargeProbability)
            best = best.Better(TryComplements(question));
        if (Need() is not null && chain.Origin is { } origin)
        {
            var refinement = new Refinement<T, Attempt<TAnswer>>(new Recipe<TAnswer>(this, origin, question), work);
            foreach (Effort effort in (Effort[])[Effort.Rescue, Effort.Polish])
            {
                using IEnumerator<Attempt<TAnswer>> repeats = refinement.Climb(effort).Take(MaxRepeats).GetEnumerator();
                while (Need() == effort && repeats.MoveNext())
                    best = best.Better(repeats.Current);
            }
        }

        return best.Fault is null ? best : throw best.Fault;
    }

    private Attempt<TAnswer>? TryComplements<TAnswer>(IQuestion<TAnswer> question) where TAnswer : class
    {
        try
        {
            return Try(question, WithComplements);
        }
        catch (AccuracyException)
        {
            // The complement can be out of an iterative method's reach where the probability is not.
            return null;
        }
    }

    /// <summary>One evaluation: its answer or its fault, and the largest relative error in the answer.</summary>
    private sealed record Attempt<TAnswer>(
        TAnswer? Answer, ChainFormatException? Fault, WideDouble Bound, Trail Trail, string[] TermNotes)
        where TAnswer : class
    {
        public bool HasTie => Trail.Findings.Tie is not null;

        public IEnumerable<string> Notes =>
            TermNotes.Append(Trail.Findings.UndefinedComparison).Append(Trail.Findings.Tie).OfType<string>();

        /// <summary>This or a later one. A fault counts only against an answer of which nothing was known.</summary>
        public Attempt<TAnswer> Better(Attempt<TAnswer>? later)
        {
            if (later is null || (later.HasTie && !HasTie))
                return this;
            if (later.Fault is not null)
                return !later.HasTie && (HasTie || !Bound.IsFinite) ? later : this;
            return HasTie || later.Bound <= Bound ? later : this;
        }
    }

    private sealed class Recipe<TAnswer>(Checker<T> checker, ChainOrigin origin, IQuestion<TAnswer> question)
        : IRecipe<Attempt<TAnswer>> where TAnswer : class
    {
        public Attempt<TAnswer> In<TRung>(Work work) where TRung : struct, IScalar<TRung>
        {
            SparseMatrix<TRung> matrix = origin.In<TRung>(checker.chain.Sparse(work).Pattern, work);
            using var solver = new PathSolver<TRung>(() => matrix, checker.chain.Kind, work);
            return Try(question, new CheckContext<TRung>(checker.setting, solver, work) { UsesComplements = true });
        }
    }
}
