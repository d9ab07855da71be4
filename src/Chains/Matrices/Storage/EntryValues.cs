using System.Collections;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The values of a matrix's entries, or of a run of them. Most models have few distinct rates, so the values may be a table,
/// with a code for each entry.
/// </summary>
internal readonly struct EntryValues<T> : IEnumerable<T>
{
    private readonly int first;

    public EntryValues(T[] table, EntryCodes? codes)
        : this(table, codes, 0, codes?.Length ?? table.Length)
    {
    }

    private EntryValues(T[] table, EntryCodes? codes, int first, int length)
    {
        Table = table;
        Codes = codes;
        this.first = first;
        Length = length;
    }

    /// <summary>A value for each code; without codes, for each entry.</summary>
    public T[] Table { get; }

    public EntryCodes? Codes { get; }

    public int Length { get; }

    public bool IsEmpty => Length == 0;

    /// <summary>The values themselves, which must have no codes.</summary>
    public Span<T> Plain =>
        Codes is null ? Table.AsSpan(first, Length) : throw new InvalidOperationException("The values are coded.");

    public T this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Table[Codes is null ? first + entry : Codes[first + entry]];
    }

    public static implicit operator EntryValues<T>(T[] values) => new(values, null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EntryValues<T> Slice(int start, int length) => new(Table, Codes, first + start, length);

    public IEnumerator<T> GetEnumerator()
    {
        for (int entry = 0; entry < Length; entry++)
            yield return this[entry];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
