using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// The content of a zip entry, with its CRC-32, which the runtime does not check. A changed bit would be another rate.
/// </summary>
internal sealed class CheckedEntry(ZipArchiveEntry entry) : ReadOnlyStream
{
    private const uint Polynomial = 0xEDB88320;

    /// <summary>At 256 k + b: the remainder of the byte b followed by k zero bytes.</summary>
    private static readonly uint[] Remainders = Tabulate();

    private readonly Stream content = entry.Open();
    private uint remainder = uint.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<byte> buffer)
    {
        int count = content.Read(buffer);
        ReadOnlySpan<byte> rest = buffer[..count];
        uint[] table = Remainders;
        uint sum = remainder;
        for (; rest.Length >= sizeof(uint); rest = rest[sizeof(uint)..])
        {
            sum ^= BinaryPrimitives.ReadUInt32LittleEndian(rest);
            sum = table[768 + (byte)sum] ^ table[512 + (byte)(sum >> 8)]
                ^ table[256 + (byte)(sum >> 16)] ^ table[sum >> 24];
        }

        foreach (byte item in rest)
            sum = table[(byte)(sum ^ item)] ^ (sum >> 8);
        remainder = sum;
        return count;
    }

    /// <summary>Reads what is left, which may not be much, and checks the whole.</summary>
    /// <exception cref="InvalidDataException">The content is damaged.</exception>
    public void Verify(long mostLeft, Work work)
    {
        byte[] buffer = new byte[1 << 14];
        for (int read = Read(buffer); read > 0 && mostLeft >= 0; read = Read(buffer))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            mostLeft -= read;
        }

        if (mostLeft < 0 || ~remainder != entry.Crc32)
            throw new InvalidDataException();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            content.Dispose();
        base.Dispose(disposing);
    }

    private static uint[] Tabulate()
    {
        uint[] table = new uint[4 * 256];
        for (int index = 0; index < table.Length; index++)
        {
            uint value = index < 256 ? (uint)index : table[index - 256];
            for (int bit = 0; bit < 8; bit++)
                value = (value >> 1) ^ ((value & 1) * Polynomial);
            table[index] = value;
        }

        return table;
    }
}
