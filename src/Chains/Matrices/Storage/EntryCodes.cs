using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>A small whole number for each entry of a matrix, in one, two or four bytes.</summary>
internal sealed class EntryCodes
{
    private readonly int shift;

    /// <summary>The codes are not cleared.</summary>
    /// <param name="length">The entries.</param>
    /// <param name="distinct">The codes lie below this.</param>
    public EntryCodes(int length, int distinct)
    {
        Length = length;
        Width = WidthFor(distinct);
        shift = Width / 2;
        Words = LargeArray.Uninitialized<uint>((int)((((long)length * Width) + 3) / 4));
    }

    public int Length { get; }

    /// <summary>In bytes.</summary>
    public int Width { get; }

    /// <summary>The storage, for kernels that know the width.</summary>
    public uint[] Words { get; }

    /// <summary>Threads may set different entries at once.</summary>
    public int this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref byte code = ref At(entry);
            return Width == 1 ? code : Width == 2 ? Unsafe.As<byte, ushort>(ref code) : Unsafe.As<byte, int>(ref code);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            ref byte code = ref At(entry);
            if (Width == 1)
                code = (byte)value;
            else if (Width == 2)
                Unsafe.As<byte, ushort>(ref code) = (ushort)value;
            else
                Unsafe.As<byte, int>(ref code) = value;
        }
    }

    public static int WidthFor(int distinct) => distinct <= 1 << 8 ? 1 : distinct <= 1 << 16 ? 2 : 4;

    /// <summary>A copy of the first entries, with room for more codes.</summary>
    public EntryCodes Widened(int used, int distinct, Work work)
    {
        var wider = new EntryCodes(Length, distinct);
        for (int entry = 0; entry < used; entry++)
        {
            work.Tick<int>(entry);
            wider[entry] = this[entry];
        }

        return wider;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref byte At(int entry)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)entry, (uint)Length);
        return ref Unsafe.Add(ref Unsafe.As<uint, byte>(ref MemoryMarshal.GetArrayDataReference(Words)), (nint)entry << shift);
    }
}
