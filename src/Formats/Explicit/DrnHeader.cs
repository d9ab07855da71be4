namespace MarkovSolver.Formats;

/// <summary>What a DRN file says before @model.</summary>
/// <param name="Kind">From @type.</param>
/// <param name="StateCount">From @nr_states.</param>
/// <param name="RewardNames">The line under @reward_models, where each name is followed by a blank, and may be empty.</param>
internal sealed record DrnHeader(ChainKind Kind, long StateCount, string RewardNames)
{
    public static DrnHeader Read(LineReader reader)
    {
        ChainKind? kind = null;
        long states = -1;
        string rewardNames = "";
        string key = "";
        while (key != "@model")
        {
            if (!reader.TryRead(out ReadOnlySpan<byte> line))
                throw reader.Error("The file ends before @model. It may have been cut off.");
            if (line.StartsWith("//"u8))
                continue;
            if (line[0] == '@')
            {
                int end = line.IndexOfAny(": \t"u8);
                ReadOnlySpan<byte> word = end < 0 ? line : line[..end];
                key = Source.Text.GetString(word);
                line = line[word.Length..].TrimStart(": \t"u8);
            }

            if (line.IsEmpty)
                continue;
            string text = Source.Text.GetString(line);
            if (key == "@type")
                kind = ModelTypes.KindOf(text, reader);
            else if (key == "@nr_states")
                states = Words.TakeCount(ref line);
            else if (key == "@reward_models")
                rewardNames = text;
            else
                RequireHarmless(key, text, reader);
        }

        if (kind is null || states < 0)
        {
            throw reader.Error(
                "Before @model, a DRN file needs '@type: DTMC' or '@type: CTMC', and @nr_states with a number under it.");
        }

        return new(kind.Value, states, rewardNames);
    }

    /// <summary>The names of so many reward structures; null if the header names more, or too few.</summary>
    public string?[]? NamesOf(int count)
    {
        string[] named = RewardNames.Split(
            [' ', '\t'], count + 1, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (named.Length == count || named.Length == 0)
            return [.. named, .. new string?[count - named.Length]];
        if (named.Length != count - 1)
            return null;

        // One has no name. It shows as a doubled blank, unless it comes first.
        string[] all = RewardNames.Split(' ', count + 1);
        int place = all.Length > count ? Array.IndexOf(all, "") : 0;
        return place < 0 || place >= count ? null : [.. named[..place], null, .. named[place..]];
    }

    private static void RequireHarmless(string key, string text, LineReader reader)
    {
        if (key is "@parameters" or "@placeholders")
        {
            throw reader.Error(
                $"The model is parametric, in {Source.Quote(text.Trim())}. Export it with values for its parameters.");
        }

        if (key == "@value_type" && text.Contains("interval", StringComparison.OrdinalIgnoreCase))
            throw reader.Error("The model has intervals for its values, which is not supported. Export it with numbers.");
        if (key is not ("@value_type" or "@nr_choices"))
        {
            throw reader.Error($"{Source.Quote(key == "" ? text : key)} does not belong in the header of a DRN file, "
                + "which has @type, @value_type, @parameters, @reward_models, @nr_states, @nr_choices and @model.");
        }
    }
}
