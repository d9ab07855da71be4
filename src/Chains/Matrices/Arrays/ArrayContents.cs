using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>Compares and copies arrays of any rank by their contents, those of nested arrays included.</summary>
internal sealed class ArrayContents : IEqualityComparer<object>
{
    private ArrayContents() { }

    public static ArrayContents Comparer { get; } = new();

    public static Array Copy(Array array)
    {
        var copy = (Array)array.Clone();
        if (copy is Array?[] rows)
        {
            for (int row = 0; row < rows.Length; row++)
                rows[row] = rows[row] is { } inner ? Copy(inner) : null;
        }

        return copy;
    }

    public new bool Equals(object? left, object? right)
    {
        if (left is not Array first || right is not Array second)
            return object.Equals(left, right);
        if (!HaveSameShape(first, second))
            return false;
        if (TryGetBytes(first, out ReadOnlySpan<byte> own) && TryGetBytes(second, out ReadOnlySpan<byte> other))
            return own.SequenceEqual(other);
        return first.Cast<object>().SequenceEqual(second.Cast<object>(), this);
    }

    public int GetHashCode(object? item)
    {
        if (item is not Array array)
            return item?.GetHashCode() ?? 0;
        var hash = default(HashCode);
        if (TryGetBytes(array, out ReadOnlySpan<byte> bytes))
        {
            hash.AddBytes(bytes);
            return hash.ToHashCode();
        }

        foreach (object? element in array)
            hash.Add(GetHashCode(element));
        return hash.ToHashCode();
    }

    private static bool HaveSameShape(Array first, Array second)
    {
        if (first.Rank != second.Rank)
            return false;
        for (int dimension = 0; dimension < first.Rank; dimension++)
        {
            if (first.GetLength(dimension) != second.GetLength(dimension))
                return false;
        }

        return true;
    }

    /// <summary>Whole numbers are equal just when their bytes are. The casts admit unsigned types and enumerations too.</summary>
    private static bool TryGetBytes(Array array, out ReadOnlySpan<byte> bytes)
    {
        int size = array switch
        {
            int[] or int[,] => sizeof(int),
            byte[] or bool[] or byte[,] or bool[,] => sizeof(byte),
            short[] or char[] => sizeof(short),
            long[] => sizeof(long),
            _ => 0,
        };
        bytes = MemoryMarshal.CreateReadOnlySpan(
            ref MemoryMarshal.GetArrayDataReference(array), checked(size * array.Length));
        return size > 0;
    }
}
