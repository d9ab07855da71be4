namespace MarkovSolver.Chains;

/// <summary>
/// The entries that a caller gave, where the matrix no longer holds them: those that were merged, and the rows that were scaled.
/// Most chains have none. Past a fixed number they are all let go.
/// </summary>
internal sealed class RawEntries<T>(MemoryAccount memory) where T : struct, IScalar<T>
{
    /// <summary>A row may be kept twice, merged and unscaled, so any chain of 2^18 entries fits.</summary>
    private const int MostEntries = 3 << 17;

    /// <summary>An entry in doubles, with the room that a growing list wastes.</summary>
    private const int EntryBytes = 80;

    private readonly long most = Math.Min(MostEntries, memory.Work.MemoryLimit / 8 / EntryBytes);
    private long count;

    /// <summary>Each part of each entry that is a sum.</summary>
    public List<Transition<T>> Merged { get; private set; } = [];

    /// <summary>The entries of the scaled rows, after merging.</summary>
    public List<Transition<T>> Unscaled { get; private set; } = [];

    public bool IsComplete => count <= most;

    public void KeepMerged(int row, int column, ReadOnlySpan<T> parts)
    {
        if (!HasRoom(parts.Length))
            return;
        foreach (T part in parts)
            Merged.Add(new(row, column, part));
    }

    public void KeepUnscaled(SparseMatrix<T> matrix, int row)
    {
        ReadOnlySpan<int> columns = matrix.Pattern.Row(row);
        T selfLoop = matrix.SelfLoop(row);
        if (!HasRoom(columns.Length + (selfLoop.IsZero ? 0 : 1)))
            return;
        for (int k = 0; k < columns.Length; k++)
            Unscaled.Add(new(row, columns[k], matrix.RowValues(row)[k]));
        if (!selfLoop.IsZero)
            Unscaled.Add(new(row, row, selfLoop));
    }

    private bool HasRoom(int entries)
    {
        if (!IsComplete)
            return false;
        if (count + entries <= most)
        {
            memory.Take((double)entries * EntryBytes);
        }
        else
        {
            Merged = [];
            Unscaled = [];
            memory.Release((double)count * EntryBytes);
        }

        count += entries;
        return IsComplete;
    }
}
