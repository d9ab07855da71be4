using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MarkovSolver.Chains;

/// <summary>Four vectors of a basis, which are read in one pass.</summary>
internal readonly record struct VectorGroup(double[] A, double[] B, double[] C, double[] D);

/// <summary>
/// The vectorised loops of GMRES. Each works on the entries from <c>from</c> up to <c>to</c>, which must exist.
/// </summary>
internal abstract class KrylovKernels
{
    /// <summary>The vectors in a <see cref="VectorGroup"/>.</summary>
    public const int Group = 4;

    /// <summary>These loops wait for memory, so the runtime's usual width is wide enough.</summary>
    public static KrylovKernels Usual { get; } = OfWidth(8 * Vector<byte>.Count);

    /// <summary>The kernels in vectors of 128, 256, or 512 bits and more. Each runs on any processor.</summary>
    public static KrylovKernels OfWidth(int bits) => bits switch
    {
        128 => new KrylovKernels<Simd128, Vector128<double>>(),
        256 => new KrylovKernels<Simd256, Vector256<double>>(),
        _ => new KrylovKernels<Simd512, Vector512<double>>(),
    };

    /// <summary>result = (swept − x) / units.</summary>
    public abstract void Difference(double[] swept, double[] x, double[] units, double[] result, nint from, nint to);

    /// <summary>
    /// result = (v − swept / units) · factor, which is the operator I − T in the scaled unknowns; and v *= factor.
    /// </summary>
    public abstract void Complement(
        double[] v, double[] swept, double factor, double[] units, double[] result, nint from, nint to);

    /// <summary>v *= factor, and then unscaled = v · units. The two may be one array.</summary>
    public abstract void Scale(double[] v, double factor, double[] units, double[] unscaled, nint from, nint to);

    /// <summary>The sum of the squares.</summary>
    public abstract double Square(double[] v, nint from, nint to);

    /// <summary>Adds to four sums the products of v with the group's vectors.</summary>
    public abstract void AddProducts(double[] v, in VectorGroup group, Span<double> sums, nint from, nint to);

    /// <summary>Adds to v a combination of the group's vectors, with four weights.</summary>
    public abstract void AddMultiples(
        double[] v, in VectorGroup group, ReadOnlySpan<double> weights, nint from, nint to);
}

internal sealed unsafe class KrylovKernels<TSimd, TVector> : KrylovKernels
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Difference(double[] swept, double[] x, double[] units, double[] result, nint from, nint to)
    {
        fixed (double* after = swept, before = x, unit = units, target = result)
        {
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector change = TSimd.Subtract(TSimd.Load(after + i), TSimd.Load(before + i));
                TSimd.Store(TSimd.Divide(change, TSimd.Load(unit + i)), target + i);
            }

            for (; i < to; i++)
                target[i] = (after[i] - before[i]) / unit[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Complement(
        double[] v, double[] swept, double factor, double[] units, double[] result, nint from, nint to)
    {
        fixed (double* x = v, after = swept, unit = units, target = result)
        {
            TVector factors = TSimd.Broadcast(factor);
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector own = TSimd.Load(x + i);
                TVector image = TSimd.Divide(TSimd.Load(after + i), TSimd.Load(unit + i));
                TSimd.Store(TSimd.Multiply(TSimd.Subtract(own, image), factors), target + i);
                TSimd.Store(TSimd.Multiply(own, factors), x + i);
            }

            for (; i < to; i++)
            {
                target[i] = (x[i] - (after[i] / unit[i])) * factor;
                x[i] *= factor;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(double[] v, double factor, double[] units, double[] unscaled, nint from, nint to)
    {
        fixed (double* x = v, unit = units, target = unscaled)
        {
            TVector factors = TSimd.Broadcast(factor);
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector scaled = TSimd.Multiply(TSimd.Load(x + i), factors);
                TSimd.Store(scaled, x + i);
                TSimd.Store(TSimd.Multiply(scaled, TSimd.Load(unit + i)), target + i);
            }

            for (; i < to; i++)
            {
                x[i] *= factor;
                target[i] = x[i] * unit[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Square(double[] v, nint from, nint to)
    {
        fixed (double* x = v)
        {
            TVector squares = default;
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector own = TSimd.Load(x + i);
                squares = TSimd.Add(squares, TSimd.Multiply(own, own));
            }

            double sum = TSimd.Sum(squares);
            for (; i < to; i++)
                sum += x[i] * x[i];
            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProducts(double[] v, in VectorGroup group, Span<double> sums, nint from, nint to)
    {
        fixed (double* x = v, a = group.A, b = group.B, c = group.C, d = group.D)
        {
            TVector withA = default, withB = default, withC = default, withD = default;
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector own = TSimd.Load(x + i);
                withA = TSimd.MultiplyAdd(TSimd.Load(a + i), own, withA);
                withB = TSimd.MultiplyAdd(TSimd.Load(b + i), own, withB);
                withC = TSimd.MultiplyAdd(TSimd.Load(c + i), own, withC);
                withD = TSimd.MultiplyAdd(TSimd.Load(d + i), own, withD);
            }

            sums[0] += TSimd.Sum(withA);
            sums[1] += TSimd.Sum(withB);
            sums[2] += TSimd.Sum(withC);
            sums[3] += TSimd.Sum(withD);
            for (; i < to; i++)
            {
                sums[0] += a[i] * x[i];
                sums[1] += b[i] * x[i];
                sums[2] += c[i] * x[i];
                sums[3] += d[i] * x[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddMultiples(
        double[] v, in VectorGroup group, ReadOnlySpan<double> weights, nint from, nint to)
    {
        fixed (double* x = v, a = group.A, b = group.B, c = group.C, d = group.D)
        {
            TVector ofA = TSimd.Broadcast(weights[0]);
            TVector ofB = TSimd.Broadcast(weights[1]);
            TVector ofC = TSimd.Broadcast(weights[2]);
            TVector ofD = TSimd.Broadcast(weights[3]);
            nint i = from;
            for (; i + TSimd.Width <= to; i += TSimd.Width)
            {
                TVector sum = TSimd.Load(x + i);
                sum = TSimd.MultiplyAdd(TSimd.Load(a + i), ofA, sum);
                sum = TSimd.MultiplyAdd(TSimd.Load(b + i), ofB, sum);
                sum = TSimd.MultiplyAdd(TSimd.Load(c + i), ofC, sum);
                sum = TSimd.MultiplyAdd(TSimd.Load(d + i), ofD, sum);
                TSimd.Store(sum, x + i);
            }

            for (; i < to; i++)
                x[i] += (a[i] * weights[0]) + (b[i] * weights[1]) + (c[i] * weights[2]) + (d[i] * weights[3]);
        }
    }
}
