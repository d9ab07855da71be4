namespace MarkovSolver.Formats;

/// <summary>Hands an input to the reader of its format.</summary>
internal static class ChainReader
{
    public static LabeledChain<T> Read<T>(Stream stream, string name, Extent extent, ReadOptions options, Work work)
        where T : struct, IScalar<T>
    {
        long start = stream.CanSeek ? stream.Position : 0;
        var source = new Source(stream, name);
        return FormatSniffer.Sniff(source) switch
        {
            FileFormat.MatrixMarket => MatrixMarketReader.Read<T>(source, options, work),
            FileFormat.Explicit => ExplicitReader<T>.Read(source, extent, options, work),
            FileFormat.Drn => DrnReader<T>.Read(source, options, work),
            FileFormat.Npy => new NumPyReader<T>(source, options, work).ReadArray(),
            FileFormat.Npz => new NumPyReader<T>(source, options, work).ReadArchive(Rewound(stream, start, source)),
            FileFormat.Prism => PrismModel.Parse(PrismModel.ReadText(source), name).Build<T>(options, work),
            _ => TableReader.Read<T>(source, options, work),
        };
    }

    /// <summary>A source knows its length only if it is the content of a stream that can seek, with no gzip around it.</summary>
    private static Stream? Rewound(Stream stream, long start, Source source)
    {
        if (source.Length is null)
            return null;
        stream.Position = start;
        return stream;
    }
}
