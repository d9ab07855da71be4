using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A list of packed states, from whose front states can be dropped, so that it serves as a queue.</summary>
internal sealed class KeyList(int width)
{
    private ulong[] words = new ulong[16 * width];
    private int head;
    private int tail;

    public int Count => (tail - head) / width;

    public bool IsEmpty => tail == head;

    /// <summary>It is valid until the next addition.</summary>
    public ReadOnlySpan<ulong> this[int index] => words.AsSpan(head + (index * width), width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<ulong> key, MemoryAccount memory)
    {
        if (tail == words.Length)
            MakeRoom(memory);
        foreach (ulong word in key)
            words[tail++] = word;
    }

    public void Drop(int count) => head += count * width;

    public void Clear() => head = tail = 0;

    public void Release(MemoryAccount memory)
    {
        memory.Release(8.0 * words.Length);
        words = [];
    }

    private void MakeRoom(MemoryAccount memory)
    {
        Array.Copy(words, head, words, 0, tail - head);
        (head, tail) = (0, tail - head);
        if (tail <= words.Length * 0.75)
            return;
        int capacity = memory.NextCapacity(words.Length / width, 8 * width, Array.MaxLength / width);
        if (capacity <= Count)
            throw new LimitExceededException("The states take more than 16 GB, which is the limit. Use smaller constants.");
        LargeArray.Resize(ref words, tail, capacity * width, memory);
    }
}
