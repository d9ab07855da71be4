using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Non-negative wide-range numbers laid out for vectors: a row of mantissas and a row of binary exponents, both as
/// doubles. A mantissa is zero or at least 1. Operations run on to a whole vector, so rows need padding. Each rounds as
/// a double would.
/// </summary>
internal readonly unsafe struct WideRow(double* mantissas, double* exponents)
{
    /// <summary>The exponent of zero, or about that: so low that it never wins a maximum.</summary>
    public const double ZeroExponent = -1e17;

    /// <summary>2^52: a small whole number added to it stands in its low bits.</summary>
    private const double Integers = 4503599627370496;

    // The layout of a double.
    private const int FractionBits = 52;
    private const long Bias = 1023;

    public readonly double* Mantissas = mantissas;
    public readonly double* Exponents = exponents;

    private static int Width => Vector<double>.Count;

    public static WideRow operator +(WideRow row, long offset) => new(row.Mantissas + offset, row.Exponents + offset);

    /// <summary>
    /// 2^d for whole d up to 1023. Below −1000 it stays there, far less than a rounding of what it is added to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> PowerOfTwo(Vector<double> d)
    {
        Vector<double> biased = Vector.MaxNative(d, new(-1000.0)) + new Vector<double>(Integers + Bias);
        return Vector.AsVectorDouble(Vector.AsVectorInt64(biased) << FractionBits);
    }

    /// <summary>Splits value · 2^offset, for values that are zero or normal, into a mantissa below 2 and an exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Mantissa, Vector<double> Exponent) Split(Vector<double> value, Vector<double> offset)
    {
        Vector<long> bits = Vector.AsVectorInt64(value);
        Vector<long> isPositive = Vector.GreaterThan(value, Vector<double>.Zero);
        Vector<long> biased = (bits >>> FractionBits) | Vector.AsVectorInt64(new Vector<double>(Integers));
        Vector<double> exponent = Vector.AsVectorDouble(biased) - new Vector<double>(Integers + Bias) + offset;
        Vector<long> fraction = bits & new Vector<long>((1L << FractionBits) - 1);
        Vector<long> mantissa = (fraction | new Vector<long>(Bias << FractionBits)) & isPositive;
        return (Vector.AsVectorDouble(mantissa), Vector.ConditionalSelect(isPositive, exponent, new(ZeroExponent)));
    }

    public WideDouble Read(int index) =>
        Mantissas[index] == 0 ? 0 : WideDouble.ScaleB(Mantissas[index], (long)Exponents[index]);

    public void Write(int index, WideDouble value)
    {
        Mantissas[index] = value.IsZero ? 0 : Math.ScaleB(value.Mantissa, -Math.ILogB(value.Mantissa));
        Exponents[index] = value.IsZero ? ZeroExponent : value.BinaryExponent;
    }

    /// <summary>Sets one entry to an entry of another row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(int index, WideRow source, int sourceIndex)
    {
        Mantissas[index] = source.Mantissas[sourceIndex];
        Exponents[index] = source.Exponents[sourceIndex];
    }

    /// <summary>Brings one mantissa back below 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Normalize(int index)
    {
        int excess = Mantissas[index] == 0 ? 0 : Math.ILogB(Mantissas[index]);
        Mantissas[index] = Math.ScaleB(Mantissas[index], -excess);
        Exponents[index] += excess;
    }

    public void Clear(int length)
    {
        new Span<double>(Mantissas, length).Clear();
        new Span<double>(Exponents, length).Fill(ZeroExponent);
    }

    /// <summary>Adds one vector of numbers, from an index on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, Vector<double> mantissa, Vector<double> exponent)
    {
        Vector<double> ownExponent = Vector.Load(Exponents + index);
        Vector<double> top = Vector.MaxNative(ownExponent, exponent);
        Vector<double> own = Vector.Load(Mantissas + index) * PowerOfTwo(ownExponent - top);
        Vector.MultiplyAddEstimate(mantissa, PowerOfTwo(exponent - top), own).Store(Mantissas + index);
        top.Store(Exponents + index);
    }

    /// <summary>Adds a row times mantissa · 2^exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMultiple(WideRow source, double mantissa, double exponent, int length)
    {
        if (mantissa == 0)
            return;

        // A copy, so that the pointers stay in registers.
        WideRow target = this;
        for (int j = 0; j < length; j += Width)
        {
            Vector<double> mantissas = Vector.Load(source.Mantissas + j) * mantissa;
            Vector<double> exponents = Vector.Load(source.Exponents + j) + new Vector<double>(exponent);
            target.Add(j, mantissas, exponents);
        }
    }

    /// <summary>
    /// Multiplies by factor · 2^exponent, and brings the mantissas back below 2. They may start as any plain doubles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(double factor, double exponent, int length)
    {
        for (int j = 0; j < length; j += Width)
        {
            Vector<double> product = Vector.Load(Mantissas + j) * factor;
            Vector<double> offset = Vector.Load(Exponents + j) + new Vector<double>(exponent);
            (Vector<double> mantissa, Vector<double> shifted) = Split(product, offset);
            mantissa.Store(Mantissas + j);
            shifted.Store(Exponents + j);
        }
    }

    /// <summary>
    /// The pairwise sum, as a mantissa and an exponent. The padding must be zero, and the scratch space as long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Mantissa, double Exponent) Sum(int length, double* scratch, DoubleKernels kernels)
    {
        var tops = new Vector<double>(ZeroExponent);
        for (int j = 0; j < length; j += Width)
            tops = Vector.MaxNative(tops, Vector.Load(Exponents + j));
        double top = ZeroExponent;
        for (int lane = 0; lane < Width; lane++)
            top = Math.Max(top, tops[lane]);

        for (int j = 0; j < length; j += Width)
        {
            Vector<double> weight = PowerOfTwo(Vector.Load(Exponents + j) - new Vector<double>(top));
            (Vector.Load(Mantissas + j) * weight).Store(scratch + j);
        }

        new Span<double>(scratch + length, DoubleKernels.Padding).Clear();
        return (kernels.Sum(scratch, length), top);
    }
}
