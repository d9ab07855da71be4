namespace MarkovSolver.Formats;

/// <summary>Builds the chain of a model's reachable states, with its labels and rewards.</summary>
internal static class ModelBuilder
{
    public static LabeledChain<T> Build<T>(ModelSyntax syntax, ReadOptions options, Work work)
        where T : struct, IScalar<T>
    {
        ChainKind kind = KindOf(syntax, options);
        Definitions definitions =
            new Definitions(options.Constants?.ToDictionary()).With(syntax.Constants, syntax.Formulas);
        var model = new CompiledModel(syntax, kind, definitions, ExactEvaluator.For<T>(), work);
        var generator = new MoveGenerator(model);

        // Faults in the labels and rewards are found before the long part.
        Term[] terms = [.. syntax.Labels.Select(label => model.Scope.Bind(label.Value, DataType.Bool, "A label"))];
        Func<int[], bool>[] conditions = Array.ConvertAll(terms, model.Compiler.Boolean);
        ModelRewards[] rewards = [.. syntax.Rewards.Select(structure => new ModelRewards(structure, model, generator))];

        var explorer = new Explorer<T>(model, generator);
        Valuations variables = ValuationsOf(model.Layout, explorer.Keys);
        var chain = new MarkovChain<string, T>(kind, variables.Names(), explorer.Matrix)
        {
            Origin = new ModelOrigin(syntax, kind, definitions),
        };
        Label[] labels =
        [
            new("init", explorer.IsInitial),
            new("deadlock", explorer.IsDeadlock),
            .. syntax.Labels.Zip(conditions, (label, holds) => LabelOf(label.Name, holds, model, variables)),
        ];
        RewardStructure[] structures = Array.ConvertAll(rewards, structure => structure.On(explorer.Keys));
        string[] notes =
            [.. syntax.Notes, .. model.Scope.Evaluator.Notes, .. NotesOn(explorer.IsDeadlock, chain.States, generator)];
        return new(new ChainAnnotations(variables, labels, structures, definitions), chain, notes);
    }

    private static ChainKind KindOf(ModelSyntax syntax, ReadOptions options)
    {
        ChainKind kind = syntax.Kind ?? options.Kind ?? throw syntax.Place.Error(
            "The model does not say what kind it is, and PRISM would take it for an MDP. Begin it with dtmc or ctmc.");
        if (options.Transpose || options.Normalize || (options.Kind ?? kind) != kind)
        {
            throw syntax.Place.Error(
                "A PRISM model says for itself what its transitions are. "
                + "Leave out ReadOptions.Transpose, ReadOptions.Normalize and ReadOptions.Kind.");
        }

        return kind;
    }

    private static Valuations ValuationsOf(StateLayout layout, ulong[] keys)
    {
        int width = layout.Width;
        void Unpack(int state, int[] values) => layout.Unpack(keys.AsSpan(state * width, width), values);
        return new(layout.Names, keys.Length / width, Unpack);
    }

    private static Label LabelOf(string name, Func<int[], bool> holds, CompiledModel model, Valuations variables) =>
        new(name, work => model.Use(work, () => variables.Tabulate(holds, work)));

    private static IEnumerable<string> NotesOn(bool[] isDeadlock, IReadOnlyList<string> states, MoveGenerator generator)
    {
        int stuck = isDeadlock.AsSpan().Count(true);
        if (stuck > 0)
        {
            string which = stuck == 1 ? "the state" : Invariant($"{stuck:N0} states, such as");
            string example = states[Array.IndexOf(isDeadlock, true)];
            yield return $"No command is enabled in {which} {example}; as in PRISM, the chain stays there.";
        }

        if (generator.Rescaled is { Line: var line })
        {
            yield return Invariant($"The probabilities of the command on line {line} do not sum to 1 exactly, ")
                + "and were divided by their sum.";
        }
    }
}
