using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static MarkovSolver.Chains.PacketRows;

namespace MarkovSolver.Chains;

/// <summary>The distinct packets of rates, each as eight codes plus one, with 0 for no entry. Safe for several threads.</summary>
internal sealed class PacketRates
{
    private readonly OrderedDictionary<(ulong, ulong), bool> known = [];

    public bool HasOverflowed => known.Count > ushort.MaxValue;

    public ushort CodeOf(Vector128<ushort> lanes)
    {
        lock (known)
        {
            known.TryAdd((lanes.AsUInt64()[0], lanes.AsUInt64()[1]), true, out int code);
            return (ushort)code;
        }
    }

    public double[] Vectors(double[] table) =>
    [
        .. from packet in known.Keys
           let lanes = Vector128.Create(packet.Item1, packet.Item2).AsUInt16()
           from lane in Enumerable.Range(0, Lanes)
           select lanes[lane] == 0 ? 0 : table[lanes[lane] - 1],
    ];
}

/// <summary>Turns blocks of rows into packets. For one thread.</summary>
internal sealed class PacketPacker(RateRows rows, int unknowns, PacketRates rates)
{
    /// <summary>With more packets than this for an entry, plain rows are as quick.</summary>
    private const double MostPacketsPerEntry = 0.7;

    private const int MostInGroup = 200;
    private const int SlotBits = 9;
    private const int CacheBits = 12;

    // The packets of one group. Those within it stand at their distance plus 7, and the others after them.
    private const int FirstOutside = (2 * Lanes) - 1;
    private readonly ushort[] lanes = new ushort[MostInGroup * Lanes];
    private readonly int[] distances = new int[MostInGroup];
    private readonly (int Group, int Distance, int Packet)[] slots = new (int, int, int)[1 << SlotBits];

    private readonly (Vector128<ushort> Lanes, ushort Code)[] recent = new (Vector128<ushort>, ushort)[1 << CacheBits];
    private readonly Packet[] packets = new Packet[SweepBlocks.Rows / Lanes * MostInGroup];
    private readonly List<InnerEntry> lower = [];
    private readonly List<InnerEntry> upper = [];
    private int count;

    /// <summary>Null if the block is better left as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PacketBlock? TryPack(int firstRow, int groupCount)
    {
        int[] start = rows.Pattern.RowStart;
        var groups = new PacketGroup[groupCount + 1];
        count = 0;
        lower.Clear();
        upper.Clear();
        for (int group = 0, first = firstRow; group < groupCount; group++, first += Lanes)
        {
            (int above, int firstLower, int firstUpper) = (count, lower.Count, upper.Count);
            int end = Gather(first);
            CollectionsMarshal.AsSpan(upper)[firstUpper..].Reverse();
            bool fits = end > 0 && TryEmit(first, Lanes, FirstOutside);
            int outside = count;
            fits = fits && TryEmit(first, FirstOutside, end);
            int below = count;
            if (!fits || !TryEmit(first, 0, Lanes - 1)
                || count > 64 + (MostPacketsPerEntry * (start[first + Lanes] - start[firstRow])))
            {
                Array.Clear(lanes);
                return null;
            }

            groups[group] = new((ushort)above, (ushort)outside, (ushort)below, (ushort)firstLower, (ushort)firstUpper);
        }

        groups[groupCount] = new((ushort)count, 0, 0, (ushort)lower.Count, (ushort)upper.Count);
        return new(firstRow, groups, packets[..count], [.. lower], [.. upper]);
    }

    /// <summary>Sorts a group's entries into packets. Returns the end of those, or 0 if there are too many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(int first)
    {
        (int[] start, int[] targets) = (rows.Pattern.RowStart, rows.Pattern.Columns);
        EntryCodes entryCodes = rows.Values.Codes!;
        int end = FirstOutside;
        for (int lane = 0; lane < Lanes; lane++)
        {
            for (int entry = start[first + lane]; entry < start[first + lane + 1]; entry++)
            {
                int place = targets[entry] - first;
                int code = entryCodes[entry];
                int packet = place - lane + Lanes - 1;
                if ((uint)place < Lanes)
                    (place < lane ? lower : upper).Add(new((byte)lane, (byte)place, (ushort)code));
                else if (targets[entry] >= unknowns)
                    continue;
                else if ((packet = PacketAt(first, place - lane, ref end)) == MostInGroup)
                    return 0;
                distances[packet] = place - lane;
                lanes[(packet * Lanes) + lane] = (ushort)(code + 1);
            }
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PacketAt(int first, int distance, ref int end)
    {
        uint slot = (uint)distance * 0x9E3779B9 >> -SlotBits;
        for (; slots[slot].Group == first + 1; slot = (slot + 1) % (1 << SlotBits))
        {
            if (slots[slot].Distance == distance)
                return slots[slot].Packet;
        }

        slots[slot] = (first + 1, distance, end);
        return end++;
    }

    /// <summary>Moves packets to the block. It fails if the lanes of one would reach outside the vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryEmit(int first, int from, int to)
    {
        for (int packet = from; packet < to; packet++)
        {
            Vector128<ushort> content = Vector128.Create(lanes, packet * Lanes);
            if (content == Vector128<ushort>.Zero)
                continue;
            Vector128<ushort>.Zero.CopyTo(lanes, packet * Lanes);
            int column = first + distances[packet];
            if (column < 0 || column > rows.Pattern.StateCount - Lanes)
                return false;
            ulong hash = ((content.AsUInt64()[0] * 0x9E3779B97F4A7C15) + content.AsUInt64()[1]) * 0xD6E8FEB86659FD93;
            ref (Vector128<ushort> Lanes, ushort Code) cached = ref recent[hash >> -CacheBits];
            if (cached.Lanes != content)
                cached = (content, rates.CodeOf(content));
            packets[count++] = new(column, cached.Code);
        }

        return true;
    }
}
