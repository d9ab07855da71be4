namespace MarkovSolver.Chains;

/// <summary>
/// The vectors of one GMRES cycle, and classical Gram–Schmidt on them. Its time is that of reading them from memory, so
/// they are read four at a time, a strip at a time, and callers do their own work on each strip while it is in the cache.
/// </summary>
/// <param name="capacity">The most vectors.</param>
/// <param name="length">The entries that each has in use.</param>
/// <param name="work">For threads.</param>
/// <param name="kernels">The vector operations.</param>
internal sealed class KrylovBasis(int capacity, int length, Work work, KrylovKernels kernels)
{
    /// <summary>The entries of one thread's task.</summary>
    private const int Chunk = 1 << 15;

    private const int Strip = 2048;
    private const int Group = KrylovKernels.Group;

    private readonly double[]?[] vectors = new double[capacity][];

    // The sums of each chunk.
    private readonly double[][] partial =
        [.. Enumerable.Range(0, ((length - 1) / Chunk) + 1).Select(_ => new double[capacity + Group])];

    /// <summary>A vector takes its memory on first use, and is not cleared.</summary>
    public double[] this[int k] => vectors[k] ??= LargeArray.Uninitialized<double>(length);

    /// <summary>The products of v with the first vectors. Each strip of v is filled just before it is read.</summary>
    public double[] Project(double[] v, int count, Action<int, int> fill)
    {
        return Reduce(count, backwards: false, (sums, from, to) =>
        {
            fill(from, to);
            for (int k = 0; k < count; k += Group)
                kernels.AddProducts(v, GroupAt(k, count), sums.AsSpan(k, Group), from, to);
        });
    }

    /// <summary>
    /// Takes a combination of the first vectors from v, and returns the length of the rest. Each strip is then handed
    /// on.
    /// </summary>
    public double Subtract(double[] v, double[] weights, int count, Action<int, int> then)
    {
        double[] negated = new double[count + Group];
        for (int k = 0; k < count; k++)
            negated[k] = -weights[k];

        // Backwards, since what the projection read last is still in the cache.
        double[] square = Reduce(1, backwards: true, (sums, from, to) =>
        {
            for (int k = 0; k < count; k += Group)
                kernels.AddMultiples(v, GroupAt(k, count), negated.AsSpan(k, Group), from, to);
            sums[0] += kernels.Square(v, from, to);
            then(from, to);
        });
        return Math.Sqrt(square[0]);
    }

    /// <summary>A short group repeats the last vector. The repeats have a weight of zero, and their sums are not read.</summary>
    private VectorGroup GroupAt(int k, int count)
    {
        double[] At(int index) => vectors[Math.Min(index, count - 1)]!;
        return new(At(k), At(k + 1), At(k + 2), At(k + 3));
    }

    /// <summary>
    /// Runs over all strips, which add to so many sums. Chunks are summed in order, whichever thread took them.
    /// </summary>
    private double[] Reduce(int terms, bool backwards, Action<double[], int, int> strip)
    {
        work.For(partial.Length, task =>
        {
            int chunk = backwards ? partial.Length - 1 - task : task;
            int end = Math.Min((chunk + 1) * Chunk, length);
            Array.Clear(partial[chunk]);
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
