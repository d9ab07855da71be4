using System.Runtime.InteropServices;

namespace MarkovSolver.Formats;

/// <summary>Compares arrays by their items, so that a dictionary can be asked with a span and copies only a new key.</summary>
internal sealed class SpanComparer<TItem>
    : IEqualityComparer<TItem[]>, IAlternateEqualityComparer<ReadOnlySpan<TItem>, TItem[]>
    where TItem : unmanaged, IEquatable<TItem>
{
    public static Dictionary<TItem[], int>.AlternateLookup<ReadOnlySpan<TItem>> NewTable() =>
        new Dictionary<TItem[], int>(new SpanComparer<TItem>()).GetAlternateLookup<ReadOnlySpan<TItem>>();

    public bool Equals(TItem[]? x, TItem[]? y) => x.AsSpan().SequenceEqual(y);

    public bool Equals(ReadOnlySpan<TItem> alternate, TItem[] other) => alternate.SequenceEqual(other);

    public int GetHashCode(TItem[] obj) => GetHashCode(obj.AsSpan());

    public int GetHashCode(ReadOnlySpan<TItem> alternate)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(alternate));
        return hash.ToHashCode();
    }

    public TItem[] Create(ReadOnlySpan<TItem> alternate) => alternate.ToArray();
}
