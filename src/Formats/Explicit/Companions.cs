using System.Globalization;

namespace MarkovSolver.Formats;

/// <summary>
/// The files beside a .tra file: the states' variables (.sta), labels (.lab), and state and transition
/// rewards (.srew, .trew).
/// </summary>
internal sealed class Companions(string traPath, string? encoding, PartReader parts)
{
    private readonly string stem = Path.ChangeExtension(traPath, null);

    /// <summary>
    /// What follows the stem in the names of a reward structure's files. PRISM numbers them from 1 if there are several.
    /// </summary>
    public static string Infix(int number) => number == 0 ? "" : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Every file that is read along with a .tra file.</summary>
    public static IEnumerable<string> Paths(string traPath)
    {
        string stem = Path.ChangeExtension(traPath, null);
        IEnumerable<string?> rewards =
            RewardPaths(stem).SelectMany(pair => new[] { pair.InStates, pair.OnTransitions });
        return rewards.Prepend(Find(stem + ".lab")).Prepend(Find(stem + ".sta")).OfType<string>();
    }

    public bool HasTransitionRewards() =>
        RewardPaths(stem).Any(pair => pair.OnTransitions is { } path && With(path, parts.HasRewards));

    public void Read()
    {
        Read(Find(stem + ".sta"), Section.States, null);
        Read(Find(stem + ".lab"), Section.Labels, null);
        foreach ((string? inStates, string? onTransitions) in RewardPaths(stem))
        {
            FileReward reward = parts.Parts.AddReward(null);
            Read(inStates, Section.StateRewards, reward);
            Read(onTransitions, Section.TransitionRewards, reward);
        }
    }

    private static string? Find(string path) => Array.Find([path, path + ".gz"], File.Exists);

    private static IEnumerable<(string? InStates, string? OnTransitions)> RewardPaths(string stem)
    {
        for (int number = 0; number <= ExplicitParts.MaxRewards + 1; number++)
        {
            string name = stem + Infix(number);
            string? inStates = Find(name + ".srew");
            string? onTransitions = Find(name + ".trew");
            bool isOfAnotherChain = number > 0 && Find(name + ".tra") is not null;
            if ((inStates ?? onTransitions) is not null && !isOfAnotherChain)
                yield return (inStates, onTransitions);
            else if (number > 0)
                yield break;
        }
    }

    private void Read(string? path, Section section, FileReward? reward)
    {
        if (path is null)
            return;
        With(path, reader =>
        {
            parts.Read(section, reader, path, reward);
            reward?.Name ??= reader.RewardName;
            return true;
        });
    }

    private bool With(string path, Func<SectionReader, bool> read)
    {
        try
        {
            using FileStream stream = Source.OpenFile(path);
            var source = new Source(stream, path);
            source.Decode(encoding);
            return read(new(new LineReader(source, parts.Parts.Work)) { NamesKind = false });
        }
        catch (InvalidDataException)
        {
            throw new ChainFormatException(path, 0, "The compressed data is damaged. Copy the file again, or unpack it first.");
        }
    }
}
