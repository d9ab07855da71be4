using System.Buffers.Text;

namespace MarkovSolver.Formats;

/// <summary>The values that a file gives its variables, state by state.</summary>
internal sealed class VariableColumns
{
    private readonly string[] names;
    private readonly int[][] columns;
    private readonly bool[] isBoolean;
    private readonly int stateCount;

    public VariableColumns(string[] names, int stateCount, ReadingMemory memory)
    {
        memory.Take(names.Length * (100 + ((double)sizeof(int) * stateCount)));
        this.names = names;
        this.stateCount = stateCount;
        columns = [.. names.Select(_ => new int[stateCount])];
        isBoolean = new bool[names.Length];
    }

    public IReadOnlyList<string> Names => names;

    /// <summary>False unless the word is a whole number or a truth value, of the type that the variable has in state 0.</summary>
    public bool TrySet(int state, int variable, ReadOnlySpan<byte> word)
    {
        bool isTrue = word.SequenceEqual("true"u8);
        bool isTruth = isTrue || word.SequenceEqual("false"u8);
        int value = isTrue ? 1 : 0;
        if (!isTruth && !(Utf8Parser.TryParse(word, out value, out int length) && length == word.Length))
            return false;
        if (state == 0)
            isBoolean[variable] = isTruth;
        columns[variable][state] = value;
        return isBoolean[variable] == isTruth;
    }

    public Valuations ToValuations() => new([.. names.Zip(isBoolean)], stateCount, (state, values) =>
    {
        for (int k = 0; k < columns.Length; k++)
            values[k] = columns[k][state];
    });

    /// <summary>Whether no two states have the same values, so that the values can name them.</summary>
    public bool AreDistinct(ReadingMemory memory, Work work)
    {
        // PRISM sorts its states, which settles it without a table.
        if (Enumerable.Range(1, stateCount - 1).All(state => Compare(state - 1, state) < 0))
            return true;
        double bytes = 20.0 * stateCount;
        memory.Take(bytes);
        var seen = new HashSet<int>(
            stateCount, EqualityComparer<int>.Create((left, right) => Compare(left, right) == 0, Hash));
        for (int state = 0; state < stateCount && seen.Add(state); state++)
            work.Step("Reading", state, stateCount);
        memory.Release(bytes);
        return seen.Count == stateCount;
    }

    private int Compare(int left, int right)
    {
        foreach (int[] column in columns)
        {
            if (column[left] != column[right])
                return column[left].CompareTo(column[right]);
        }

        return 0;
    }

    private int Hash(int state)
    {
        var hash = default(HashCode);
        foreach (int[] column in columns)
            hash.Add(column[state]);
        return hash.ToHashCode();
    }
}
