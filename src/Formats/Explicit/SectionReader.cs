using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>The parts of a PRISM export, each a file of its own or a section of a .pexp file.</summary>
internal enum Section
{
    States,
    Labels,
    StateRewards,
    TransitionRewards,
}

/// <summary>Reads the lines of an explicit file section by section. A comment is skipped, unless it is one of PRISM's headings.</summary>
internal sealed partial class SectionReader(LineReader reader)
{
    private Section? next;

    public LineReader Lines => reader;

    /// <summary>Whether a heading ends a section. In a file that has one part, it is a comment like any other.</summary>
    public bool HasSections { get; set; }

    /// <summary>The name in the latest comment that gave one.</summary>
    public string? RewardName { get; set; }

    /// <summary>The kind of model that a comment has named.</summary>
    public ChainKind? Kind { get; private set; }

    public ChainFormatException Error(string cause) => reader.Error(cause);

    /// <summary>The next line of data; false at the end of the section.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (reader.TryRead(out line))
        {
            if (line[0] != '#')
                return true;
            if (EndsSection(line))
                break;
        }

        line = [];
        return false;
    }

    /// <summary>The section whose heading ended the last one; null at the end of the file.</summary>
    public Section? TakeHeading()
    {
        Section? heading = next;
        next = null;
        return heading;
    }

    /// <summary>Takes note of what a comment says.</summary>
    public bool EndsSection(ReadOnlySpan<byte> comment)
    {
        string text = Source.Text.GetString(comment[1..]).Trim();
        if (TransitionsHeading().Match(text) is { Success: true } heading && !HasSections)
            Kind = ModelTypes.KindOf(heading.Groups[1].Value, reader);
        if (!HasSections || text.StartsWith("Reward structure", StringComparison.OrdinalIgnoreCase))
        {
            if (text.Split('"') is [_, string quoted, _] && (HasSections || RewardName is null))
                RewardName = quoted;
            return false;
        }

        next = text.ToUpperInvariant() switch
        {
            "STATES" => Section.States,
            "LABELS" => Section.Labels,
            "STATE REWARDS" => Section.StateRewards,
            "TRANSITION REWARDS" => Section.TransitionRewards,
            _ => null,
        };
        return next is not null;
    }

    [GeneratedRegex(@"\ATransitions\s*\(([^()]*)\)", RegexOptions.IgnoreCase)]
    private static partial Regex TransitionsHeading();
}
