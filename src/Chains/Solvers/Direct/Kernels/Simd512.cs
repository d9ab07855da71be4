using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace MarkovSolver.Chains;

/// <summary>Vectors of 512 bits: AVX-512. They work on any processor, in software where it has none.</summary>
internal readonly unsafe struct Simd512 : ISimd<Lanes>
{
    public static int Width => Lanes.Count;

    public static bool HasManyRegisters => true;

    public static Lanes Load(double* source) => Vector512.Load(source);

    public static void Store(Lanes value, double* target) => value.Store(target);

    public static Lanes Broadcast(double value) => Vector512.Create(value);

    public static Lanes MultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Lanes FusedMultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector512.FusedMultiplyAdd(left, right, addend);

    public static Lanes Add(Lanes left, Lanes right) => left + right;

    public static Lanes Subtract(Lanes left, Lanes right) => left - right;

    public static Lanes Multiply(Lanes left, Lanes right) => left * right;

    public static Lanes Divide(Lanes left, Lanes right) => left / right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes KeepFirst(Lanes value, int lanes) =>
        value & Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MinPositive(Lanes least, Lanes value) =>
        Vector512.ConditionalSelect(Vector512.IsZero(value), least, Vector512.MinNative(least, value));

    public static double Sum(Lanes value) => Vector512.Sum(value);

    public static bool AnyBelow(Lanes value, double threshold) =>
        Vector512.LessThanAny(value, Vector512.Create(threshold));
}
