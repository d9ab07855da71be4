using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// The type of an array's items, as NumPy spells it: a byte order, a letter for the kind, and a size, such as &lt;f8.
/// </summary>
internal readonly record struct NpyType(char Kind, int Size, bool IsBigEndian)
{
    public bool IsInteger => Kind is 'i' or 'u' && Size is 1 or 2 or 4 or 8;

    public bool IsFloat => Kind == 'f' && Size is 2 or 4 or 8;

    public bool IsNumber => IsInteger || IsFloat || (Kind == 'b' && Size == 1);

    /// <summary>Why an array of this type is no matrix of a chain, and what to do.</summary>
    public string Objection => Kind switch
    {
        'O' => "holds Python objects, which are stored as a pickle, and pickles are never loaded. "
            + "Save a sparse matrix with scipy.sparse.save_npz, and a dense one with astype(float)",
        'c' => "is complex, but a chain's entries are real. Save its real part",
        'f' => "holds long doubles, whose bytes differ from machine to machine. Save it with astype(float)",
        _ => "holds text, dates or records, not numbers. Save it with astype(float)",
    };

    public static NpyType Parse(string text)
    {
        string code = text.TrimStart('<', '>', '|', '=');
        bool hasSize = int.TryParse(
            code.AsSpan(Math.Min(1, code.Length)), NumberStyles.None, CultureInfo.InvariantCulture, out int size);
        return new(code.FirstOrDefault('V'), hasSize ? size : 0, text.StartsWith('>'));
    }

    /// <summary>The bytes of one number, with zeros above them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits(ReadOnlySpan<byte> item)
    {
        ulong bits = Size switch
        {
            8 => BinaryPrimitives.ReadUInt64LittleEndian(item),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(item),
            2 => BinaryPrimitives.ReadUInt16LittleEndian(item),
            _ => item[0],
        };
        return IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) >> (64 - (8 * Size)) : bits;
    }

    /// <summary>The whole number that the bits stand for, held at long.MaxValue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Integer(ulong bits)
    {
        int spare = 64 - (8 * Size);
        return Kind == 'i' ? (long)(bits << spare) >> spare : (long)Math.Min(bits, long.MaxValue);
    }

    /// <summary>The float that the bits stand for, exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Float(ulong bits) => Size switch
    {
        8 => BitConverter.UInt64BitsToDouble(bits),
        4 => BitConverter.UInt32BitsToSingle((uint)bits),
        _ => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
    };
}
