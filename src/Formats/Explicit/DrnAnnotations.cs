using System.Text;

namespace MarkovSolver.Formats;

/// <summary>
/// What a DRN file says of a state besides its transitions: rewards in brackets, labels, and variables in a comment.
/// </summary>
internal sealed class DrnAnnotations(DrnHeader header, ExplicitParts parts, LineReader reader, string file)
{
    private readonly NumberReader numbers = new(reader);
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> labelIndices =
        SpanComparer<byte>.NewTable();
    private readonly List<bool[]> labels = [];

    /// <summary>The rewards of the present action that are not zero, each of which all its transitions earn.</summary>
    private readonly List<(ValueLines Lines, byte[] Value)> earned = [];

    private byte[][] variableNames = [];
    private VariableColumns? variables;
    private int valuedStates;
    private bool hasOddValues;

    public void ReadState(int state, ReadOnlySpan<byte> rest)
    {
        earned.Clear();
        ReadRewards(ref rest, state, ofAction: false);
        while (!rest.IsEmpty)
            Mark(state, TakeLabel(ref rest));
    }

    public void ReadAction(int state, ReadOnlySpan<byte> rest)
    {
        int bracket = rest.IndexOf((byte)'[');
        rest = bracket < 0 ? [] : rest[bracket..];
        ReadRewards(ref rest, state, ofAction: true);
    }

    public void AddTransition(int from, int to, ReadOnlySpan<byte> value)
    {
        if (earned.Count == 0)
            return;
        parts.Transitions!.Add(from, to, value, [], reader.Number);
        foreach ((ValueLines lines, byte[] reward) in earned)
            lines.Add(from, to, reward, [], reader.Number);
    }

    /// <summary>Storm writes a state's variables under it, as //[x=1 &amp; busy &amp; !idle].</summary>
    public void ReadComment(int state, ReadOnlySpan<byte> comment)
    {
        if (Trim(comment) is not [(byte)'[', .. var items, (byte)']'] || state < valuedStates || hasOddValues)
            return;
        int count = items.Count((byte)'&') + 1;
        if (state == 0)
            Declare(items);
        hasOddValues = state != valuedStates || count != variableNames.Length;
        int variable = 0;
        foreach (Range range in items.Split((byte)'&'))
        {
            ReadOnlySpan<byte> name = NameIn(items[range], out ReadOnlySpan<byte> value);
            hasOddValues = hasOddValues || !name.SequenceEqual(variableNames[variable])
                || !variables!.TrySet(state, variable, value);
            variable++;
        }

        valuedStates++;
    }

    public void Finish()
    {
        if (parts.Rewards.Count == 0)
        {
            const int Most = ExplicitParts.MaxRewards + 1;
            foreach (string name in header.RewardNames.Split([' ', '\t'], Most, StringSplitOptions.RemoveEmptyEntries))
                parts.AddReward(name);
        }

        bool areNamed = variables?.Names.Distinct().Count(name => name != "") == variableNames.Length;
        if (valuedStates == parts.StateCount && !hasOddValues && areNamed)
            parts.Variables = variables;
        else if (valuedStates > 0)
        {
            parts.Notes.Add(
                "The variables in the comments were left out: not every state gives each a whole number or a truth value.");
        }
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text[Ascii.Trim(text)];

    private static ReadOnlySpan<byte> NameIn(ReadOnlySpan<byte> item, out ReadOnlySpan<byte> value)
    {
        item = Trim(item);
        int equals = item.IndexOf((byte)'=');
        if (equals >= 0)
        {
            value = Trim(item[(equals + 1)..]);
            return Trim(item[..equals]);
        }

        bool isNegated = item is [(byte)'!', ..];
        value = isNegated ? "false"u8 : "true"u8;
        return isNegated ? item[1..] : item;
    }

    private void Declare(ReadOnlySpan<byte> items)
    {
        parts.Memory.Take(100.0 * items.Length);
        List<byte[]> names = [];
        foreach (Range range in items.Split((byte)'&'))
            names.Add(NameIn(items[range], out _).ToArray());
        variableNames = [.. names];
        variables = new([.. names.Select(name => Source.Text.GetString(name))], parts.StateCount, parts.Memory);
    }

    private ReadOnlySpan<byte> TakeLabel(scoped ref ReadOnlySpan<byte> rest)
    {
        if (rest[0] is (byte)'[' or (byte)'!' or (byte)'{')
            throw reader.Error($"{Words.Quote(rest)} is out of place. A state is written 'state 0 !exit-rate [rewards] labels'.");
        if (rest[0] != '"')
            return TransitionLine.TakeWord(ref rest);
        int length = rest[1..].IndexOf((byte)'"');
        if (length < 0)
            throw reader.Error("A label's closing quotation mark is missing.");
        ReadOnlySpan<byte> label = rest.Slice(1, length);
        rest = Words.SkipBlanks(rest[(length + 2)..]);
        return label;
    }

    private void Mark(int state, ReadOnlySpan<byte> label)
    {
        if (!labelIndices.TryGetValue(label, out int index))
        {
            index = labels.Count;
            labels.Add(parts.Label(Source.Text.GetString(label)));
            labelIndices[label] = index;
        }

        labels[index][state] = true;
    }

    private void ReadRewards(scoped ref ReadOnlySpan<byte> rest, int state, bool ofAction)
    {
        if (rest is not [(byte)'[', ..])
            return;
        int end = rest.IndexOf((byte)']');
        if (end < 0)
            throw reader.Error("The bracket that closes the rewards is missing.");
        ReadOnlySpan<byte> list = Trim(rest[1..end]);
        rest = Words.SkipBlanks(rest[(end + 1)..]);
        if (list.IsEmpty)
            return;
        RequireRewards(list.Count((byte)',') + 1);
        int index = 0;
        foreach (Range range in list.Split((byte)','))
        {
            AddReward(parts.Rewards[index], state, Trim(list[range]), ofAction);
            index++;
        }
    }

    private void AddReward(FileReward reward, int state, ReadOnlySpan<byte> word, bool ofAction)
    {
        ReadOnlySpan<byte> rest = word;
        bool isZero = numbers.Take<WideDouble>(ref rest).IsZero;
        if (!rest.IsEmpty)
            throw reader.Error($"{Words.Quote(word)} is not one reward. Put commas between them.");
        if (isZero)
            return;
        if (ofAction)
            earned.Add((reward.OnTransitions!, word.ToArray()));
        else
            reward.InStates!.Add(state, 0, word, [], reader.Number);
    }

    /// <summary>
    /// The first brackets tell how many structures there are, as the header does not show one that has no name.
    /// </summary>
    private void RequireRewards(int count)
    {
        if (parts.Rewards.Count == 0)
        {
            foreach (string? name in header.NamesOf(Math.Min(count, ExplicitParts.MaxRewards + 1)) ?? [])
            {
                FileReward reward = parts.AddReward(name);
                reward.InStates = parts.NewLines(file);
                reward.OnTransitions = parts.NewLines(file);
            }
        }

        if (count != parts.Rewards.Count)
            throw reader.Error(Invariant($"Expected one reward for each name under @reward_models, but found {count:N0}."));
    }
}
