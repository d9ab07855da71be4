namespace MarkovSolver.Formats;

/// <summary>
/// An input that can be read a second time: a small one from its bytes, and a large file from its place on disk.
/// </summary>
internal sealed class KeptInput
{
    /// <summary>The most bytes that are held in memory.</summary>
    public const int MaxBytes = 16_000_000;

    private const int FirstCapacity = 1 << 16;

    private readonly Func<Stream?> open;

    private KeptInput(long length, Func<Stream?> open)
    {
        Length = length;
        this.open = open;
    }

    public long Length { get; }

    /// <summary>The stream to read the first time, and what was kept: nothing of a long stream that is no file.</summary>
    public static (Stream First, KeptInput? Kept) Of(Stream stream, Work work)
    {
        int limit = (int)Math.Clamp(work.MemoryLimit / 16, 0, MaxBytes);
        long? length = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : null;
        if (length > limit)
            return (stream, OfFile(stream));

        byte[] bytes = ReadUpTo(stream, limit + 1, (int?)length + 1 ?? FirstCapacity, work, out int count);
        if (count > limit)
            return (new ReplayStream(bytes, stream), null);
        MemoryStream Open() => new(bytes, 0, count, writable: false);
        return (Open(), new(count, Open));
    }

    /// <summary>The input from its start; null if the file has changed.</summary>
    /// <exception cref="IOException">The file is gone.</exception>
    public Stream? Open() => open();

    private static KeptInput? OfFile(Stream stream)
    {
        if (stream is not FileStream file || !Path.IsPathFullyQualified(file.Name))
            return null;
        string path = file.Name;
        long start = file.Position;
        long length = file.Length;
        DateTime written = File.GetLastWriteTimeUtc(file.SafeFileHandle);
        return new(length - start, () =>
        {
            FileStream again = Source.OpenFile(path);
            if (again.CanSeek && again.Length == length && File.GetLastWriteTimeUtc(again.SafeFileHandle) == written)
            {
                again.Position = start;
                return again;
            }

            again.Dispose();
            return null;
        });
    }

    /// <summary>The array is full if the count reaches the most.</summary>
    private static byte[] ReadUpTo(Stream stream, int most, int capacity, Work work, out int count)
    {
        byte[] bytes = new byte[Math.Min(most, capacity)];
        count = 0;
        while (count < most)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (count == bytes.Length)
                Array.Resize(ref bytes, Math.Min(most, 2 * count));
            int read = stream.Read(bytes, count, bytes.Length - count);
            if (read == 0)
                break;
            count += read;
        }

        return bytes;
    }
}
