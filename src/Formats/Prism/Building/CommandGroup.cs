using System.Numerics;

namespace MarkovSolver.Formats;

/// <summary>
/// Commands whose moves are remembered together: a synchronised action, or neighbouring commands with few variables between
/// them. What they do depends on those variables alone, and changes no others. For one thread.
/// </summary>
internal sealed class CommandGroup(Synchronisation way, ulong[] support)
{
    /// <summary>Commands are joined while their variables have no more bits than this.</summary>
    private const int FewBits = 14;

    private const int MostWords = 1 << 18;

    private int used;

    public Synchronisation Way => way;

    /// <summary>The bits of the variables that they read or set.</summary>
    public ulong[] Support => support;

    /// <summary>Gives a place in <see cref="Records"/>.</summary>
    public SupportMemo Memo { get; } = new(support);

    /// <summary>
    /// Each has the number of moves and that of choices; then for each move its weight, and the bits that it flips.
    /// </summary>
    public ulong[] Records { get; private set; } = [];

    public static IEnumerable<CommandGroup> Of(Synchronisation way, StateLayout layout)
    {
        if (way.Parties is not [var alone])
        {
            yield return new(way, layout.BitsOf(way.Parties.SelectMany(party => party).SelectMany(command => command.Variables)));
            yield break;
        }

        for (int first = 0, end; first < alone.Length; first = end)
        {
            ulong[] bits = layout.BitsOf(alone[first].Variables);
            for (end = first + 1; end < alone.Length; end++)
            {
                ulong[] own = layout.BitsOf(alone[end].Variables);
                ulong[] joined = [.. bits.Zip(own, (left, right) => left | right)];
                if (Count(joined) > Math.Max(FewBits, Math.Max(Count(bits), Count(own))))
                    break;
                bits = joined;
            }

            yield return new(way with { Parties = [alone[first..end]] }, bits);
        }
    }

    /// <summary>Room for a state's record; empty if there is none.</summary>
    /// <param name="state">The packed state.</param>
    /// <param name="words">The record's length.</param>
    /// <param name="allowance">The bytes that all groups may still take.</param>
    public Span<ulong> Reserve(ReadOnlySpan<ulong> state, int words, ref long allowance)
    {
        if (Memo.IsFull || used + words > MostWords || allowance < 0)
        {
            Memo.Restart();
            used = 0;
            return [];
        }

        if (used + words > Records.Length)
        {
            ulong[] records = Records;
            Array.Resize(ref records, 2 * (used + words));
            allowance -= records.Length * (8L + (Memo.BytesPerEntry / (2 + words)));
            Records = records;
        }

        Memo.Add(state, used);
        used += words;
        return Records.AsSpan(used - words, words);
    }

    private static int Count(ulong[] bits) => bits.Sum(BitOperations.PopCount);
}
