using System.Text;

namespace MarkovSolver.Formats;

/// <summary>The .sta format: the variables as (x,busy), and then each state as 0:(1,true).</summary>
internal static class StatesSection
{
    /// <summary>Null if there are no variables.</summary>
    public static VariableColumns? Read(SectionReader reader, ExplicitParts parts)
    {
        reader.TryRead(out ReadOnlySpan<byte> header);
        ReadOnlySpan<byte> list = Inside(header, reader);
        parts.Memory.Take(40.0 * list.Length);
        string[] names = list.IsEmpty ? [] : Source.Text.GetString(list).Split(',', StringSplitOptions.TrimEntries);
        if (names.Contains("") || names.Distinct().Count() < names.Length)
            throw reader.Error("Each variable needs a name of its own, as in (x,y).");
        var columns = new VariableColumns(names, parts.StateCount, parts.Memory);
        int state = 0;
        for (; reader.TryRead(out ReadOnlySpan<byte> line); state++)
        {
            int colon = line.IndexOf((byte)':');
            ReadOnlySpan<byte> index = line[..Math.Max(0, colon)];
            ReadOnlySpan<byte> values = Inside(line[(colon + 1)..], reader);
            int valueCount = values.IsEmpty ? 0 : values.Count((byte)',') + 1;
            if (Words.TakeCount(ref index) != state || !index.IsEmpty || state == parts.StateCount
                || valueCount != names.Length)
            {
                throw reader.Error(
                    Invariant($"Expected state {state:N0} of {parts.StateCount:N0} here, with {names.Length} values. ")
                    + "The file may belong to another chain.");
            }

            ReadValues(values, state, columns, reader);
        }

        if (state < parts.StateCount)
        {
            throw reader.Error(Invariant(
                $"The file lists {state:N0} states, but the chain has {parts.StateCount:N0}. It may belong to another chain."));
        }

        return names.Length == 0 ? null : columns;
    }

    private static void ReadValues(ReadOnlySpan<byte> values, int state, VariableColumns columns, SectionReader reader)
    {
        if (values.IsEmpty)
            return;
        int variable = 0;
        foreach (Range range in values.Split((byte)','))
        {
            ReadOnlySpan<byte> word = Trim(values[range]);
            if (!columns.TrySet(state, variable, word))
            {
                throw reader.Error($"{Words.Quote(word)} does not suit the variable {Source.Quote(columns.Names[variable])}, "
                    + "which must be a whole number in every state, or true or false in every state.");
            }

            variable++;
        }
    }

    private static ReadOnlySpan<byte> Inside(ReadOnlySpan<byte> text, SectionReader reader) =>
        Trim(text) is [(byte)'(', .. var inner, (byte)')']
            ? Trim(inner)
            : throw reader.Error("Expected a list in parentheses, such as (x,y) or 0:(1,true).");

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text[Ascii.Trim(text)];
}
