using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Numbers the words of a file, so that its values can be kept exactly in little room, and parsed when needed.
/// Equal words get one number while there are at most 16,384 distinct ones. Past that, a word may be stored again.
/// </summary>
internal sealed class WordPool(ReadingMemory memory)
{
    /// <summary>The number of the empty word.</summary>
    public const int None = 0;

    private const int SlotBits = 15;
    private const int MostShared = 1 << (SlotBits - 1);

    private int[] slots = [];
    private byte[] letters = [];
    private int[] ends = [0];
    private int count = 1;

    public string this[int number] => Source.Text.GetString(Word(number));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Intern(ReadOnlySpan<byte> word) => word.IsEmpty ? None : Find(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Word(int number) => letters.AsSpan(ends[number - 1]..ends[number]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Find(ReadOnlySpan<byte> word)
    {
        if (slots.Length == 0)
            slots = new int[1 << SlotBits];

        // A file with so many distinct values repeats few of them.
        if (count > 16 * MostShared)
            return Append(word);
        uint hash = 0;
        foreach (byte letter in word)
            hash = (hash * 31) + letter;
        int slot = (int)((hash * 0x9E3779B1) >> (32 - SlotBits));
        for (; slots[slot] != None; slot = (slot + 1) & (slots.Length - 1))
        {
            if (word.SequenceEqual(Word(slots[slot])))
                return slots[slot];
        }

        if (count <= MostShared)
            slots[slot] = count;
        return Append(word);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Append(ReadOnlySpan<byte> word)
    {
        int start = ends[count - 1];
        while (letters.Length - start < word.Length)
            memory.Grow(ref letters);
        if (count == ends.Length)
            memory.Grow(ref ends);
        word.CopyTo(letters.AsSpan(start));
        ends[count] = start + word.Length;
        count++;
        return count - 1;
    }
}
