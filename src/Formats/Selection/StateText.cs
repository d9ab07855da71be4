namespace MarkovSolver.Cli;

/// <summary>
/// Reads the ways that options speak of states. A state is a name, or else an index from 0; #3 is always an index.
/// A set is a list of states, ranges and labels, or else a formula in PRISM's syntax.
/// </summary>
internal sealed class StateText<T>(LabeledChain<T> model, Work work) where T : struct, IScalar<T>
{
    private int Count => model.Chain.StateCount;

    public bool[] Set(string option, string text)
    {
        int[]?[] items = Find(text) is { } whole ? [whole] : [.. Split(text).Select(Find)];
        bool[] marked = new bool[Count];
        if (items.Contains(null))
        {
            if (!text.Any("=<>!&|\"".Contains) && model.Variables?.Variables.Contains((text.Trim(), true)) != true)
                throw Unknown(option, Split(text).ElementAt(Array.IndexOf(items, null)));
            using var checker = new Checker<T>(model, PropertyList.Empty, work);
            return checker.StatesWhere(PropertyParser.ParseOne(text, option));
        }

        foreach (int state in items.SelectMany(item => item!))
            marked[state] = true;
        return marked;
    }

    /// <summary>A state, a set (whose states are equally likely), 'uniform', STATE=P pairs, or a file of them.</summary>
    public T[] Distribution(string option, string text)
    {
        if (Find(text) is null && Pairs(option, text) is { } weights && (model.Variables is null || Summation<Rational>.Of(weights) == 1))
        {
            Rational total = Summation<Rational>.Of(weights);
            return weights.Any(weight => weight.Sign < 0) || Rational.Abs(total - 1) > 0.005
                ? throw new UsageException($"{option}: the probabilities must not be negative and must sum to 1, but they sum to {total.ToString(10)}.")
                : [.. weights.Select(weight => T.FromRational(weight / total))];
        }

        bool[] marked = text == "uniform" && Find(text) is null ? [.. Enumerable.Repeat(true, Count)] : Set(option, text);
        T share = marked.AsSpan().Count(true) is > 0 and int count ? T.FromRational(new(1, count)) : throw new UsageException($"{option}: no state satisfies {Typed.Quote(text)}.");
        return [.. marked.Select(isMarked => isMarked ? share : T.Zero)];
    }

    /// <summary>A reward structure's name or number, STATE=VALUE pairs, a file of them, a set (which earns 1), or an expression in the variables.</summary>
    public (T[] Rates, double Roundings) Reward(string option, string text)
    {
        if ((model.Rewards.FirstOrDefault(rewards => rewards.Name == text) ?? (Typed.Index(text) is long number && number >= 1 && number <= model.Rewards.Count ? model.Rewards[(int)number - 1] : null)) is { } structure)
            return (structure.Rates, structure.Roundings);
        if (Pairs(option, text) is { } pairs)
            return ([.. pairs.Select(T.FromRational)], 1);
        if (model.Variables is null || model.Marked(text) is not null)
            return (PathSolver<T>.Indicator(Set(option, text)), 0);
        using var checker = new Checker<T>(model, PropertyList.Empty, work);
        return (checker.Tabulate(PropertyParser.ParseOne(text, option)), 1);
    }

    /// <summary>At the commas that are outside parentheses, since a state may be named (0,1).</summary>
    private static IEnumerable<string> Split(string text)
    {
        for (int at = 0, start = 0, depth = 0; at <= text.Length; at++)
        {
            depth += at == text.Length ? -depth : text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
            if (depth == 0 && (at == text.Length || text[at] == ','))
            {
                yield return text[start..at].Trim();
                start = at + 1;
            }
        }
    }

    /// <summary>A state, a label or a range; null if the text is none of those.</summary>
    private int[]? Find(string text)
    {
        if (model.Marked(text) is { } label)
            return [.. Enumerable.Range(0, Count).Where(state => label[state])];

        // Looking a name up indexes all the names, which a million unnamed states should be spared.
        bool mayBeName = model.Variables is null || text.StartsWith('(') || text.Contains(':', StringComparison.Ordinal);
        if (mayBeName && model.Chain.IndexOf(model.Variables is null ? text : text.Replace(" ", "", StringComparison.Ordinal)) is >= 0 and int named)
            return [named];
        if (StateSelection.ParseRanges(text.TrimStart('#')) is not [(long first, long last)] || last - first >= Count)
            return null;
        int[] byName = text[0] == '#' || !mayBeName ? [-1] : [.. Counting.Below(last - first + 1).Select(offset => model.Chain.IndexOf(Invariant($"{first + offset}")))];
        return !byName.Contains(-1) ? byName : last < Count ? [.. Enumerable.Range((int)first, (int)(last - first + 1))] : null;
    }

    /// <summary>A number for each state, zero where none is given; null if the text is neither pairs nor a file.</summary>
    private Rational[]? Pairs(string option, string text)
    {
        var values = new Rational[Count];
        if (Path.HasExtension(text) && File.Exists(text))
        {
            List<(int Line, string? Name, Rational Value)> rows = ValueTable.Read(text, work);
            if (rows[0].Name is null && rows.Count != Count)
                throw new UsageException(Invariant($"{option}: '{text}' has {rows.Count:N0} numbers, but the chain has {Count:N0} states. Give one for each state, or name the states in a column before them."));
            foreach ((int index, (int line, string? name, Rational value)) in rows.Index())
                values[name is null ? index : Find(name) is [int state] ? state : throw new ChainFormatException(text, line, $"The chain has no state {Typed.Quote(name)}.")] += value;
            return values;
        }

        foreach (string item in Split(text))
        {
            int equals = item.LastIndexOf('=');
            if (equals < 0 || !Rational.TryParse(item[(equals + 1)..], out Rational value))
                return null;
            if (Find(item[..equals].Trim()) is not { } states)
                return model.Variables is null && !item.Contains('"', StringComparison.Ordinal) ? throw Unknown(option, item[..equals].Trim()) : null;
            Array.ForEach(states, state => values[state] += value);
        }

        return values;
    }

    private UsageException Unknown(string option, string name) => new(
        Invariant($"{option}: there is no state or label {Typed.Quote(name)}. {ParseErrors.Suggest(name, model.Chain.States.Take(1000).Concat(model.LabelNames).Where(known => !CellNumbers.IsNumber(known)))}")
        + Invariant($"States are given by name, such as {Typed.Quote(model.Chain.States[0])}, or by index from 0 to {Count - 1}.")
        + (model.LabelNames.Count > 0 ? $" The labels are {string.Join(", ", model.LabelNames.Take(30))}." : ""));
}
