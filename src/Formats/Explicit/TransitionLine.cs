using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// The entries on one line of a .tra or .trew file: "from to value action", or in the form of rows
/// "from value:to:action value:to:action". Actions are optional.
/// </summary>
internal ref struct TransitionLine
{
    private readonly LineReader reader;
    private readonly int stateCount;
    private ReadOnlySpan<byte> rest;
    private ReadOnlySpan<byte> rowAction;
    private bool isFirst = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TransitionLine(ReadOnlySpan<byte> line, int stateCount, LineReader reader)
    {
        this.reader = reader;
        this.stateCount = stateCount;
        From = TakeState(ref line, stateCount, reader);
        rest = line;
    }

    public int From { get; }

    public int To { get; private set; }

    public ReadOnlySpan<byte> Value { get; private set; }

    public ReadOnlySpan<byte> Action { get; private set; }

    /// <summary>An index below the limit, off the front of a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int TakeState(scoped ref ReadOnlySpan<byte> line, int limit, LineReader reader)
    {
        long state = Words.TakeCount(ref line);
        return (ulong)state < (ulong)limit ? (int)state : throw BadState(limit, reader);
    }

    /// <summary>A word off the front of a line, which may outlive the variable that holds the line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> TakeWord(scoped ref ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> whole = line;
        int length = Words.Take(ref line).Length;
        return whole[..length];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (rest.IsEmpty)
            return false;
        ReadOnlySpan<byte> line = rest;
        long to = isFirst ? Words.TakeCount(ref line) : -1;
        if (to < 0)
            return MoveNextInRow();
        To = to < stateCount ? (int)to : throw BadState(stateCount, reader);
        Value = TakeWord(ref line);

        // A fourth number would make it the line of a decision process.
        if (!line.IsEmpty && char.IsAsciiDigit((char)line[0]))
        {
            throw reader.Error(
                "A transition is 'from to value', and then at most an action's name. Decision processes are not supported.");
        }

        Action = line.IsEmpty || line[0] == '#' ? [] : TakeWord(ref line);
        rest = [];
        return true;
    }

    private static ChainFormatException BadState(int limit, LineReader reader) =>
        reader.Error(Invariant($"Expected a state here, from 0 to {limit - 1:N0}."));

    private bool MoveNextInRow()
    {
        ReadOnlySpan<byte> line = rest;
        if (isFirst)
            line = WithoutRowAction(line);
        isFirst = false;
        ReadOnlySpan<byte> entry = TakeWord(ref line);
        rest = line;
        int colon = entry.IndexOf((byte)':');
        if (colon < 0)
            throw reader.Error($"Expected 'from to value', or a row 'from value:to value:to', but found {Words.Quote(entry)}.");
        Value = entry[..colon];
        ReadOnlySpan<byte> target = entry[(colon + 1)..];
        int second = target.IndexOf((byte)':');
        Action = second < 0 ? rowAction : target[(second + 1)..];
        target = second < 0 ? target : target[..second];
        To = TakeState(ref target, stateCount, reader);
        return true;
    }

    /// <summary>A name at the end of a row is the action of all its entries.</summary>
    private ReadOnlySpan<byte> WithoutRowAction(ReadOnlySpan<byte> line)
    {
        line = line.TrimEnd(" \t"u8);
        int start = line.LastIndexOfAny((byte)' ', (byte)'\t') + 1;
        ReadOnlySpan<byte> last = line[start..];
        if (start == 0 || last.Contains((byte)':') || !(char.IsAsciiLetter((char)last[0]) || last[0] == '_'))
            return line;
        rowAction = last;
        return line[..start];
    }
}
