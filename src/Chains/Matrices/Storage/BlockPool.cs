using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Memory for the blocks of an iteration that makes many and keeps few. While a pool is open, its thread uses small blocks
/// again, which saves mapping fresh pages. Large ones are collected early, or their garbage would be most of the process.
/// </summary>
internal sealed class BlockPool<T> : IDisposable where T : struct, IScalar<T>
{
    private const long MostPooled = 8 << 20;
    private const long BytesBetweenCollections = 200 << 20;

    [ThreadStatic]
    private static BlockPool<T>? current;

    [ThreadStatic]
    private static long uncollected;

    private readonly BlockPool<T>? outer = current;
    private readonly Dictionary<int, Stack<T[]>> free = [];
    private readonly List<T[]> lent = [];

    public BlockPool() => current = this;

    /// <summary>An array that is not cleared.</summary>
    public static T[] Take(int length)
    {
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (bytes > MostPooled && (uncollected += bytes) > BytesBetweenCollections)
        {
            Garbage.Collect();
            uncollected = bytes;
        }

        if (current is not { } pool || bytes > MostPooled)
            return LargeArray.Uninitialized<T>(length);
        T[] array = pool.free.TryGetValue(length, out Stack<T[]>? same) && same.Count > 0
            ? same.Pop()
            : LargeArray.Uninitialized<T>(length);
        pool.lent.Add(array);
        return array;
    }

    /// <summary>Takes back every block that was made since the pool was opened, but these.</summary>
    public void KeepOnly(params DenseMatrix<T>[] live)
    {
        bool IsDead(T[] array) => !Array.Exists(live, block => block.Entries == array);
        foreach (T[] array in lent.Where(IsDead))
        {
            free.TryAdd(array.Length, []);
            free[array.Length].Push(array);
        }

        lent.RemoveAll(IsDead);
    }

    public void Dispose() => current = outer;
}
