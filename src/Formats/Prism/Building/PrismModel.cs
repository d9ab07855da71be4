namespace MarkovSolver.Formats;

/// <summary>A DTMC or a CTMC in the PRISM language, parsed once and built for any values of its constants. Immutable.</summary>
/// <example>
/// <code>
/// PrismModel model = PrismModel.Parse(File.ReadAllText("mm1k.sm"));
/// var constants = new Dictionary&lt;string, string&gt; { ["K"] = "20" };
/// LabeledChain&lt;WideDouble&gt; queue = model.Build(new() { Constants = constants });
/// </code>
/// </example>
public sealed class PrismModel
{
    private readonly ModelSyntax syntax;

    private PrismModel(string text, string source, Work? work) => syntax = new ModelParser(text, source, work).Parse();

    /// <summary>The constants that need a value from outside.</summary>
    public IReadOnlyList<string> UndefinedConstants =>
        [.. syntax.Constants.Where(constant => constant.Value is null).Select(constant => constant.Name)];

    /// <summary>Parses a model's text.</summary>
    /// <exception cref="ChainFormatException">The text is faulty, or is a model of another kind.</exception>
    public static PrismModel Parse(string text) => Parse(text, "model");

    /// <summary>Parses a model's text, which messages call by the name of its source.</summary>
    /// <exception cref="ChainFormatException">The text is faulty, or is a model of another kind.</exception>
    public static PrismModel Parse(string text, string source)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(source);
        return new(text, source, null);
    }

    /// <summary>Whether the model declares a constant of this name to be an integer.</summary>
    public bool IsInteger(string constant) =>
        syntax.Constants.Exists(declared => declared.Name == constant && declared.Type == DataType.Int);

    /// <summary>Builds the chain of the reachable states, with the constants in the options.</summary>
    /// <exception cref="ChainFormatException">
    /// A constant is missing, a type is wrong, or a command misbehaves in some state.
    /// </exception>
    /// <exception cref="LimitExceededException">There are too many states, or they take too much memory.</exception>
    public LabeledChain<WideDouble> Build(ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        Build<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="Build(ReadOptions, CancellationToken)"/>
    public LabeledChain<T> Build<T>(ReadOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> => Build<T>(options ?? new(), new Work(options?.Solver, cancellationToken));

    /// <summary>Reads and parses within the work's limit on memory.</summary>
    internal static PrismModel Read(Source source, Work work) => new(PrismText.Read(source, work), source.Name, work);

    internal static string ReadText(Source source) => PrismText.Read(source, new Work());

    internal LabeledChain<T> Build<T>(ReadOptions options, Work work) where T : struct, IScalar<T> =>
        ModelBuilder.Build<T>(syntax, options, work);
}
