using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// One array in NumPy's .npy format, versions 1 to 3: its header, and its items in the order in which they are stored.
/// </summary>
internal sealed partial class NpyArray
{
    /// <summary>NumPy's own limit.</summary>
    private const int MaxHeader = 10_000;

    private readonly Stream stream;
    private readonly string name;
    private readonly Work work;
    private readonly byte[] buffer = new byte[1 << 14];
    private int start;
    private int end;
    private long taken;

    /// <summary>Reads the header.</summary>
    public NpyArray(Stream stream, string name, Work work)
    {
        this.stream = stream;
        this.name = name;
        this.work = work;
        string header = ReadHeader();
        Match type = TypeField().Match(header);
        Match order = OrderField().Match(header);
        Match shape = ShapeField().Match(header);
        if (!type.Success || !order.Success || !shape.Success)
            throw Error("Its header does not give 'descr', 'fortran_order' and 'shape'. Save it again with numpy.save.");
        Type = NpyType.Parse(type.Groups[1].Value);
        IsColumnMajor = order.Groups[1].Value == "True";
        Shape =
            [.. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture))];
        Count =
            (long)Shape.Aggregate(BigInteger.One, (product, length) => BigInteger.Min(product * length, long.MaxValue));
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public NpyType Type { get; }

    public bool IsColumnMajor { get; }

    public long[] Shape { get; }

    /// <summary>The number of items, held at long.MaxValue.</summary>
    public long Count { get; }

    public bool IsSquare => Shape is [long rows, long columns] && rows == columns;

    public string ShapeText => Invariant($"({string.Join(", ", Shape)}{(Shape.Length == 1 ? "," : "")})");

    /// <summary>Whether bytes follow the items that were taken.</summary>
    public bool HasMore => start < end || stream.Read(new byte[1]) > 0;

    public ChainFormatException Error(string cause) => new(name, 0, cause);

    public void RequireNumbers()
    {
        if (!Type.IsNumber)
            throw Error($"The array {Type.Objection}.");
        if (Count > Limits.MaxTransitions)
        {
            throw Error(Invariant(
                $"The array has the shape {ShapeText}, with more entries than the limit of {Limits.MaxTransitions:N0}."));
        }
    }

    /// <summary>Requires a list of whole numbers of this length, or of any.</summary>
    public NpyArray AsIndices(long? length = null)
    {
        RequireNumbers();
        if (!Type.IsInteger || Shape.Length != 1 || Count != (length ?? Count))
        {
            string wanted = length is null ? "" : Invariant($"{length:N0} ");
            throw Error($"Expected a list of {wanted}whole numbers, but the array has the shape {ShapeText}, or another type.");
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextInteger() => Type.Integer(NextBits());

    /// <summary>A whole number from 0 up to the limit, which it may not reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextIndex(long limit)
    {
        long index = NextInteger();
        return (ulong)index < (ulong)limit ? (int)index : throw BadIndex(index, limit);
    }

    /// <summary>As everywhere, a double stands for the decimal that it prints as, so that 0.1 is 1/10.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NextValue<T>() where T : struct, IScalar<T>
    {
        ulong bits = NextBits();
        if (bits == 0)
            return T.Zero;
        if (!Type.IsFloat)
            return Whole<T>(bits);
        double value = Type.Float(bits);
        return double.IsFinite(value) ? Meant<T>(value) : throw NotFinite(value);
    }

    /// <summary>
    /// The decimal that a finite double prints as. That of a subnormal one is many roundings away, so it means itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Meant<T>(double value) where T : struct, IScalar<T> => typeof(T) == typeof(WideDouble)
        ? (T)(object)(WideDouble)value
        : T.FromRational(double.IsSubnormal(value) ? ((WideDouble)value).ToRational() : value);

    /// <summary>The content of an array that is one short word.</summary>
    public string Word()
    {
        int width = Type.Kind == 'U' ? 4 : 1;
        if (Type.Kind is not ('S' or 'U') || Count != 1 || Type.Size > 100)
            throw Error("Expected one word, such as 'csr'.");
        byte[] letters = ReadBytes(Type.Size * width);
        return Encoding.Latin1.GetString(letters).Replace("\0", "", StringComparison.Ordinal);
    }

    private T Whole<T>(ulong bits) where T : struct, IScalar<T>
    {
        if (Type.Kind == 'b')
            return T.One;
        long value = Type.Integer(bits);
        if (value is > -(1L << 53) and < 1L << 53)
            return value;
        return T.FromRational(Type.Kind == 'u' ? (BigInteger)bits : value);
    }

    private ChainFormatException NotFinite(double value) =>
        Error(Invariant($"Item {taken - 1:N0}, counted from 0, is {value}. Rates and probabilities must be finite numbers."));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        if (end - start < Type.Size)
            Refill();
        ulong bits = Type.Bits(buffer.AsSpan(start));
        start += Type.Size;
        taken++;
        return bits;
    }

    private void Refill()
    {
        work.Cancellation.ThrowIfCancellationRequested();
        if ((taken & 0xFFFFF) == 0 && taken > 0)
            work.Report("Reading", (double)taken / Count);
        start = 0;
        end = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        if (end < Type.Size)
        {
            throw Error(Invariant(
                $"It ends after {taken:N0} of the {Count:N0} items that its header promises. It may have been cut off."));
        }
    }

    private ChainFormatException BadIndex(long index, long limit) =>
        Error(Invariant($"Item {taken - 1:N0}, counted from 0, is {index:N0}, but must be from 0 to {limit - 1:N0}."));

    private string ReadHeader()
    {
        byte[] opening = ReadBytes(Magic.Length + 2);
        if (!opening.AsSpan().StartsWith(Magic))
            throw Error("It does not begin as a NumPy array does. Save it with numpy.save or scipy.sparse.save_npz.");
        int version = opening[Magic.Length];
        if (version is < 1 or > 3)
            throw Error(Invariant($"It is in version {version} of NumPy's format, and only 1 to 3 are known."));
        long length = version == 1
            ? BinaryPrimitives.ReadUInt16LittleEndian(ReadBytes(2))
            : BinaryPrimitives.ReadUInt32LittleEndian(ReadBytes(4));
        if (length > MaxHeader)
        {
            throw Error(
                Invariant($"Its header is longer than the limit of {MaxHeader:N0} bytes. Save a plain matrix of numbers."));
        }

        return Encoding.Latin1.GetString(ReadBytes((int)length));
    }

    private byte[] ReadBytes(int count)
    {
        byte[] bytes = new byte[count];
        if (stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) < count)
            throw Error("It ends before its array begins. It may have been cut off.");
        return bytes;
    }

    /// <summary>A list in place of the type's code describes records. It is not looked into.</summary>
    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)""")]
    private static partial Regex TypeField();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderField();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?>([0-9]{1,18})L?\s*(?:,\s*|(?=\))))*\)""")]
    private static partial Regex ShapeField();
}
