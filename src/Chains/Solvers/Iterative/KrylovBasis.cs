using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// The vectors of one GMRES cycle, and classical Gram–Schmidt on them. Its time is that of reading them from memory, so they
/// are read four at a time, a strip at a time, and callers do their own work on each strip while it is in the cache.
/// </summary>
/// <param name="length">The entries that each has.</param>
/// <param name="work">For threads.</param>
internal sealed class KrylovBasis<T>(int length, Work work) where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    /// <summary>The entries of one thread's task.</summary>
    private const int Chunk = 1 << 15;

    private const int Strip = 2048;
    private const int Group = KrylovKernels<T>.Group;

    private readonly List<T[]> vectors = [];

    /// <summary>A vector takes its memory on first use, and is not cleared.</summary>
    public T[] this[int k]
    {
        get
        {
            while (vectors.Count <= k)
                vectors.Add(LargeArray.Uninitialized<T>(length));
            return vectors[k];
        }
    }

    /// <summary>The products of v with the first vectors. Each strip of v is filled just before it is read.</summary>
    public double[] Project(T[] v, int count, Action<int, int> fill)
    {
        return Reduce(count, backwards: false, (sums, from, to) =>
        {
            fill(from, to);
            for (int k = 0; k < count; k += Group)
                KrylovKernels<T>.AddProducts(v, GroupAt(k, count), sums.AsSpan(k, Group), from, to);
        });
    }

    /// <summary>
    /// Adds to v a combination of the first vectors, and returns the length of the sum. Each strip is handed on before, if that
    /// is wanted, and after.
    /// </summary>
    public double Add(T[] v, double[] weights, Action<int, int>? before, Action<int, int> after)
    {
        T[] padded = [.. weights.Select(T.CreateTruncating), .. new T[Group]];

        // Backwards, since what the projection read last is still in the cache.
        double[] square = Reduce(1, backwards: true, (sums, from, to) =>
        {
            before?.Invoke(from, to);
            double latest = 0;
            for (int k = 0; k < weights.Length; k += Group)
                latest = KrylovKernels<T>.AddMultiples(v, GroupAt(k, weights.Length), padded.AsSpan(k, Group), from, to);
            sums[0] += latest;
            after(from, to);
        });
        return Math.Sqrt(square[0]);
    }

    /// <summary>A short group repeats the last vector. The repeats have a weight of zero, and their sums are not read.</summary>
    private VectorGroup<T> GroupAt(int k, int count)
    {
        T[] At(int index) => vectors[Math.Min(index, count - 1)];
        return new(At(k), At(k + 1), At(k + 2), At(k + 3));
    }

    /// <summary>
    /// Runs over all strips, which add to so many sums. Chunks are summed in order, whichever thread took them.
    /// </summary>
    private double[] Reduce(int terms, bool backwards, Action<double[], int, int> strip)
    {
        double[][] partial = new double[((length - 1) / Chunk) + 1][];
        work.For(partial.Length, task =>
        {
            int chunk = backwards ? partial.Length - 1 - task : task;
            int end = (int)Math.Min((chunk + 1L) * Chunk, length);
            partial[chunk] = new double[terms + Group];
            for (int from = chunk * Chunk; from < end; from += Strip)
                strip(partial[chunk], from, Math.Min(from + Strip, end));
        });

        double[] sums = new double[terms];
        foreach (double[] part in partial)
        {
            for (int k = 0; k < terms; k++)
                sums[k] += part[k];
        }

        return sums;
    }
}
