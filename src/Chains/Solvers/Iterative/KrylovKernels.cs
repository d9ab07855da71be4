using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Four vectors of a basis, which are read in one pass.</summary>
internal readonly record struct VectorGroup<T>(T[] A, T[] B, T[] C, T[] D);

/// <summary>
/// The vectorised loops of GMRES, on a basis in floats or in doubles. Each works on the entries from <c>from</c> up to
/// <c>to</c>, which must exist. They wait for memory, so the runtime's usual width is wide enough.
/// </summary>
internal static unsafe class KrylovKernels<T> where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    /// <summary>The vectors in a <see cref="VectorGroup{T}"/>.</summary>
    public const int Group = 4;

    /// <summary>Adding and subtracting this keeps floats away from the subnormal range, where some processors are slow.</summary>
    private const double Flush = 1.0 / 1024;

    private static int Half => Vector<double>.Count;

    /// <summary>result = (swept − x) · factor / units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Difference(double[] swept, double[] x, double factor, double[] units, T[] result, nint from, nint to)
    {
        fixed (double* after = swept, before = x, unit = units)
        fixed (T* target = result)
        {
            nint i = from;
            for (; i + (2 * Half) <= to; i += 2 * Half)
            {
                Vector<double> low = (Vector.Load(after + i) - Vector.Load(before + i)) / Vector.Load(unit + i);
                Vector<double> high =
                    (Vector.Load(after + i + Half) - Vector.Load(before + i + Half)) / Vector.Load(unit + i + Half);
                Store(low * factor, high * factor, target + i);
            }

            for (; i < to; i++)
                target[i] = T.CreateTruncating((after[i] - before[i]) / unit[i] * factor);
        }
    }

    /// <summary>result = (v − swept / units) · factor, which is the operator I − T in the scaled unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Complement(T[] v, double[] swept, double factor, double[] units, T[] result, nint from, nint to)
    {
        fixed (double* after = swept, unit = units)
        fixed (T* x = v, target = result)
        {
            nint i = from;
            for (; i + (2 * Half) <= to; i += 2 * Half)
            {
                (Vector<double> low, Vector<double> high) = Load(x + i);
                low -= Vector.Load(after + i) / Vector.Load(unit + i);
                high -= Vector.Load(after + i + Half) / Vector.Load(unit + i + Half);
                Store(low * factor, high * factor, target + i);
            }

            for (; i < to; i++)
                target[i] = T.CreateTruncating((double.CreateTruncating(x[i]) - (after[i] / unit[i])) * factor);
        }
    }

    /// <summary>unscaled = v · factor · units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unscale(T[] v, double factor, double[] units, double[] unscaled, nint from, nint to)
    {
        fixed (double* unit = units, target = unscaled)
        fixed (T* x = v)
        {
            nint i = from;
            for (; i + (2 * Half) <= to; i += 2 * Half)
            {
                (Vector<double> low, Vector<double> high) = Load(x + i);
                (low * factor * Vector.Load(unit + i)).Store(target + i);
                (high * factor * Vector.Load(unit + i + Half)).Store(target + i + Half);
            }

            for (; i < to; i++)
                target[i] = double.CreateTruncating(x[i]) * factor * unit[i];
        }
    }

    /// <summary>Adds to four sums the products of v with the group's vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(T[] v, in VectorGroup<T> group, Span<double> sums, nint from, nint to)
    {
        fixed (T* x = v, a = group.A, b = group.B, c = group.C, d = group.D)
        {
            Vector<T> withA = default, withB = default, withC = default, withD = default;
            nint i = from;
            for (; i + Vector<T>.Count <= to; i += Vector<T>.Count)
            {
                Vector<T> own = Vector.Load(x + i);
                withA += Vector.Load(a + i) * own;
                withB += Vector.Load(b + i) * own;
                withC += Vector.Load(c + i) * own;
                withD += Vector.Load(d + i) * own;
            }

            (T ofA, T ofB, T ofC, T ofD) = (Vector.Sum(withA), Vector.Sum(withB), Vector.Sum(withC), Vector.Sum(withD));
            for (; i < to; i++)
                (ofA, ofB, ofC, ofD) = (ofA + (a[i] * x[i]), ofB + (b[i] * x[i]), ofC + (c[i] * x[i]), ofD + (d[i] * x[i]));
            sums[0] += double.CreateTruncating(ofA);
            sums[1] += double.CreateTruncating(ofB);
            sums[2] += double.CreateTruncating(ofC);
            sums[3] += double.CreateTruncating(ofD);
        }
    }

    /// <summary>Adds to v a combination of the group's vectors, with four weights. Returns the sum of its squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AddMultiples(T[] v, in VectorGroup<T> group, ReadOnlySpan<T> weights, nint from, nint to)
    {
        fixed (T* x = v, a = group.A, b = group.B, c = group.C, d = group.D)
        {
            Vector<T> ofA = new(weights[0]), ofB = new(weights[1]), ofC = new(weights[2]), ofD = new(weights[3]);
            Vector<T> squares = default;
            nint i = from;
            for (; i + Vector<T>.Count <= to; i += Vector<T>.Count)
            {
                Vector<T> sum = Vector.Load(x + i) + (Vector.Load(a + i) * ofA) + (Vector.Load(b + i) * ofB);
                sum += (Vector.Load(c + i) * ofC) + (Vector.Load(d + i) * ofD);
                sum.Store(x + i);
                squares += sum * sum;
            }

            T square = Vector.Sum(squares);
            for (; i < to; i++)
            {
                x[i] += (a[i] * weights[0]) + (b[i] * weights[1]) + (c[i] * weights[2]) + (d[i] * weights[3]);
                square += x[i] * x[i];
            }

            return double.CreateTruncating(square);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Low, Vector<double> High) Load(T* source)
    {
        if (typeof(T) == typeof(double))
            return (Vector.Load((double*)source), Vector.Load((double*)source + Half));
        Vector<float> all = Vector.Load((float*)source);
        return (Vector.WidenLower(all), Vector.WidenUpper(all));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> low, Vector<double> high, T* target)
    {
        if (typeof(T) == typeof(float))
        {
            var flush = new Vector<double>(Flush);
            Vector.Narrow(low + flush - flush, high + flush - flush).Store((float*)target);
            return;
        }

        low.Store((double*)target);
        high.Store((double*)target + Half);
    }
}
