using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Streams the lines of a source as bytes, with no allocation for each. Lines end in LF, CRLF or CR, and blank ones are
/// skipped.
/// </summary>
internal sealed class LineReader(Source source, Work work)
{
    private const int MaxLine = 1 << 24;
    private const int MaxLines = 2_100_000_000;
    private const int ReportedEvery = 1 << 22;

    private byte[] buffer = new byte[1 << 18];
    private int start;
    private int end;
    private long consumed;
    private bool isAtEnd;

    /// <summary>The number of the latest line, from 1.</summary>
    public int Number { get; private set; }

    public ChainFormatException Error(string cause) => source.Error(Number, cause);

    /// <summary>The next line that is not blank, without its leading blanks. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = buffer.AsSpan(start, end - start);
            int length = rest.IndexOfAny((byte)'\n', (byte)'\r');
            if (!isAtEnd && (length < 0 || length == rest.Length - 1))
            {
                Refill();
                continue;
            }

            line = length < 0 ? rest : rest[..length];
            if (rest.IsEmpty)
                return false;
            int ending = rest[line.Length..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1;
            start += length < 0 ? rest.Length : length + ending;
            Number++;
            line = Words.SkipBlanks(line);
            if (!line.IsEmpty)
                return true;
        }
    }

    /// <summary>The next line that is neither blank nor a comment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(char comment, out ReadOnlySpan<byte> line)
    {
        while (TryRead(out line))
        {
            if (line[0] != comment)
                return true;
        }

        return false;
    }

    private void Refill()
    {
        work.Cancellation.ThrowIfCancellationRequested();
        if (Number > MaxLines)
            throw source.Error(0, Invariant($"It has more than {MaxLines:N0} lines, which is the limit."));
        consumed += start;
        if (consumed / ReportedEvery != (consumed - start) / ReportedEvery)
            work.Report("Reading", consumed <= source.Length ? (double)consumed / source.Length : null);
        end -= start;
        Array.Copy(buffer, start, buffer, 0, end);
        start = 0;
        if (end == MaxLine)
            throw source.Error(Number + 1, $"The line is longer than {Limits.Bytes(MaxLine)}, which is the limit.");
        if (end == buffer.Length)
        {
            work.CheckMemory(3.0 * end, "Reading a line");
            Array.Resize(ref buffer, 2 * end);
        }

        int read = source.Stream.Read(buffer, end, buffer.Length - end);
        end += read;
        isAtEnd = read == 0;
    }
}
