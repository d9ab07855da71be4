using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MarkovSolver.Chains;

/// <summary>
/// Sparse rows in groups of eight, for vector instructions. In a model made of parts, neighbouring states mostly have the same
/// moves, over the same distances. The entries of a group that lie at one distance from the diagonal form a packet: eight
/// rates from a table, times eight unknowns in a row. Entries that read a new unknown of their own group are applied one by
/// one afterwards, so a sweep is still that of Gauss and Seidel.
/// </summary>
internal sealed unsafe class PacketRows
{
    public const int Lanes = 8;

    // Null for a block whose rows have too little in common.
    private readonly PacketBlock?[] blocks;

    // The packets' rates, from a place that starts a cache line, and then the single rates. The array does not move.
    private readonly double[] rates;
    private readonly int firstVector;
    private readonly int firstSingle;

    private PacketRows(PacketBlock?[] blocks, double[] vectors, double[] singles)
    {
        this.blocks = blocks;
        rates = GC.AllocateArray<double>(Lanes + vectors.Length + singles.Length, pinned: true);
        firstVector = (int)(-(nint)Unsafe.AsPointer(ref rates[0]) & 63) / sizeof(double);
        firstSingle = firstVector + vectors.Length;
        vectors.CopyTo(rates, firstVector);
        singles.CopyTo(rates, firstSingle);
    }

    private interface IDirection
    {
        static abstract int Step { get; }
    }

    /// <summary>Null if the rates have no codes, or form too many different packets.</summary>
    public static PacketRows? TryOf(RateRows rows, SweepBlocks extents, int unknowns, Work work)
    {
        if (rows.Values.Codes is null || rows.Values.Table.Length >= ushort.MaxValue)
            return null;
        var rates = new PacketRates();
        var blocks = new PacketBlock?[extents.Count];
        int lastTaken = -1;
        work.For(Math.Min(work.Threads, blocks.Length), _ =>
        {
            var packer = new PacketPacker(rows, unknowns, rates);
            for (int block; (block = Interlocked.Increment(ref lastTaken)) < blocks.Length && !rates.HasOverflowed;)
            {
                work.Check();
                blocks[block] = packer.TryPack(extents[block].First, extents[block].Length / Lanes);
            }
        });
        return rates.HasOverflowed ? null : new(blocks, rates.Vectors(rows.Values.Table), rows.Values.Table);
    }

    /// <summary>How many of a block's first rows are in packets.</summary>
    public int RowsOf(int block) => blocks[block] is { } packed ? (packed.Groups.Length - 1) * Lanes : 0;

    /// <summary>Σ a(i, j) x(j) for those rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] unknowns, int index, Span<double> products)
    {
        PacketBlock block = blocks[index]!;
        fixed (double* x = unknowns, vectors = &rates[firstVector], result = products[..RowsOf(index)])
        fixed (Packet* packets = block.Packets)
        {
            PacketGroup[] groups = block.Groups;
            for (int group = 0; group + 1 < groups.Length; group++)
                Sum(default, x, vectors, packets + groups[group].Above, packets + groups[group + 1].Above)
                    .Store(result + (group * Lanes));
        }
    }

    /// <summary>Solves each of those rows in turn for its own unknown. No state is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relax(in Relaxation pass, int index)
    {
        PacketBlock block = blocks[index]!;
        fixed (double* x = pass.Unknowns, b = pass.Given, exit = pass.Exit, all = rates)
        fixed (Packet* packets = block.Packets)
        fixed (PacketGroup* groups = block.Groups)
        fixed (InnerEntry* inner = pass.Step > 0 ? block.Lower : block.Upper)
        {
            var places = new Places { X = x, B = b, Exit = exit, Singles = all + firstSingle, Packets = packets, Inner = inner };
            int count = block.Groups.Length - 1;
            if (pass.Step > 0)
                Relax<Up>(&places, all + firstVector, groups, block.First, count);
            else
                Relax<Down>(&places, all + firstVector, groups + count - 1, block.First + ((count - 1) * Lanes), count);
        }
    }

    /// <summary>What it seldom needs stays in memory, which leaves the registers to its inner loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Relax<TDirection>(Places* at, double* vectors, PacketGroup* group, nint row, int count)
        where TDirection : struct, IDirection
    {
        bool isUp = TDirection.Step > 0;
        for (; count > 0; count--, group += TDirection.Step, row += TDirection.Step * Lanes)
        {
            Vector512<double> inverses = Vector512<double>.One / Vector512.Load(at->Exit + row);
            inverses.Store(at->Inverses);
            Vector512<double> sum = at->B is null ? default : Vector512.Load(at->B + row);
            Packet* first = at->Packets + (isUp ? group->Above : group->Outside);
            sum = Sum(sum, at->X, vectors, first, at->Packets + (isUp ? group->Below : group[1].Above));
            double* own = at->X + row;
            (sum * inverses).Store(own);

            InnerEntry* entry = at->Inner + (isUp ? group->Lower : group->Upper);
            for (InnerEntry* end = at->Inner + (isUp ? group[1].Lower : group[1].Upper); entry < end; entry++)
            {
                double share = at->Singles[entry->Code] * at->Inverses[entry->Row];
                own[entry->Row] = double.MultiplyAddEstimate(share, own[entry->Column], own[entry->Row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Sum(Vector512<double> sum, double* x, double* vectors, Packet* packet, Packet* end)
    {
        for (; packet < end; packet++)
        {
            Vector512<double> rates = Vector512.Load(vectors + (packet->Code * (nint)Lanes));
            sum = Vector512.MultiplyAddEstimate(rates, Vector512.Load(x + packet->Column), sum);
        }

        return sum;
    }

    private struct Places
    {
        public fixed double Inverses[Lanes];
        public double* X, B, Exit, Singles;
        public Packet* Packets;
        public InnerEntry* Inner;
    }

    private readonly struct Up : IDirection
    {
        public static int Step => 1;
    }

    private readonly struct Down : IDirection
    {
        public static int Step => -1;
    }
}

/// <summary>The packets of a block of rows.</summary>
/// <param name="First">Its first row.</param>
/// <param name="Groups">One for each eight rows, and one more for the ends.</param>
/// <param name="Packets">Group by group.</param>
/// <param name="Lower">The entries below the diagonal within a group, by ascending rows.</param>
/// <param name="Upper">Those above it, by descending rows.</param>
internal sealed record PacketBlock(int First, PacketGroup[] Groups, Packet[] Packets, InnerEntry[] Lower, InnerEntry[] Upper);

/// <summary>The column of its first lane, and the code of its eight rates.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 2)]
internal readonly record struct Packet(int Column, ushort Code);

/// <summary>
/// Where a group's packets start: those within it above the diagonal, those outside it, and those within it below the
/// diagonal. And where its single entries start.
/// </summary>
internal readonly record struct PacketGroup(ushort Above, ushort Outside, ushort Below, ushort Lower, ushort Upper);

/// <summary>An entry whose row and column are lanes of one group.</summary>
internal readonly record struct InnerEntry(byte Row, byte Column, ushort Code);
