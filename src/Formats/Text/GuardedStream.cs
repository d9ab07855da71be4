namespace MarkovSolver.Formats;

/// <summary>
/// Stands between a stream and a parser that would hold a whole line, or a whole XML node, however long.
/// It notices cancellation, and refuses a piece or a whole that is past its limit before the parser takes the memory.
/// </summary>
/// <param name="inner">The unpacked content.</param>
/// <param name="meter">Is asked whether the piece in hand fits.</param>
/// <param name="refusal">Makes the error from its cause.</param>
internal sealed class GuardedStream(Stream inner, MemoryMeter meter, Func<string, Exception> refusal) : ForwardStream
{
    public const int MaxPiece = 16_000_000;
    public const long MaxLength = 2_000_000_000;

    /// <summary>
    /// What a parser takes for a line of one-letter cells: a string, a reference and a doubling index for each.
    /// </summary>
    private const int BytesPerByte = 48;

    private long length;
    private long pieceStart;

    /// <summary>Says that the parser has let go of all that it has read.</summary>
    public void EndPiece() => pieceStart = length;

    public override int Read(Span<byte> buffer)
    {
        if (length - pieceStart > MaxPiece)
            throw refusal($"A line or a cell is longer than {Limits.Bytes(MaxPiece)}, which is the limit.");
        if (length > MaxLength)
            throw refusal($"Unpacked, it is longer than {Limits.Bytes(MaxLength)}, which is the limit for a table. "
                + "Use Matrix Market.");
        meter.Check((length - pieceStart) * BytesPerByte);
        int read = inner.Read(buffer);
        length += read;
        return read;
    }
}
