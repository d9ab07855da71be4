using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Reads the parts that follow the transitions, from files of their own or from the sections of one.</summary>
internal sealed class PartReader(ExplicitParts parts, bool isStorm, bool isTransposed)
{
    public ExplicitParts Parts => parts;

    /// <summary>Reads on to the end of the file, and says whether there was any section.</summary>
    public bool ReadSections(SectionReader reader, string file)
    {
        HashSet<Section> seen = [];
        while (reader.TakeHeading() is { } section)
        {
            bool isReward = section is Section.StateRewards or Section.TransitionRewards;
            if (!seen.Add(section) && !isReward)
            {
                throw reader.Error(
                    $"This is the second section of {(section == Section.States ? "states" : "labels")}. Keep one.");
            }

            FileReward? reward = isReward ? RewardFor(section, reader.RewardName) : null;
            reader.RewardName = null;
            Read(section, reader, file, reward);
        }

        return seen.Count > 0;
    }

    public void Read(Section section, SectionReader reader, string file, FileReward? reward)
    {
        if (section == Section.States)
            parts.Variables = StatesSection.Read(reader, parts);
        else if (section == Section.Labels)
            LabelsSection.Read(reader, parts);
        else if (section == Section.StateRewards)
            reward!.InStates = ReadRewards(reader, file, onTransitions: false);
        else
            reward!.OnTransitions = ReadRewards(reader, file, onTransitions: true);
    }

    /// <summary>Whether a file of rewards has more than its header. PRISM writes empty ones.</summary>
    public bool HasRewards(SectionReader reader) => reader.TryRead(out _) && (isStorm || reader.TryRead(out _));

    /// <summary>The two sections of one structure bear the same name, or none.</summary>
    private FileReward RewardFor(Section section, string? name)
    {
        bool LacksIt(FileReward reward) =>
            (section == Section.StateRewards ? reward.InStates : reward.OnTransitions) is null;
        return parts.Rewards.FirstOrDefault(reward => reward.Name == name && LacksIt(reward)) ?? parts.AddReward(name);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ValueLines ReadRewards(SectionReader reader, string file, bool onTransitions)
    {
        long? promised = isStorm ? null : ReadCount(reader);
        ValueLines lines = parts.NewLines(file);
        lines.Promised = promised ?? 0;
        var numbers = new NumberReader(reader.Lines);
        while (reader.TryRead(out ReadOnlySpan<byte> text))
        {
            if (onTransitions)
                AddTransitionRewards(text, lines, reader.Lines, numbers);
            else
                AddStateReward(text, lines, reader.Lines, numbers);
        }

        if (promised is not null && lines.Count != promised)
            throw reader.Error(Invariant($"The header promises {promised:N0} rewards, but there are {lines.Count:N0}."));
        return lines;
    }

    private long? ReadCount(SectionReader reader)
    {
        if (!reader.TryRead(out ReadOnlySpan<byte> header))
            return null;
        long states = Words.TakeCount(ref header);
        long count = Words.TakeCount(ref header);
        if (states != parts.StateCount || count < 0 || header is not ([] or [(byte)'#', ..]))
        {
            throw reader.Error(Invariant(
                $"Expected the header here: {parts.StateCount} states, and the number of rewards. ")
                + "The file may belong to another chain.");
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStateReward(ReadOnlySpan<byte> text, ValueLines lines, LineReader reader, NumberReader numbers)
    {
        int state = TransitionLine.TakeState(ref text, parts.StateCount, reader);
        ReadOnlySpan<byte> value = Words.Take(ref text);
        RequireNumber(value, numbers);
        if (text is not ([] or [(byte)'#', ..]))
            throw reader.Error($"{Words.Quote(text)} follows the reward. A state's line is 'state reward'.");
        lines.Add(state, 0, value, [], reader.Number);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTransitionRewards(
        ReadOnlySpan<byte> text, ValueLines lines, LineReader reader, NumberReader numbers)
    {
        if (parts.Transitions is null)
            throw reader.Error("Transition rewards stand in the same file as the transitions. End its name in .pexp.");
        int before = lines.Count;
        for (var line = new TransitionLine(text, parts.StateCount, reader); line.MoveNext();)
        {
            RequireNumber(line.Value, numbers);
            (int from, int to) = isTransposed ? (line.To, line.From) : (line.From, line.To);
            lines.Add(from, to, line.Value, line.Action, reader.Number);
        }

        if (isStorm && lines.Count == before)
            throw reader.Error("Expected 'from to reward' here. The file may have been cut off.");
    }

    private static void RequireNumber(ReadOnlySpan<byte> word, NumberReader numbers) =>
        numbers.Take<WideDouble>(ref word);
}
