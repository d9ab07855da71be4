using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>The parts of a PRISM export, each a file of its own or a section of a .pexp file.</summary>
internal enum Section
{
    States,
    Labels,
    StateRewards,
    TransitionRewards,
}

/// <summary>
/// Reads the lines of an explicit file section by section. A comment is skipped, unless it is one of PRISM's headings.
/// </summary>
internal sealed class SectionReader(LineReader reader)
{
    private Section? next;

    public LineReader Lines => reader;

    /// <summary>Whether a heading ends a section. In a file that has one part, it is a comment like any other.</summary>
    public bool HasSections { get; set; }

    /// <summary>Whether a comment may say what kind of model it is, as the first of a .tra file does.</summary>
    public bool NamesKind { get; init; } = true;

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
        if (NamesKind && !HasSections && text.Split('(', ')') is [string title, string kind, _]
            && IsOfTransitions(title))
            Kind = ModelTypes.KindOf(kind, reader);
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

    private static bool IsOfTransitions(string title) => title.Contains("Transitions", StringComparison.OrdinalIgnoreCase);
}
