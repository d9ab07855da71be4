using System.IO.Compression;
using System.Text;

namespace MarkovSolver.Formats;

/// <summary>Writes a chain's matrix in doubles, as numpy.save or scipy.sparse.save_npz would.</summary>
internal sealed class NumPyWriter<T>(ExportedChain<T> chain) where T : struct, IScalar<T>
{
    /// <summary>3.2 GB.</summary>
    public const int MaxDenseStates = 20_000;

    /// <summary>NumPy pads its header so that the items begin at a multiple of this.</summary>
    private const int Alignment = 64;

    private readonly ExportRows<T> rows = chain.Entries();

    public void WriteDense(Stream stream)
    {
        int size = chain.StateCount;
        if (size > MaxDenseStates)
        {
            throw new LimitExceededException(
                Invariant($"A dense array of {size:N0} states would take {Limits.Bytes(8.0 * size * size)}, ")
                + Invariant($"and the limit is {MaxDenseStates:N0} states. Use the format npz, which is sparse."));
        }

        RequireDoubles();
        WriteArray(stream, "<f8", Invariant($"({size}, {size})"), items =>
        {
            double[] row = new double[size];
            for (int from = 0; from < size; from++)
            {
                chain.Work.Cancellation.ThrowIfCancellationRequested();
                Array.Clear(row);
                rows.ForEach(from, (_, to, value) => row[to] = value.ToWideDouble().ToDouble());
                Array.ForEach(row, items.Write);
            }
        });
    }

    public void WriteSparse(Stream stream)
    {
        RequireDoubles();
        int size = chain.StateCount;
        long count = rows.Count();
        Limits.CheckTransitions(count);
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        Add(zip, "indices", "<i4", Invariant($"({count},)"), items => rows.ForEach((_, to, _) => items.Write(to)));
        Add(zip, "indptr", "<i4", Invariant($"({size + 1},)"), WritePointers);
        Add(zip, "format", "|S3", "()", items => items.Write("csr"u8));
        Add(zip, "shape", "<i8", "(2,)", items => Array.ForEach<long>([size, size], items.Write));
        Add(zip, "data", "<f8", Invariant($"({count},)"), items =>
            rows.ForEach((_, _, value) => items.Write(value.ToWideDouble().ToDouble())));
    }

    private static void Add(ZipArchive zip, string name, string type, string shape, Action<BinaryWriter> writeItems)
    {
        ZipArchiveEntry entry = zip.CreateEntry(name + ".npy", CompressionLevel.Fastest);

        // The same chain gives the same bytes.
        entry.LastWriteTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using Stream content = entry.Open();
        WriteArray(content, type, shape, writeItems);
    }

    private static void WriteArray(Stream stream, string type, string shape, Action<BinaryWriter> writeItems)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}";
        int opening = NpyArray.Magic.Length + 4;
        int length = ((opening + header.Length + Alignment) / Alignment * Alignment) - opening;
        using var writer = new BinaryWriter(new BufferedStream(stream, 1 << 16), Encoding.ASCII, leaveOpen: true);
        writer.Write(NpyArray.Magic);
        writer.Write([1, 0]);
        writer.Write((ushort)length);
        writer.Write(Encoding.ASCII.GetBytes(header.PadRight(length - 1) + "\n"));
        writeItems(writer);
    }

    private void WritePointers(BinaryWriter items)
    {
        int end = 0;
        items.Write(end);
        for (int state = 0; state < chain.StateCount; state++)
        {
            chain.Work.Step("Writing", state, chain.StateCount);
            end += rows.Length(state);
            items.Write(end);
        }
    }

    /// <summary>An entry that underflows would cut a transition out of the chain.</summary>
    private void RequireDoubles()
    {
        rows.ForEach((from, to, value) =>
        {
            if (value.ToWideDouble().FitsDouble)
                return;
            throw new LimitExceededException(
                Invariant($"The entry from state {from} to state {to} is {value.ToString(6)}, ")
                + "which lies outside the range of a double. Use a format of text, such as mtx.");
        });
        if (typeof(T) != typeof(WideDouble))
            chain.Notes.Add("NumPy's arrays hold doubles, so each entry was rounded to the nearest.");
    }
}
