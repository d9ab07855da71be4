namespace MarkovSolver.Chains;

/// <summary>
/// A solution, with the question that it answers. Every number that is derived from it passes through here, and so gets its
/// bound, and is worked out again in more bits if it has cancelled.
/// </summary>
internal sealed class Answer<T> : IRecipe<ISolution> where T : struct, IScalar<T>
{
    private readonly ExactChain? chain;
    private readonly IQuestion? question;
    private readonly Work work;
    private Refinement<T, ISolution>? refinement;

    /// <summary>A solution that cannot be had again.</summary>
    public Answer(Solution<T> solution) : this(solution, null, null, new Work()) { }

    public Answer(Solution<T> solution, ExactChain? chain, IQuestion? question, Work work)
    {
        Solution = solution;
        this.chain = chain;
        this.question = question;
        this.work = work;
    }

    public Solution<T> Solution { get; }

    private Refinement<T, ISolution> Refinement => LazyInitializer.EnsureInitialized(ref refinement, () => new(this, work));

    /// <summary>Only values with errors of their own come from a subtraction.</summary>
    public Bounded<T> At(int index) => Solution.Errors is null
        ? Solution.At(index)
        : Refinement.Sharpen(Solution.At(index), Solution.Provenance.RelativeBound<T>(), refined => refined.Read<T>(index));

    /// <summary>The sum of the values times these weights.</summary>
    public Bounded<T> Weigh(ExactVector weights)
    {
        (T[] rounded, double roundings) = weights.In<T>();
        (Bounded<T> sum, Bounded<T> size) = Solution.WeighWithSize(rounded, roundings);
        WideDouble inputBound = Solution.Errors is null || Solution.HasSumBound
            ? size.RelativeErrorBound
            : Solution.Provenance.RelativeBound<T>();
        return Refinement.Sharpen(sum, inputBound, refined => refined.Read<T>(weights));
    }

    /// <summary>The answer that a further step makes of this one.</summary>
    public Answer<T> Then(IStep step) =>
        new(step.Apply(Solution), chain, question is null ? null : new Chained(question, step), work);

    ISolution IRecipe<ISolution>.In<TRefined>(Work repeat) =>
        chain is null || question is null ? throw new NotRefinableException() : chain.Ask<TRefined>(question, repeat);

    private sealed class Chained(IQuestion first, IStep then) : IQuestion
    {
        public Solution<TAny> Ask<TAny>(SparseMatrix<TAny> matrix, ChainKind kind, Work work)
            where TAny : struct, IScalar<TAny> =>
            then.Apply(first.Ask(matrix, kind, work));
    }
}

/// <summary>Makes one solution of another, in any scalar.</summary>
internal interface IStep
{
    Solution<T> Apply<T>(Solution<T> solution) where T : struct, IScalar<T>;
}
