using System.IO.Compression;

namespace MarkovSolver.Formats;

/// <summary>The arrays of a .npz file, which is a zip of .npy files. They are streamed, and none is held whole.</summary>
internal sealed class NpzArchive : IDisposable
{
    private const int MaxArrays = 1000;

    /// <summary>
    /// The runtime makes an object of every entry in the directory, so its size is limited before they are counted.
    /// </summary>
    private const int MaxDirectoryBytes = 1_000_000;

    private readonly ZipArchive zip;
    private readonly OrderedDictionary<string, ZipArchiveEntry> entries = [];
    private readonly OrderedDictionary<string, (CheckedEntry Content, NpyArray Array)> opened = [];
    private readonly string file;
    private readonly Work work;

    /// <summary>The stream can seek, and the archive begins at its present position.</summary>
    public NpzArchive(Stream stream, string file, Work work)
    {
        this.file = file;
        this.work = work;
        var window = new Window(stream, TooMany) { Allowance = MaxDirectoryBytes };
        zip = new(window, ZipArchiveMode.Read);
        if (zip.Entries.Count > MaxArrays)
            throw TooMany();
        window.Allowance = long.MaxValue;
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            string name = entry.FullName.EndsWith(".npy", StringComparison.Ordinal) ? entry.FullName[..^4] : entry.FullName;
            if (!entries.TryAdd(name, entry))
                throw Error($"It has two arrays named {Source.Quote(name)}. Save it again.");
        }
    }

    public IReadOnlyList<string> Names => entries.Keys;

    public IEnumerable<string> Unopened => Names.Where(name => !opened.ContainsKey(name));

    public bool Has(string name) => entries.ContainsKey(name);

    public ChainFormatException Error(string cause) => new(file, 0, cause);

    /// <summary>Whether an entry is a square matrix of numbers, by its header.</summary>
    public bool IsMatrix(string name)
    {
        if (!entries[name].FullName.EndsWith(".npy", StringComparison.Ordinal))
            return false;
        using Stream content = entries[name].Open();
        return new NpyArray(content, Describe(name), work) is { IsSquare: true, Type.IsNumber: true };
    }

    public NpyArray Open(string name)
    {
        if (!entries.TryGetValue(name, out ZipArchiveEntry? entry))
            throw Error($"The array '{name}' of the sparse matrix is missing. Save it with scipy.sparse.save_npz.");
        var content = new CheckedEntry(entry);
        var array = new NpyArray(content, Describe(name), work);
        opened.Add(name, (content, array));
        return array;
    }

    /// <summary>Checks every array that was opened against its checksum.</summary>
    public void Verify()
    {
        foreach ((CheckedEntry content, NpyArray array) in opened.Values)
            content.Verify(array.Count * array.Type.Size, work);
    }

    public void Dispose()
    {
        foreach ((CheckedEntry content, _) in opened.Values)
            content.Dispose();
        zip.Dispose();
    }

    private string Describe(string name) => $"{file}, array {Source.Quote(name)}";

    private ChainFormatException TooMany() =>
        Error(Invariant($"It has more arrays than the limit of {MaxArrays:N0}. Save the matrix in a file of its own."));

    /// <summary>The rest of a stream, of which only so many bytes may be read. It leaves the stream open.</summary>
    private sealed class Window(Stream stream, Func<Exception> refusal) : ReadOnlyStream
    {
        private readonly long origin = stream.Position;

        public long Allowance { get; set; }

        public override bool CanSeek => true;

        public override long Length { get; } = stream.Length - stream.Position;

        public override long Position { get; set; }

        public override int Read(Span<byte> buffer)
        {
            if (Position < 0 || Position > Length)
                throw new InvalidDataException();
            stream.Position = origin + Position;
            int count = stream.Read(buffer);
            Position += count;
            Allowance -= count;
            return Allowance >= 0 ? count : throw refusal();
        }

        public override long Seek(long offset, SeekOrigin origin)
        {
            Position = offset + origin switch
            {
                SeekOrigin.Begin => 0,
                SeekOrigin.Current => Position,
                _ => Length,
            };
            return Position;
        }
    }
}
