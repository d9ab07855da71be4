using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Non-negative wide-range numbers laid out for vectors: a row of mantissas and a row of binary exponents, both as doubles.
/// A mantissa is zero or at least 1. Operations run on to a whole vector, so rows need padding. Each rounds as a double would.
/// </summary>
internal readonly unsafe struct WideRow(double* mantissas, double* exponents)
{
    /// <summary>The exponent of zero, or about that: so low that it never wins a maximum.</summary>
    public const double ZeroExponent = -1e17;

    /// <summary>2^52: a small whole number added to it stands in its low bits.</summary>
    private const double Integers = 4503599627370496;

    public readonly double* Mantissas = mantissas;
    public readonly double* Exponents = exponents;

    private static int Width => Vector<double>.Count;

    public static WideRow operator +(WideRow row, long offset) => new(row.Mantissas + offset, row.Exponents + offset);

    /// <summary>2^d for whole d up to 1023. Below −1000 it stays there, which is far less than a rounding of what it is added to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> PowerOfTwo(Vector<double> d) => Vector.AsVectorDouble(Vector.AsVectorInt64(Vector.MaxNative(d, new(-1000.0)) + new Vector<double>(Integers + 1023)) << 52);

    /// <summary>Splits value · 2^offset, for values that are zero or normal, into a mantissa below 2 and an exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Mantissa, Vector<double> Exponent) Split(Vector<double> value, Vector<double> offset)
    {
        Vector<long> bits = Vector.AsVectorInt64(value), isPositive = Vector.GreaterThan(value, Vector<double>.Zero);
        Vector<double> exponent = Vector.AsVectorDouble((bits >>> 52) | Vector.AsVectorInt64(new Vector<double>(Integers))) - new Vector<double>(Integers + 1023) + offset;
        return (Vector.AsVectorDouble(((bits & new Vector<long>((1L << 52) - 1)) | new Vector<long>(1023L << 52)) & isPositive), Vector.ConditionalSelect(isPositive, exponent, new(ZeroExponent)));
    }

    public WideDouble Read(int index) => Mantissas[index] == 0 ? 0 : WideDouble.ScaleB(Mantissas[index], (long)Exponents[index]);

    public void Write(int index, WideDouble value) =>
        (Mantissas[index], Exponents[index]) = value.IsZero ? (0.0, ZeroExponent) : (Math.ScaleB(value.Mantissa, -Math.ILogB(value.Mantissa)), (double)value.BinaryExponent);

    public void Clear(int length)
    {
        new Span<double>(Mantissas, length).Clear();
        new Span<double>(Exponents, length).Fill(ZeroExponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, Vector<double> mantissa, Vector<double> exponent)
    {
        Vector<double> own = Vector.Load(Exponents + index), top = Vector.MaxNative(own, exponent);
        Vector.MultiplyAddEstimate(mantissa, PowerOfTwo(exponent - top), Vector.Load(Mantissas + index) * PowerOfTwo(own - top)).Store(Mantissas + index);
        top.Store(Exponents + index);
    }

    /// <summary>Adds a row times mantissa · 2^exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMultiple(WideRow source, double mantissa, double exponent, int length)
    {
        WideRow target = this;
        for (int j = 0; j < length && mantissa != 0; j += Width)
            target.Add(j, Vector.Load(source.Mantissas + j) * mantissa, Vector.Load(source.Exponents + j) + new Vector<double>(exponent));
    }

    /// <summary>Multiplies by factor · 2^exponent, and brings the mantissas back below 2. They may start as any plain doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(double factor, double exponent, int length)
    {
        for (int j = 0; j < length; j += Width)
        {
            (Vector<double> mantissa, Vector<double> shifted) = Split(Vector.Load(Mantissas + j) * factor, Vector.Load(Exponents + j) + new Vector<double>(exponent));
            mantissa.Store(Mantissas + j);
            shifted.Store(Exponents + j);
        }
    }

    /// <summary>The pairwise sum, as a mantissa and an exponent. The padding must be zero, and the scratch space as long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Mantissa, double Exponent) Sum(int length, double* scratch)
    {
        var tops = new Vector<double>(ZeroExponent);
        int j = 0;
        for (; j < length; j += Width)
            tops = Vector.MaxNative(tops, Vector.Load(Exponents + j));
        double top = ZeroExponent;
        for (int lane = 0; lane < Width; lane++)
            top = Math.Max(top, tops[lane]);
        for (j = 0; j < length; j += Width)
            (Vector.Load(Mantissas + j) * PowerOfTwo(Vector.Load(Exponents + j) - new Vector<double>(top))).Store(scratch + j);
        new Span<double>(scratch + length, DoubleKernels.Padding).Clear();
        return (DoubleKernels.Widest.Sum(scratch, length), top);
    }
}

/// <summary>Rows of wide-range numbers in one block of memory.</summary>
internal readonly unsafe struct WideMatrix(double* start, int columns)
{
    public readonly int Stride = DoubleKernels.Stride(columns);

    public static long Length(int rows, int columns) => 2L * rows * DoubleKernels.Stride(columns);

    public WideRow this[int row] => new(start + (2L * row * Stride), start + (((2L * row) + 1) * Stride));
}
