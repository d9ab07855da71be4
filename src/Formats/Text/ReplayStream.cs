namespace MarkovSolver.Formats;

/// <summary>Gives bytes that were already read, and then the rest of their stream, so that a pipe can be looked into.</summary>
internal sealed class ReplayStream(byte[] first, Stream rest) : ForwardStream
{
    private int replayed;

    public override int Read(Span<byte> buffer)
    {
        if (replayed == first.Length)
            return rest.Read(buffer);
        int count = Math.Min(buffer.Length, first.Length - replayed);
        first.AsSpan(replayed, count).CopyTo(buffer);
        replayed += count;
        return count;
    }
}
