namespace MarkovSolver.Formats;

/// <summary>Numbers the distinct words of a file, so that its values can be kept exactly in little room, and parsed when needed.</summary>
internal sealed class WordPool(ReadingMemory memory)
{
    /// <summary>The number of the empty word.</summary>
    public const int None = 0;

    private const int BytesPerWord = 120;

    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> numbers = SpanComparer<byte>.NewTable();
    private readonly List<byte[]> words = [[]];

    public int Count => words.Count;

    public string this[int number] => Source.Text.GetString(words[number]);

    public int Intern(ReadOnlySpan<byte> word)
    {
        if (word.IsEmpty)
            return None;
        if (numbers.TryGetValue(word, out int known))
            return known;
        memory.Take(BytesPerWord + word.Length);
        words.Add(word.ToArray());
        numbers.Dictionary.Add(words[^1], words.Count - 1);
        return words.Count - 1;
    }
}
