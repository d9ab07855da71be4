namespace MarkovSolver.Formats;

/// <summary>Hands an input to the reader of its format.</summary>
internal static class ChainReader
{
    public static LabeledChain<T> Read<T>(Stream stream, string name, Extent extent, ReadOptions options, Work work)
        where T : struct, IScalar<T>
    {
        long start = stream.CanSeek ? stream.Position : 0;
        var source = new Source(stream, name);
        FileFormat format = FormatSniffer.Sniff(source);
        if (format is not (FileFormat.Workbook or FileFormat.Delimited)
            && OptionForTables(options, format) is { } option)
            throw source.Error(0, $"ReadOptions.{option} chooses among the cells of a table, and this is none. Leave it out.");
        if (format is FileFormat.MatrixMarket or FileFormat.Explicit or FileFormat.Drn or FileFormat.Prism)
            source.Decode(options.Encoding);
        return format switch
        {
            FileFormat.MatrixMarket => MatrixMarketReader.Read<T>(source, options, work),
            FileFormat.Explicit => ExplicitReader<T>.Read(source, extent, options, work),
            FileFormat.Drn => DrnReader<T>.Read(source, options, work),
            FileFormat.Npy => new NumPyReader<T>(source, options, work).ReadArray(),
            FileFormat.Npz => new NumPyReader<T>(source, options, work).ReadArchive(Rewound(stream, start, source)),
            FileFormat.Prism => PrismModel.Read(source, work).Build<T>(options, work),
            _ => TableReader.Read<T>(source, options, work),
        };
    }

    /// <summary>An option that would leave part of a table out. To ignore it would be to answer about another chain.</summary>
    private static string? OptionForTables(ReadOptions options, FileFormat format) => options switch
    {
        { Table: not null } when format != FileFormat.Npz => nameof(options.Table),
        { Range: not null } => nameof(options.Range),
        { Where.Count: > 0 } => nameof(options.Where),
        { Ignore.Count: > 0 } => nameof(options.Ignore),
        { FromColumn: not null } => nameof(options.FromColumn),
        { ToColumn: not null } => nameof(options.ToColumn),
        { ValueColumn: not null } => nameof(options.ValueColumn),
        _ => null,
    };

    /// <summary>A source knows its length only if it is the content of a stream that can seek, with no gzip around it.</summary>
    private static Stream? Rewound(Stream stream, long start, Source source)
    {
        if (source.Length is null)
            return null;
        stream.Position = start;
        return stream;
    }
}
