using System.Text;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// The .lab format. PRISM numbers its labels in the first line, and Storm lists their names between #DECLARATION and #END.
/// Each further line has a state and its labels.
/// </summary>
internal sealed partial class LabelsSection(SectionReader reader, ExplicitParts parts)
{
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> keys = SpanComparer<byte>.NewTable();
    private readonly List<bool[]> labels = [];

    public static void Read(SectionReader reader, ExplicitParts parts) => new LabelsSection(reader, parts).Read();

    private void Read()
    {
        bool isDeclaring = false;
        while (reader.Lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (line[0] == '#')
            {
                if (reader.EndsSection(line))
                    return;
                isDeclaring = line.StartsWith("#DECLARATION"u8) || (isDeclaring && !line.StartsWith("#END"u8));
            }
            else if (isDeclaring)
            {
                DeclareNames(line);
            }
            else if (labels.Count == 0 && line.Contains((byte)'='))
            {
                DeclareNumbers(line);
            }
            else
            {
                Mark(line);
            }
        }
    }

    private void DeclareNames(ReadOnlySpan<byte> line)
    {
        while (!line.IsEmpty)
        {
            ReadOnlySpan<byte> name = Words.Take(ref line);
            if (!keys.ContainsKey(name))
                Declare(name, Source.Text.GetString(name));
        }
    }

    private void DeclareNumbers(ReadOnlySpan<byte> line)
    {
        Match match = Declaration().Match(Source.Text.GetString(line));
        if (!match.Success)
            throw reader.Error("Expected the labels here, such as 0=\"init\" 1=\"deadlock\".");
        for (; match.Success; match = match.NextMatch())
            Declare(Encoding.UTF8.GetBytes(match.Groups[1].Value), match.Groups[2].Value);
    }

    private void Declare(ReadOnlySpan<byte> key, string name)
    {
        if (!keys.TryAdd(key, labels.Count))
            throw reader.Error($"Two labels have the number {Words.Quote(key)}. Give each its own.");
        parts.Memory.Take(100 + key.Length);
        labels.Add(parts.Label(name));
    }

    private void Mark(ReadOnlySpan<byte> line)
    {
        int end = line.IndexOfAny(": \t"u8);
        ReadOnlySpan<byte> index = end < 0 ? line : line[..end];
        ReadOnlySpan<byte> rest = line[index.Length..].TrimStart(": \t"u8);
        long state = Words.TakeCount(ref index);
        if ((ulong)state >= (ulong)parts.StateCount)
        {
            throw reader.Error(Invariant(
                $"Expected a state here, from 0 to {parts.StateCount - 1:N0}, and then its labels. ")
                + "The file may belong to another chain.");
        }

        while (!rest.IsEmpty)
        {
            ReadOnlySpan<byte> key = Words.Take(ref rest);
            if (!keys.TryGetValue(key, out int label))
                throw reader.Error($"The label {Words.Quote(key)} is not declared at the top of the file.");
            labels[label][state] = true;
        }
    }

    [GeneratedRegex("(?<![0-9])([0-9]+)\\s*=\\s*\"([^\"]*)\"")]
    private static partial Regex Declaration();
}
