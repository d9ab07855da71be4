using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A matrix as numpy.save, numpy.savez or scipy.sparse.save_npz writes it. Nothing is ever unpickled.</summary>
internal sealed class NumPyReader<T>(Source source, ReadOptions options, Work work) where T : struct, IScalar<T>
{
    /// <summary>A zip is read from its end, so one that comes through a pipe or through gzip is held in memory.</summary>
    private const int MaxHeldBytes = 1_000_000_000;

    private const int MostNamed = 8;

    private readonly ReadingMemory memory = new(work);
    private readonly List<string> notes = [];
    private readonly string? wanted = options.Table ?? options.Sheet;

    public LabeledChain<T> ReadArray()
    {
        var array = new NpyArray(source.Stream, source.Name, work);
        EntrySink<T> sink = ReadDense(array);
        if (array.HasMore)
            notes.Add("More follows the first array, and was left out.");
        return new(sink.ToChain(options, notes), notes, options);
    }

    /// <param name="seekable">The same content in a stream that can seek, if there is one.</param>
    public LabeledChain<T> ReadArchive(Stream? seekable)
    {
        using var archive = new NpzArchive(seekable ?? Hold(), source.Name, work);
        bool isSparse = archive.Has("data") && archive.Has("shape") && (archive.Has("format") || archive.Has("indptr"));
        EntrySink<T> sink = isSparse && wanted is null ? ReadSparse(archive) : ReadDense(archive.Open(Choose(archive)));
        archive.Verify();
        string[] others = [.. archive.Unopened.Where(name => name != "_is_array")];
        if (others.Length > 0)
            notes.Add($"Left out, as no part of the matrix: {List(others)}.");
        return new(sink.ToChain(options, notes), notes, options);
    }

    private static string List(IReadOnlyList<string> names)
    {
        string first = string.Join(", ", names.Take(MostNamed).Select(Source.Quote));
        return names.Count > MostNamed ? Invariant($"{first} and {names.Count - MostNamed:N0} more") : first;
    }

    private MemoryStream Hold()
    {
        byte[] bytes = [];
        int count = 0;
        for (int read = 1; read > 0; count += read)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (count > MaxHeldBytes)
            {
                throw source.Error(0, $"It is longer than {Limits.Bytes(MaxHeldBytes)}, "
                    + "the limit for a .npz that is piped or in gzip. Give the file itself.");
            }

            if (count == bytes.Length)
                memory.Grow(ref bytes);
            read = source.Stream.Read(bytes, count, Math.Min(bytes.Length - count, 1 << 20));
        }

        return new(bytes, 0, count, writable: false);
    }

    private string Choose(NpzArchive archive)
    {
        if (wanted is not null && !archive.Has(wanted))
            throw archive.Error($"It has no array {Source.Quote(wanted)}, only {List(archive.Names)}.");
        if (wanted is not null)
            return wanted;
        if (archive.Names is [string only])
            return only;
        string[] matrices = [.. archive.Names.Where(archive.IsMatrix)];
        return matrices switch
        {
            [string one] => one,
            [] when archive.Names.Count == 0 => throw archive.Error("It holds no array."),
            [] => throw archive.Error($"None of its arrays is a square matrix of numbers: {List(archive.Names)}."),
            _ => throw archive.Error($"It holds several matrices: {List(matrices)}. Choose one with ReadOptions.Table."),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private EntrySink<T> ReadDense(NpyArray array)
    {
        array.RequireNumbers();
        if (!array.IsSquare)
            throw array.Error($"The array has the shape {array.ShapeText}, but a chain's matrix is square.");
        EntrySink<T> sink = Open(array.Shape[0], array.Count, array);
        for (int major = 0; major < sink.StateCount; major++)
        {
            for (int minor = 0; minor < sink.StateCount; minor++)
            {
                T value = array.NextValue<T>();
                if (!value.IsZero)
                    sink.Add(array.IsColumnMajor ? minor : major, array.IsColumnMajor ? major : minor, value, share: 0, line: 0);
            }
        }

        return sink;
    }

    private EntrySink<T> ReadSparse(NpzArchive archive)
    {
        string format = "csr";
        if (archive.Has("format"))
            format = archive.Open("format").Word();
        else
        {
            notes.Add(
                "The arrays name no format, and were read as compressed rows. If they are columns, add ReadOptions.Transpose.");
        }

        NpyArray shape = archive.Open("shape").AsIndices();
        if (shape.Count != 2)
            throw archive.Error(Invariant($"The sparse array has {shape.Count:N0} dimensions, but a chain's matrix has 2."));
        long rows = shape.NextInteger();
        long columns = shape.NextInteger();
        if (rows != columns)
            throw archive.Error(Invariant($"The matrix is {rows:N0} × {columns:N0}, but a chain's matrix is square."));
        NpyArray data = archive.Open("data");
        data.RequireNumbers();
        EntrySink<T> sink = Open(rows, data.Count, shape);
        new SparseArrays<T>(archive, data, sink, memory).Read(format);
        return sink;
    }

    private EntrySink<T> Open(long states, long count, NpyArray claimant)
    {
        int size = EntrySink<T>.Admit(states, count, memory, claimant.Error);
        return new(new(source.Name, size, options.Transpose, options.Solver, arePrinted: true), memory);
    }
}
