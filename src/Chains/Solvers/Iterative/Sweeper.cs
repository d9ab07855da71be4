using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Gauss–Seidel sweeps, a block of rows at a time: in packets as far as the block has them, and else row by row.
/// </summary>
internal sealed class Sweeper
{
    private const int WorthPackets = 16_000;

    private readonly RateRows rows;
    private readonly PacketRows? packets;
    private readonly Work work;

    /// <param name="rows">The equations.</param>
    /// <param name="unknowns">Their number. Later entries of a vector stay zero.</param>
    /// <param name="work">For threads and cancellation.</param>
    public Sweeper(RateRows rows, int unknowns, Work work)
    {
        (this.rows, this.work) = (rows, work);
        Blocks = new(rows.Pattern, unknowns, work);
        packets = unknowns >= WorthPackets ? PacketRows.TryOf(rows, Blocks, unknowns, work) : null;
    }

    public SweepBlocks Blocks { get; }

    /// <summary>How many have been made.</summary>
    public long Count { get; private set; }

    public void Sweep(in Relaxation forward, SweepOrder order)
    {
        if (order != SweepOrder.Backward)
            Pass(forward);
        if (order != SweepOrder.Forward)
            Pass(forward with { Step = -1 });
    }

    /// <summary>Σ a(i, j) x(j) for the rows of a block, in plain doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] x, int block, Span<double> products)
    {
        (int first, int length) = Blocks[block];
        int packed = packets?.RowsOf(block) ?? 0;
        if (packed > 0)
            packets!.Multiply(x, block, products);
        (int[] start, int[] columns, EntryValues<double> values) = (rows.Pattern.RowStart, rows.Pattern.Columns, rows.Values);
        for (int k = packed; k < length; k++)
        {
            double sum = 0;
            for (int entry = start[first + k]; entry < start[first + k + 1]; entry++)
                sum += values[entry] * x[columns[entry]];
            products[k] = sum;
        }
    }

    private void Pass(Relaxation pass)
    {
        Count++;
        Blocks.Visit(pass.Step > 0, block => Relax(pass, block), work);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax(in Relaxation pass, int block)
    {
        (int first, int length) = Blocks[block];
        int packed = packets is null || (uint)(pass.Held - first) < (uint)length ? 0 : packets.RowsOf(block);
        if (pass.Step < 0 && packed < length)
            rows.Relax(pass, first + length - 1, length - packed);
        if (packed > 0)
            packets!.Relax(pass, block);
        if (pass.Step > 0 && packed < length)
            rows.Relax(pass, first + packed, length - packed);
    }
}
