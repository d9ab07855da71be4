using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MarkovSolver.Chains;

/// <summary>Vectors of 256 bits: AVX. They work on any processor, in software where it has none.</summary>
internal readonly unsafe struct Simd256 : ISimd<Lanes>
{
    public static int Width => Lanes.Count;

    public static bool HasManyRegisters => false;

    public static Lanes Load(double* source) => Vector256.Load(source);

    public static void Store(Lanes value, double* target) => value.Store(target);

    public static Lanes Broadcast(double value) => Vector256.Create(value);

    public static Lanes MultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);

    public static Lanes FusedMultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector256.FusedMultiplyAdd(left, right, addend);

    public static Lanes Add(Lanes left, Lanes right) => left + right;

    public static Lanes Subtract(Lanes left, Lanes right) => left - right;

    public static Lanes Multiply(Lanes left, Lanes right) => left * right;

    public static Lanes Divide(Lanes left, Lanes right) => left / right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes KeepFirst(Lanes value, int lanes) =>
        value & Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MinPositive(Lanes least, Lanes value) =>
        Vector256.ConditionalSelect(Vector256.IsZero(value), least, Vector256.MinNative(least, value));

    public static double Sum(Lanes value) => Vector256.Sum(value);

    public static bool AnyBelow(Lanes value, double threshold) =>
        Vector256.LessThanAny(value, Vector256.Create(threshold));
}
