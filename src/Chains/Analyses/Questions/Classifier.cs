namespace MarkovSolver.Chains;

/// <summary>Finds a chain's classes. Floats can refute detailed balance but not prove it, so that goes to fractions.</summary>
internal static class Classifier
{
    public static Classification<TState> Run<TState, T>(
        StateSpace<TState> states, SparseMatrix<T> matrix, ExactChain chain, Work work)
        where TState : notnull
        where T : struct, IScalar<T>
    {
        var components = StrongComponents.Of(matrix.Pattern, work);
        var facts = ClassFacts.Of(matrix, chain.Kind, components, work);
        bool IsInDoubt(int component) => facts.IsReversible[component] && HasCycle(matrix.Pattern, components.Members(component));
        if (Scalar.IsExact<T>() || !facts.Closed.Any(IsInDoubt))
            return new(states, components, facts, isReversibilityExact: true);

        var refinement = new Refinement<T, ClassFacts>(new Recipe(chain, components), work);
        ClassFacts? exact = refinement.Exactly(Effort.Rescue).SingleOrDefault();
        return new(states, components, exact ?? facts, isReversibilityExact: exact is not null);
    }

    /// <summary>A tree of two-way links is reversible whatever its rates.</summary>
    private static bool HasCycle(SparsePattern pattern, ReadOnlySpan<int> members)
    {
        long transitions = 0;
        foreach (int state in members)
            transitions += pattern.Row(state).Length;
        return transitions > 2L * (members.Length - 1);
    }

    private sealed class Recipe(ExactChain chain, StrongComponents components) : IRecipe<ClassFacts>
    {
        public ClassFacts In<T>(Work work) where T : struct, IScalar<T> =>
            ClassFacts.Of(chain.In<T>(work), chain.Kind, components, work);
    }
}
