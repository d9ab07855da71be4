using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using Lanes = System.Runtime.Intrinsics.Vector128<double>;

namespace MarkovSolver.Chains;

/// <summary>Vectors of 128 bits: SSE2 or Neon. They work on any processor, in software where it has none.</summary>
internal readonly unsafe struct Simd128 : ISimd<Lanes>
{
    public static int Width => Lanes.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static Lanes Load(double* source) => Vector128.Load(source);

    public static void Store(Lanes value, double* target) => value.Store(target);

    public static Lanes Broadcast(double value) => Vector128.Create(value);

    public static Lanes MultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);

    public static Lanes FusedMultiplyAdd(Lanes left, Lanes right, Lanes addend) =>
        Vector128.FusedMultiplyAdd(left, right, addend);

    public static Lanes Add(Lanes left, Lanes right) => left + right;

    public static Lanes Subtract(Lanes left, Lanes right) => left - right;

    public static Lanes Multiply(Lanes left, Lanes right) => left * right;

    public static Lanes Divide(Lanes left, Lanes right) => left / right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes KeepFirst(Lanes value, int lanes) =>
        value & Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)lanes)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MinPositive(Lanes least, Lanes value) =>
        Vector128.ConditionalSelect(Vector128.IsZero(value), least, Vector128.MinNative(least, value));

    public static double Sum(Lanes value) => Vector128.Sum(value);

    public static bool AnyBelow(Lanes value, double threshold) =>
        Vector128.LessThanAny(value, Vector128.Create(threshold));
}
