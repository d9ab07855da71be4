namespace MarkovSolver.Formats;

/// <summary>
/// A chain from a file or a model, with whatever came with it: names, initial states, labels, variables and rewards.
/// Immutable, and safe to share between threads.
/// </summary>
/// <example>
/// <code>
/// LabeledChain&lt;WideDouble&gt; queue = ChainFile.Read("mm1k.sm");
/// IReadOnlyList&lt;int&gt; crowded = queue.Where("n > 3");
/// PropertyResult&lt;WideDouble&gt; blocking = queue.Check("S=? [ \"full\" ]")[0];
/// </code>
/// </example>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LabeledChain<T> where T : struct, IScalar<T>
{
    internal LabeledChain(
        MarkovChain<string, T> chain, IReadOnlyList<string> notes, ReadOptions? options, Valuations? variables = null,
        IEnumerable<(string Name, Func<bool[]> States)>? labels = null, IReadOnlyList<RewardStructure>? rewards = null)
        : this(new(variables, LabelsOf(labels ?? []), rewards ?? [], new(options?.Constants)), chain, notes)
    {
    }

    internal LabeledChain(ChainAnnotations annotations, MarkovChain<string, T> chain, IReadOnlyList<string> notes)
    {
        Annotations = annotations;
        Chain = chain;
        Notes = notes;
    }

    /// <summary>The chain. A state without a name is named by its index.</summary>
    public MarkovChain<string, T> Chain { get; }

    /// <summary>What was assumed or adjusted while reading, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The indices of the initial states; none if the file names none.</summary>
    public IReadOnlyList<int> InitialStates => Annotations.InitialStates;

    /// <summary>The names of the labels.</summary>
    public IReadOnlyList<string> LabelNames => Annotations.LabelNames;

    /// <summary>The names of the reward structures, in order; null for one that has none.</summary>
    public IReadOnlyList<string?> RewardNames => [.. Annotations.Rewards.Select(reward => reward.Name)];

    /// <summary>The variables that formulas can use, in order; none if the states have only names.</summary>
    public IReadOnlyList<StateVariable> StateVariables => Variables?.Columns() ?? [];

    /// <summary>
    /// The names in <see cref="ReadOptions.Constants"/> that the model does not declare. Properties can still use them.
    /// </summary>
    public IReadOnlyList<string> UnusedConstants => [.. Annotations.Definitions.Unknown];

    internal ChainAnnotations Annotations { get; }

    internal Valuations? Variables => Annotations.Variables;

    /// <summary>The indices of the states that have a label, in order.</summary>
    /// <exception cref="ArgumentException">It is not one of <see cref="LabelNames"/>.</exception>
    public IReadOnlyList<int> StatesWith(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        bool[] marked = Marked(label)
            ?? throw new ArgumentException($"The chain has no label \"{label}\".", nameof(label));
        return ChainAnnotations.IndicesOf(marked);
    }

    /// <summary>
    /// The indices of the states where a formula in PRISM's syntax holds, such as <c>"down"</c> or <c>x &gt; 3</c>.
    /// </summary>
    /// <exception cref="ChainFormatException">The formula is faulty.</exception>
    public IReadOnlyList<int> Where(string formula) => Where(formula, null);

    /// <inheritdoc cref="Where(string)"/>
    public IReadOnlyList<int> Where(
        string formula, SolverOptions? options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(formula);
        using var checker =
            new Checker<T>(Chain, Annotations, PropertyList.Empty, InitialStates, new(options, cancellationToken));
        return ChainAnnotations.IndicesOf(checker.Where(formula));
    }

    /// <summary>The value of a formula in PRISM's syntax in each state, for use as a reward. True counts as 1.</summary>
    /// <returns>
    /// Exact values, unless the formula has a root, a logarithm, or P, R or S in it. The list then carries its error with it,
    /// and the bound of an analysis that is given the list itself, not a copy, covers that.
    /// </returns>
    /// <exception cref="ChainFormatException">The formula is faulty, or is not finite in some state.</exception>
    public IReadOnlyList<Rational> Evaluate(
        string formula, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(formula);
        using var checker =
            new Checker<T>(Chain, Annotations, PropertyList.Empty, InitialStates, new(options, cancellationToken));
        return checker.Evaluate(formula);
    }

    /// <summary>
    /// What a reward structure earns per unit of time, or per step, in each state: its transitions' share included.
    /// </summary>
    /// <param name="index">Its place in <see cref="RewardNames"/>.</param>
    public IReadOnlyList<T> RewardRates(int index) =>
        Array.AsReadOnly(Annotations.Rewards[index].ExactRates.In<T>().Values);

    /// <summary>
    /// The same as <see cref="RewardRates"/> in fractions, so that gains and losses can cancel with no loss of digits.
    /// </summary>
    /// <param name="index">Its place in <see cref="RewardNames"/>.</param>
    public IReadOnlyList<Rational> ExactRewardRates(int index) => Annotations.Rewards[index].ExactRates;

    /// <summary>
    /// Answers properties in PRISM's syntax: one, or the text of a whole properties file with its constants and labels.
    /// </summary>
    /// <exception cref="ChainFormatException">A property is faulty, or is of a kind that is not supported.</exception>
    public IReadOnlyList<PropertyResult<T>> Check(
        string properties, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        PropertyList list = PropertyList.Parse(properties, "property", new(options, cancellationToken));
        return Check(list, null, options, cancellationToken);
    }

    /// <summary>Answers the properties of a list, in order.</summary>
    /// <remarks>
    /// Where a value cancels, or the bounds leave a comparison open, the property is repeated in more bits and in fractions.
    /// A comparison that even this cannot decide at a reasonable cost is taken as a tie, and the result has a note.
    /// </remarks>
    /// <param name="properties">The list.</param>
    /// <param name="initialStates">The indices of the states to answer for; null for <see cref="InitialStates"/>.</param>
    /// <param name="options">The method, the tolerance and the limits.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ChainFormatException">A property is faulty, or is of a kind that is not supported.</exception>
    /// <exception cref="ArgumentException">No initial state is given, or one that the chain does not have.</exception>
    public IReadOnlyList<PropertyResult<T>> Check(
        PropertyList properties, IReadOnlyList<int>? initialStates = null, SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(properties);
        if (initialStates?.Count == 0 || initialStates?.Any(state => (uint)state >= Chain.StateCount) == true)
        {
            throw new ArgumentException(
                Invariant($"Give one index or more, from 0 to {Chain.StateCount - 1}."), nameof(initialStates));
        }

        var work = new Work(options, cancellationToken);
        using var checker = new Checker<T>(Chain, Annotations, properties, initialStates ?? InitialStates, work);
        return [.. properties.Properties.Select(checker.Check)];
    }

    internal bool[]? Marked(string label) => Annotations.FindLabel(label)?.Marked(new Work());

    /// <summary>The same, with the exact input from which the chain can be had in another scalar.</summary>
    internal LabeledChain<T> WithOrigin(ChainOrigin origin) =>
        new(Annotations, new MarkovChain<string, T>(Chain.Kind, Chain.Space, Chain.Matrix) { Origin = origin }, Notes);

    private static IEnumerable<Label> LabelsOf(IEnumerable<(string Name, Func<bool[]> States)> labels) =>
        labels.Select(label => new Label(label.Name, _ => label.States()));
}

/// <summary>Makes a <see cref="LabeledChain{T}"/> of a chain that did not come from a file.</summary>
public static class LabeledChain
{
    /// <summary>A chain whose states have variables, so that formulas and properties can speak of them.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="initialState">The index of the state that gets the label "init".</param>
    /// <param name="variables">The variables, if any.</param>
    /// <exception cref="ArgumentException">The chain has no such state, or two variables have one name.</exception>
    public static LabeledChain<T> Of<T>(
        MarkovChain<string, T> chain, int initialState, IReadOnlyList<StateVariable> variables)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(chain);
        ArgumentNullException.ThrowIfNull(variables);
        ArgumentOutOfRangeException.ThrowIfNegative(initialState);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(initialState, chain.StateCount);
        if (variables.DistinctBy(variable => variable.Name).Count() < variables.Count)
            throw new ArgumentException("Two variables have the same name.", nameof(variables));

        Valuations? valuations = variables.Count == 0 ? null : Valuations.Of([.. variables], chain.StateCount);
        bool[] isInitial = new bool[chain.StateCount];
        isInitial[initialState] = true;
        return new(chain, [], null, valuations, [("init", () => isInitial)]);
    }
}
