using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace MarkovSolver.Chains;

/// <summary>A vector of doubles of some width, so that each kernel is written once for x64 and Arm.</summary>
internal unsafe interface ISimd<TVector> where TVector : unmanaged
{
    static abstract int Width { get; }

    /// <summary>Whether there are 32 vector registers, enough for an 8 × 3 tile of sums.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TVector Load(double* source);

    static abstract void Store(TVector value, double* target);

    static abstract TVector Broadcast(double value);

    /// <summary>left · right + addend, fused where the hardware can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Multiply(TVector left, TVector right);

    /// <summary>The first lanes, with zeros in the rest.</summary>
    static abstract TVector KeepFirst(TVector value, int lanes);

    /// <summary>The smaller of the two in each lane, where a zero in <paramref name="value"/> does not count.</summary>
    static abstract TVector MinPositive(TVector least, TVector value);

    static abstract double Sum(TVector value);

    static abstract bool AnyBelow(TVector value, double threshold);
}

internal readonly unsafe struct Simd512 : ISimd<Vector512<double>>
{
    public static int Width => Vector512<double>.Count;

    public static bool HasManyRegisters => true;

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    public static void Store(Vector512<double> value, double* target) => value.Store(target);

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> MultiplyAdd(Vector512<double> left, Vector512<double> right, Vector512<double> addend) => Vector512.MultiplyAddEstimate(left, right, addend);

    public static Vector512<double> Add(Vector512<double> left, Vector512<double> right) => left + right;

    public static Vector512<double> Multiply(Vector512<double> left, Vector512<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> KeepFirst(Vector512<double> value, int lanes) => value & Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MinPositive(Vector512<double> least, Vector512<double> value) => Vector512.ConditionalSelect(Vector512.IsZero(value), least, Vector512.MinNative(least, value));

    public static double Sum(Vector512<double> value) => Vector512.Sum(value);

    public static bool AnyBelow(Vector512<double> value, double threshold) => Vector512.LessThanAny(value, Vector512.Create(threshold));
}

internal readonly unsafe struct Simd256 : ISimd<Vector256<double>>
{
    public static int Width => Vector256<double>.Count;

    public static bool HasManyRegisters => false;

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    public static void Store(Vector256<double> value, double* target) => value.Store(target);

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> MultiplyAdd(Vector256<double> left, Vector256<double> right, Vector256<double> addend) => Vector256.MultiplyAddEstimate(left, right, addend);

    public static Vector256<double> Add(Vector256<double> left, Vector256<double> right) => left + right;

    public static Vector256<double> Multiply(Vector256<double> left, Vector256<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> KeepFirst(Vector256<double> value, int lanes) => value & Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MinPositive(Vector256<double> least, Vector256<double> value) => Vector256.ConditionalSelect(Vector256.IsZero(value), least, Vector256.MinNative(least, value));

    public static double Sum(Vector256<double> value) => Vector256.Sum(value);

    public static bool AnyBelow(Vector256<double> value, double threshold) => Vector256.LessThanAny(value, Vector256.Create(threshold));
}

internal readonly unsafe struct Simd128 : ISimd<Vector128<double>>
{
    public static int Width => Vector128<double>.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    public static void Store(Vector128<double> value, double* target) => value.Store(target);

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> MultiplyAdd(Vector128<double> left, Vector128<double> right, Vector128<double> addend) => Vector128.MultiplyAddEstimate(left, right, addend);

    public static Vector128<double> Add(Vector128<double> left, Vector128<double> right) => left + right;

    public static Vector128<double> Multiply(Vector128<double> left, Vector128<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> KeepFirst(Vector128<double> value, int lanes) => value & Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> MinPositive(Vector128<double> least, Vector128<double> value) => Vector128.ConditionalSelect(Vector128.IsZero(value), least, Vector128.MinNative(least, value));

    public static double Sum(Vector128<double> value) => Vector128.Sum(value);

    public static bool AnyBelow(Vector128<double> value, double threshold) => Vector128.LessThanAny(value, Vector128.Create(threshold));
}
