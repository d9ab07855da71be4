using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The vectors of one GMRES cycle, and classical Gram–Schmidt on them. Its time is that of reading them from memory, so they are
/// read four at a time, a strip at a time, and callers do their own work on each strip while it is in the cache.
/// </summary>
/// <param name="capacity">The most vectors.</param>
/// <param name="count">The entries that each has in use.</param>
/// <param name="work">For threads.</param>
internal sealed unsafe class KrylovBasis(int capacity, int count, Work work)
{
    private const int Chunk = 1 << 15;
    private const int Strip = 2048;
    private const int Group = 4;

    private readonly double[]?[] vectors = new double[capacity][];
    private readonly double[][] partial = [.. Enumerable.Range(0, ((count - 1) / Chunk) + 1).Select(_ => new double[capacity + Group])];

    public double[] this[int k] => vectors[k] ??= LargeArray.Uninitialized<double>(count);

    /// <summary>The products of v with the first vectors, and one spare place. Each strip of v is filled just before.</summary>
    public double[] Project(double[] v, int first, Action<int, int> fill) => Reduce(first, backwards: false, (sums, from, to) =>
    {
        fill(from, to);
        for (int k = 0; k < first; k += Group)
            AddProducts(v, k, first - 1, sums, from, to);
    });

    /// <summary>Takes a combination of the first vectors from v, and returns the length of what is left. Each strip is then handed on.</summary>
    public double Subtract(double[] v, double[] weights, int first, Action<int, int> then)
    {
        double[] negated = [.. weights.Take(first).Select(weight => -weight), .. new double[Group]];

        // What the projection read last is still in the cache.
        return Math.Sqrt(Reduce(1, backwards: true, (sums, from, to) =>
        {
            for (int k = 0; k < first; k += Group)
                AddMultiples(v, k, first - 1, negated, from, to);
            sums[0] += Square(v, from, to);
            then(from, to);
        })[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Square(double[] v, int from, int to)
    {
        Vector<double> squares = default;
        for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
            squares += new Vector<double>(v, from) * new Vector<double>(v, from);
        double sum = Vector.Sum(squares);
        for (; from < to; from++)
            sum += v[from] * v[from];
        return sum;
    }

    /// <summary>For the group from k on. A short group repeats the last vector, and the extra sums are not read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(double[] v, int k, int last, double[] sums, nint from, nint to)
    {
        fixed (double* x = v, a = vectors[k], b = vectors[Math.Min(k + 1, last)], c = vectors[Math.Min(k + 2, last)], d = vectors[Math.Min(k + 3, last)], sum = &sums[k])
        {
            Vector<double> withA = default, withB = default, withC = default, withD = default;
            for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
            {
                Vector<double> own = Vector.Load(x + from);
                withA = Vector.MultiplyAddEstimate(Vector.Load(a + from), own, withA);
                withB = Vector.MultiplyAddEstimate(Vector.Load(b + from), own, withB);
                withC = Vector.MultiplyAddEstimate(Vector.Load(c + from), own, withC);
                withD = Vector.MultiplyAddEstimate(Vector.Load(d + from), own, withD);
            }

            (sum[0], sum[1], sum[2], sum[3]) = (sum[0] + Vector.Sum(withA), sum[1] + Vector.Sum(withB), sum[2] + Vector.Sum(withC), sum[3] + Vector.Sum(withD));
            for (; from < to; from++)
                (sum[0], sum[1], sum[2], sum[3]) = (sum[0] + (a[from] * x[from]), sum[1] + (b[from] * x[from]), sum[2] + (c[from] * x[from]), sum[3] + (d[from] * x[from]));
        }
    }

    /// <summary>For the group from k on. A short group repeats the last vector, with a weight of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMultiples(double[] v, int k, int last, double[] weights, nint from, nint to)
    {
        fixed (double* x = v, a = vectors[k], b = vectors[Math.Min(k + 1, last)], c = vectors[Math.Min(k + 2, last)], d = vectors[Math.Min(k + 3, last)])
        {
            Vector<double> ofA = new(weights[k]), ofB = new(weights[k + 1]), ofC = new(weights[k + 2]), ofD = new(weights[k + 3]);
            for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
            {
                Vector<double> sum = Vector.MultiplyAddEstimate(Vector.Load(a + from), ofA, Vector.Load(x + from));
                sum = Vector.MultiplyAddEstimate(Vector.Load(b + from), ofB, sum);
                sum = Vector.MultiplyAddEstimate(Vector.Load(c + from), ofC, sum);
                Vector.MultiplyAddEstimate(Vector.Load(d + from), ofD, sum).Store(x + from);
            }

            for (; from < to; from++)
                x[from] += (a[from] * weights[k]) + (b[from] * weights[k + 1]) + (c[from] * weights[k + 2]) + (d[from] * weights[k + 3]);
        }
    }

    /// <summary>Chunks are summed in order, whichever thread took them.</summary>
    private double[] Reduce(int terms, bool backwards, Action<double[], int, int> strip)
    {
        work.For(partial.Length, task =>
        {
            int chunk = backwards ? partial.Length - 1 - task : task;
            Array.Clear(partial[chunk]);
            for (int from = chunk * Chunk, end = Math.Min(from + Chunk, count); from < end; from += Strip)
                strip(partial[chunk], from, Math.Min(from + Strip, end));
        });
        double[] sums = new double[terms + 1];
        foreach (double[] part in partial)
        {
            for (int k = 0; k < terms; k++)
                sums[k] += part[k];
        }

        return sums;
    }
}
