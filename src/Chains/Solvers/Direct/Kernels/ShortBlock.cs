using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A block of the upper factor in 32 bits an entry. Positive doubles rise with their bits, so a code is the distance from
/// the least entry's bits, without its last few. The narrower the block's range, the more digits are kept. Zeros stay exact.
/// </summary>
internal readonly unsafe struct ShortBlock
{
    /// <summary>No entry is larger: it is a probability times 2^512.</summary>
    private const double Top = 2 * WideDouble.Radix;

    private readonly uint* codes;
    private readonly int columns;

    // A code above 0 stands for the bits origin + (code << shift).
    private readonly ulong origin;
    private readonly int shift;

    private ShortBlock(uint* codes, int columns, ulong origin, int shift)
    {
        this.codes = codes;
        this.columns = columns;
        this.origin = origin;
        this.shift = shift;
    }

    public bool IsStored => codes is not null;

    /// <summary>The error of an entry: half of 2^shift units in the last place, each of which is two roundings at most.</summary>
    public double Roundings => 1L << shift;

    private static int Width => Vector<double>.Count;

    /// <summary>The doubles whose room the codes take.</summary>
    public static long Length(int rows, int columns) => (((long)rows * columns) + 1) / 2;

    /// <summary>Chooses the code for some entries, and stores nothing yet. Their rows need padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ShortBlock Fit(double* block, nint stride, int rows, int columns)
    {
        var tops = new Vector<double>(Top);
        Vector<double> leasts = tops;
        for (int row = 0; row < rows; row++, block += stride)
        {
            for (int j = 0; j < columns; j += Width)
            {
                Vector<double> entries = Vector.Load(block + j);
                Vector<long> isInside = Vector.LessThan(Vector<long>.Indices, new Vector<long>(columns - j));
                Vector<long> counts = isInside & Vector.GreaterThan(entries, Vector<double>.Zero);
                leasts = Vector.MinNative(leasts, Vector.ConditionalSelect(counts, entries, tops));
            }
        }

        double least = Top;
        for (int lane = 0; lane < Width; lane++)
            least = double.MinNative(least, leasts[lane]);

        // One more binade leaves room for the code of zero, and for rounding up.
        ulong leastBits = BitConverter.DoubleToUInt64Bits(least);
        ulong range = BitConverter.DoubleToUInt64Bits(2 * Top) - leastBits;
        int shift = BitOperations.Log2(range) + 1 - 32;
        return new(null, columns, leastBits - (1UL << shift), shift);
    }

    /// <summary>Rounds the entries that were fitted into some room, which needs padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ShortBlock Store(double* block, nint stride, int rows, double* room, CancellationToken cancellation)
    {
        var offset = new Vector<ulong>(origin - (1UL << (shift - 1)));
        uint* target = (uint*)room;
        for (int row = 0; row < rows; row++, block += stride, target += columns)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < columns; j += 2 * Width)
            {
                Vector<ulong> first = Encode(block + j, offset);
                Vector<ulong> second = j + Width < columns ? Encode(block + j + Width, offset) : default;
                Vector.Narrow(first, second).Store(target + j);
            }
        }

        return new((uint*)room, columns, origin, shift);
    }

    public double this[int row, int column]
    {
        get
        {
            ulong code = codes[((nint)row * columns) + column];
            return code == 0 ? 0 : BitConverter.UInt64BitsToDouble(origin + (code << shift));
        }
    }

    /// <summary>sums += factors · block. It runs on into two vectors of sums after the last, and spoils them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows(double* sums, int rows, double* factors, CancellationToken cancellation)
    {
        uint* row = codes;
        for (int i = 0; i < rows; i++, row += columns)
        {
            cancellation.ThrowIfCancellationRequested();
            var factor = new Vector<double>(factors[i]);
            for (int j = 0; j < columns; j += 2 * Width)
            {
                Vector.Widen(Vector.Load(row + j), out Vector<ulong> first, out Vector<ulong> second);
                Vector.MultiplyAddEstimate(Decode(first), factor, Vector.Load(sums + j)).Store(sums + j);
                Vector.MultiplyAddEstimate(Decode(second), factor, Vector.Load(sums + j + Width)).Store(sums + j + Width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<ulong> Encode(double* entries, Vector<ulong> offset)
    {
        Vector<double> values = Vector.Load(entries);
        Vector<ulong> isPositive = Vector.AsVectorUInt64(Vector.GreaterThan(values, Vector<double>.Zero));
        return ((Vector.AsVectorUInt64(values) - offset) >>> shift) & isPositive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Decode(Vector<ulong> code)
    {
        Vector<ulong> bits = new Vector<ulong>(origin) + (code << shift);
        return Vector.AsVectorDouble(Vector.AndNot(bits, Vector.Equals(code, Vector<ulong>.Zero)));
    }
}
