using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Reads the ways that people speak of a chain's states: sets, starts and rewards, typed or in a file.
/// A state is a name, or else an index from 0; <c>#3</c> is always an index. All numbers are exact.
/// What was assumed about a file is told to <see cref="SolverOptions.OnNote"/>.
/// </summary>
/// <example>
/// <code>
/// var text = new StateText&lt;WideDouble&gt;(ChainFile.Read("patients.csv"));
/// IReadOnlyList&lt;int&gt; target = text.States("Ill,Dead", "target");
/// IReadOnlyList&lt;Rational&gt; cohort = text.Start("Well=900,Ill=100", "start");
/// IReadOnlyList&lt;NamedReward&gt; rewards = text.Rewards("cost:Well=10,Ill=250", "reward");
/// </code>
/// </example>
/// <typeparam name="T">The chain's scalar type.</typeparam>
/// <param name="chain">The chain whose states, labels, variables and rewards are meant.</param>
/// <param name="options">The limits, and where notes go.</param>
/// <param name="cancellationToken">Stops the reading of a file or the evaluation of a formula.</param>
public sealed class StateText<T>(LabeledChain<T> chain, SolverOptions? options = null,
    CancellationToken cancellationToken = default)
    where T : struct, IScalar<T>
{
    private const string FormulaMarks = "=<>!&|\"";

    private static readonly Rational NearMiss = new(5, 1000);

    private readonly StateFinder<T> finder = new(chain ?? throw new ArgumentNullException(nameof(chain)));

    /// <summary>The encoding of the files that a text names, as in <see cref="ReadOptions.Encoding"/>.</summary>
    public string? Encoding { get; init; }

    private int Count => chain.Chain.StateCount;

    /// <summary>A list of states, ranges such as <c>5..9</c> and labels; or else a formula in PRISM's syntax.</summary>
    /// <param name="text">The text.</param>
    /// <param name="source">What messages call the text.</param>
    /// <returns>The indices, ascending; none if no state satisfies a formula.</returns>
    /// <exception cref="ChainFormatException">A state is unknown, or the formula is faulty.</exception>
    public IReadOnlyList<int> States(string text, string source)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] words = finder.Find(text) is null ? Split(text) : [text];
        bool[] marked = new bool[Count];
        foreach (string word in words)
        {
            int[]? states = finder.Find(word);
            if (states is null && (text.Any(FormulaMarks.Contains) || IsTruthVariable(text.Trim())))
                return InFormula(source, () => chain.Where(text, options, cancellationToken));
            foreach (int state in states ?? throw new ChainFormatException(source, 0, finder.Unknown(word)))
                marked[state] = true;
        }

        return [.. Enumerable.Range(0, Count).Where(state => marked[state])];
    }

    /// <summary>
    /// A state; a set, whose states are equally likely; <c>uniform</c>; pairs such as <c>A=0.3,B=0.7</c>; or a file.
    /// </summary>
    /// <param name="text">The text.</param>
    /// <param name="source">What messages call the text.</param>
    /// <returns>
    /// A weight for each state, none negative. Weights within 0.005 of summing to 1 are scaled to sum to exactly 1.
    /// Those that sum to 2 or more, such as <c>Well=900,Ill=100</c>, are a cohort and are left as they are.
    /// </returns>
    /// <exception cref="ChainFormatException">A state is unknown, the set is empty, or the weights have another sum.</exception>
    public IReadOnlyList<Rational> Start(string text, string source)
    {
        ArgumentNullException.ThrowIfNull(text);
        bool isSet = finder.Find(text) is not null;
        if (!isSet && FileIn(text) is (string path, var column))
            return Weights(Files(path).Start(column), source);
        if (!isSet && Pairs(text, source) is { } pairs && (pairs.Total == 1 || !ComparesVariable(text)))
            return Weights(pairs, source);

        IReadOnlyList<int> states = text == "uniform" && !isSet ? Indices.Identity(Count) : States(text, source);
        return states.Count > 0
            ? InEach(states, new Rational(1, states.Count))
            : throw new ChainFormatException(source, 0, $"no state satisfies {Source.Quote(text)}.");
    }

    /// <summary>
    /// A reward structure's name, or its number from 1; pairs such as <c>A=1,B=-2</c>; a file; a set, which earns 1;
    /// or an expression in the variables. <c>NAME:</c> before any of them names the reward, or chooses a file's column.
    /// </summary>
    /// <param name="text">The text.</param>
    /// <param name="source">What messages call the text.</param>
    /// <returns>One reward; or, from a file, one for each of its columns of numbers.</returns>
    /// <exception cref="ChainFormatException">A state is unknown, or the file or the expression is faulty.</exception>
    public IReadOnlyList<NamedReward> Rewards(string text, string source)
    {
        ArgumentNullException.ThrowIfNull(text);
        int structure = StructureIndex(text);
        if (structure >= 0)
            return [new(chain.RewardNames[structure], chain.ExactRewardRates(structure))];
        if (FileIn(text) is (string path, var column))
            return Files(path).Rewards(column);
        if (NamePrefix(text) is { } name)
            return [Rewards(text[(name.Length + 1)..].Trim(), source)[0] with { Name = name }];
        if (Pairs(text, source) is { } pairs)
            return [new(null, pairs.ToVector())];
        if (chain.Variables is null || chain.Marked(text) is not null)
            return [new(null, InEach(States(text, source), 1))];
        return [new(null, InFormula(source, () => chain.Evaluate(text, options, cancellationToken)))];
    }

    private static ExactVector Weights(StateAmounts weights, string source)
    {
        if (weights.HasNegative)
            throw new ChainFormatException(source, 0, "the probabilities must not be negative.");
        if (Rational.Abs(weights.Total - 1) <= NearMiss)
            return weights.ToShares();
        return weights.Total >= 2 ? weights.ToVector() : throw new ChainFormatException(source, 0,
            $"the probabilities must sum to 1, but they sum to {weights.Total.ToString(10)}. "
                + "The sizes of a cohort sum to 2 or more.");
    }

    /// <summary>At the commas that are outside parentheses, since a state may be named (0,1).</summary>
    private static string[] Split(string text)
    {
        List<string> items = [];
        int start = 0;
        int depth = 0;
        for (int at = 0; at < text.Length; at++)
        {
            depth += text[at] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth != 0 || text[at] != ',')
                continue;
            items.Add(text[start..at].Trim());
            start = at + 1;
        }

        return [.. items, text[start..].Trim()];
    }

    private static TResult InFormula<TResult>(string source, Func<TResult> evaluate)
    {
        try
        {
            return evaluate();
        }
        catch (ChainFormatException fault) when (fault.Origin == "formula")
        {
            throw fault.From(source);
        }
    }

    private ExactVector InEach(IReadOnlyList<int> states, Rational value)
    {
        int[] places = new int[Count];
        foreach (int state in states)
            places[state] = 1;
        return new([0, value], places);
    }

    private int StructureIndex(string text)
    {
        int named = chain.RewardNames.ToList().IndexOf(text);
        long? number = Spelling.Index(text);
        return named < 0 && number >= 1 && number <= chain.RewardNames.Count ? (int)number - 1 : named;
    }

    private bool IsTruthVariable(string name) => chain.Variables?.Variables.Contains((name, true)) == true;

    /// <summary>Whether x=3 may be a formula, though x is also a label.</summary>
    private bool ComparesVariable(string text) =>
        chain.Variables?.Variables.Any(variable => variable.Name == text.Split('=')[0].Trim()) == true;

    /// <summary>The NAME of NAME:TEXT, unless the colon is part of a state's name.</summary>
    private string? NamePrefix(string text)
    {
        Match prefix = StateTextPatterns.NamePrefix().Match(text);
        if (!prefix.Success || finder.Find(text) is not null)
            return null;
        string first = Split(text)[0];
        int equals = first.LastIndexOf('=');
        bool isState = finder.Find(first) is not null
            || (equals > 0 && finder.Find(first[..equals].Trim()) is not null);
        return isState ? null : prefix.Groups[1].Value;
    }

    /// <summary>The file in FILE or in NAME:FILE.</summary>
    private static (string Path, string? Column)? FileIn(string text)
    {
        static bool IsFile(string path) => Path.HasExtension(path) && File.Exists(path);
        if (IsFile(text))
            return (text, null);
        int colon = text.IndexOf(':', StringComparison.Ordinal);
        return colon > 0 && IsFile(text[(colon + 1)..]) ? (text[(colon + 1)..], text[..colon]) : null;
    }

    private StateFile<T> Files(string path) =>
        new(path, finder, Count, new ReadOptions { Encoding = Encoding }, new Work(options, cancellationToken));

    /// <summary>The numbers of STATE=VALUE pairs; null if the text is something else.</summary>
    private StateAmounts? Pairs(string text, string source)
    {
        var amounts = new StateAmounts(Count);
        foreach (string item in Split(text))
        {
            int equals = item.LastIndexOf('=');
            if (equals < 0 || !Rational.TryParse(item[(equals + 1)..], out Rational value))
                return null;
            string name = item[..equals].Trim();
            int[]? states = finder.Find(name);
            if (states is null && (chain.Variables is not null || item.Contains('"', StringComparison.Ordinal)))
                return null;
            amounts.Add(states ?? throw new ChainFormatException(source, 0, finder.Unknown(name)), value);
        }

        return amounts;
    }
}

internal static partial class StateTextPatterns
{
    [GeneratedRegex(@"^([\p{L}_][\w .-]*):(?=\s*\S)")]
    public static partial Regex NamePrefix();
}
