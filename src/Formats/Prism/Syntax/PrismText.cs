namespace MarkovSolver.Formats;

/// <summary>The text of a model or of a properties file.</summary>
internal static class PrismText
{
    private const int MaxBytes = 50_000_000;

    /// <summary>The bytes, the buffers that they outgrew, and the characters.</summary>
    private const int MemoryPerByte = 6;

    public static string Read(Stream stream, string name)
    {
        try
        {
            return Read(new Source(stream, name), new Work());
        }
        catch (InvalidDataException)
        {
            throw new ChainFormatException(name, 0, "The compressed data is damaged. Copy the file again, or unpack it first.");
        }
    }

    public static string Read(Source source, Work work)
    {
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read = source.Stream.Read(buffer); read > 0; read = source.Stream.Read(buffer))
        {
            work.Check();
            long length = bytes.Length + read;
            if (length > MaxBytes)
                throw source.Error(0, $"It is longer than {Limits.Bytes(MaxBytes)}, which is the limit for the PRISM language.");
            work.CheckMemory((double)MemoryPerByte * length, "Reading the PRISM text");
            bytes.Write(buffer, 0, read);
        }

        return Source.Text.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
