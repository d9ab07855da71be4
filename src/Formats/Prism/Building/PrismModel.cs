namespace MarkovSolver.Formats;

/// <summary>A DTMC or a CTMC in the PRISM language, parsed once and built for any values of its constants. Immutable.</summary>
public sealed class PrismModel
{
    private readonly ModelSyntax syntax;

    private PrismModel(ModelSyntax syntax, string text)
    {
        this.syntax = syntax;
        Text = text;
    }

    /// <summary>The text that was parsed.</summary>
    public string Text { get; }

    /// <summary>The constants that need a value from outside.</summary>
    public IReadOnlyList<string> UndefinedConstants => [.. syntax.Constants.Where(constant => constant.Value is null).Select(constant => constant.Name)];

    /// <summary>Parses a model's text.</summary>
    /// <exception cref="ChainFormatException">The text is faulty, or is a model of another kind.</exception>
    public static PrismModel Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Parse(text, "model");
    }

    /// <summary>Builds the chain of the reachable states, with the constants in the options.</summary>
    /// <exception cref="ChainFormatException">A constant is missing, a type is wrong, or a command misbehaves in a reachable state.</exception>
    /// <exception cref="LimitExceededException">There are too many states.</exception>
    public LabeledChain<WideDouble> Build(ReadOptions? options = null, CancellationToken cancellationToken = default) => Build<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="Build(ReadOptions, CancellationToken)"/>
    public LabeledChain<T> Build<T>(ReadOptions? options = null, CancellationToken cancellationToken = default) where T : struct, IScalar<T> =>
        Build<T>(options ?? new(), new Work(options?.Solver, cancellationToken));

    /// <summary>Parses a model's text, which messages call by the name of its source.</summary>
    /// <exception cref="ChainFormatException">The text is faulty, or is a model of another kind.</exception>
    public static PrismModel Parse(string text, string source)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(source);
        return new(new ModelParser(text, source).Parse(), text);
    }

    /// <summary>Reads a model from a stream, and leaves it open. Gzip is undone.</summary>
    /// <param name="stream">The model.</param>
    /// <param name="source">What messages call it.</param>
    /// <exception cref="ChainFormatException">It is not in the PRISM language, is faulty, or is a model of another kind.</exception>
    public static PrismModel Read(Stream stream, string source = "model")
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Parse(ReadText(new Source(stream, source)), source);
    }

    /// <summary>Whether the model declares a constant of this name to be an integer.</summary>
    public bool IsInteger(string constant) =>
        syntax.Constants.Exists(declared => declared.Name == constant && declared.Type == DataType.Int);

    internal static string ReadText(Source source) => PrismText.Read(source);

    internal LabeledChain<T> Build<T>(ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        ChainKind kind = syntax.Kind ?? options.Kind ?? throw syntax.Place.Error("The model does not say what kind it is, and PRISM would take it for an MDP. Begin it with dtmc or ctmc.");
        if (options.Transpose || options.Normalize || (options.Kind ?? kind) != kind)
            throw syntax.Place.Error("A PRISM model says for itself what its transitions are. Leave out --transpose, --normalize and --kind.");
        Definitions definitions = new Definitions(options.Constants).With(syntax.Constants, syntax.Formulas);
        var model = new CompiledModel(syntax, kind, definitions, ExactEvaluator.For<T>());
        foreach (Definition label in syntax.Labels.Where(label => label.Name is "init" or "deadlock" || syntax.Labels.First(other => other.Name == label.Name) != label))
            throw label.Place.Error($"The label \"{label.Name}\" is already defined.");
        (string Name, Func<int[], bool> Holds)[] labels = [.. syntax.Labels.Select(label => (label.Name, model.Compiler.Boolean(model.Scope.Bind(label.Value, DataType.Bool, "A label"))))];

        var generator = new MoveGenerator(model);
        var explorer = new Explorer(model, generator, work);
        (ulong[] keys, bool[] isInitial, bool[] isDeadlock, int width) = (explorer.Keys, explorer.IsInitial, explorer.IsDeadlock, model.Layout.Width);
        var variables = new Valuations(model.Layout.Names, isInitial.Length, (state, values) => model.Layout.Unpack(keys.AsSpan(state * width, width), values));
        var chain = new MarkovChain<string, T>(kind, variables.Names(), explorer.ToMatrix<T>()) { Origin = new ModelOrigin(syntax, kind, definitions) };

        List<string> notes = [];
        if (isDeadlock.AsSpan().Count(true) is > 0 and int stuck)
            notes.Add(Invariant($"No command is enabled in {(stuck == 1 ? "the state" : Invariant($"{stuck:N0} states, such as"))} {chain.States[Array.IndexOf(isDeadlock, true)]}; as in PRISM, the chain stays there."));
        if (generator.Rescaled is { } place)
            notes.Add(Invariant($"The probabilities of the command on line {place.Line} do not sum to 1 exactly, and were divided by their sum."));
        bool[] Mark(Func<int[], bool> holds, Work work)
        {
            lock (model)
                return variables.Tabulate(holds, work);
        }

        Label[] all = [new("init", _ => isInitial), new("deadlock", _ => isDeadlock), .. labels.Select(label => new Label(label.Name, each => Mark(label.Holds, each)))];
        return new(new ChainAnnotations(variables, all, [.. syntax.Rewards.Select(rewards => ModelRewards.Of(rewards, model, generator, keys))], definitions), chain, notes);
    }
}
