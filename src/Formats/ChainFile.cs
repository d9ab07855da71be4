namespace MarkovSolver.Formats;

/// <summary>
/// Reads a chain from Matrix Market, a table (CSV, TSV, whitespace-separated text or .xlsx), PRISM's or Storm's explicit files, or the PRISM language.
/// The format is told from the content, and gzip is undone. All methods throw <see cref="ChainFormatException"/> for a file that is faulty or ambiguous.
/// </summary>
public static class ChainFile
{
    /// <summary>Reads a file. Beside a .tra file, the .sta, .lab, .srew and .trew files of the same name are read too.</summary>
    public static LabeledChain<WideDouble> Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) => Read<WideDouble>(path, options, cancellationToken);

    /// <inheritdoc cref="Read(string, ReadOptions, CancellationToken)"/>
    public static LabeledChain<T> Read<T>(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) where T : struct, IScalar<T>
    {
        using FileStream stream = Source.OpenFile(path);
        return Read<T>(stream, path, isFile: true, options, cancellationToken);
    }

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    public static LabeledChain<WideDouble> Read(Stream stream, ReadOptions? options = null, CancellationToken cancellationToken = default) => Read<WideDouble>(stream, options, cancellationToken);

    /// <inheritdoc cref="Read(Stream, ReadOptions, CancellationToken)"/>
    public static LabeledChain<T> Read<T>(Stream stream, ReadOptions? options = null, CancellationToken cancellationToken = default) where T : struct, IScalar<T> =>
        Read<T>(stream, "input", isFile: false, options, cancellationToken);

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <param name="stream">The content.</param>
    /// <param name="name">
    /// What messages call it. Its extension helps to tell the format. If it is the path of a .tra file that exists, the files beside it are read too.
    /// </param>
    /// <param name="options">What the content does not say about itself; null for the defaults.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static LabeledChain<T> Read<T>(Stream stream, string name, ReadOptions? options, CancellationToken cancellationToken)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(name);
        return Read<T>(stream, name, isFile: File.Exists(name), options, cancellationToken);
    }

    /// <summary>The text of a model in the PRISM language, unpacked and decoded, to be parsed once and built many times.</summary>
    /// <param name="stream">The content. It is read to its end, and left open.</param>
    /// <param name="name">What messages call it. Its extension helps to tell the format.</param>
    /// <exception cref="ChainFormatException">The content is in another format, or is too long.</exception>
    public static string ReadModelText(Stream stream, string name)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        try
        {
            var source = new Source(stream, name);
            if (FormatSniffer.Sniff(source) != FileFormat.Prism)
                throw source.Error(0, "It is not in the PRISM language, so it has no constants to vary. Solve it as it is.");
            return PrismModel.ReadText(source);
        }
        catch (InvalidDataException)
        {
            throw Damaged(name);
        }
    }

    /// <summary>Writes a chain so that it reads back as the same chain. Only CSV and DOT keep the states' names.</summary>
    public static void Write<TState, T>(MarkovChain<TState, T> chain, TextWriter writer, ExportFormat format)
        where TState : notnull
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(chain);
        ArgumentNullException.ThrowIfNull(writer);
        new ChainWriter<T>(chain.Relabel(state => Invariant($"{state}")), writer, new Work()).Write(format);
    }

    internal static LabeledChain<T> Read<T>(Stream stream, string name, bool isFile, ReadOptions? options, CancellationToken cancellationToken) where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(stream);
        options ??= new();
        var work = new Work(options.Solver, cancellationToken);
        try
        {
            (Stream first, KeptInput? kept) = KeptInput.Of(stream, work);
            var source = new Source(first, name);
            FileFormat format = FormatSniffer.Sniff(source);
            LabeledChain<T> read = Parse<T>(source, format, isFile, options, work);

            // A model is its own origin.
            return kept is null || format == FileFormat.Prism ? read : WithOrigin(read, new FileOrigin(kept, name, options));
        }
        catch (InvalidDataException)
        {
            throw Damaged(name);
        }
    }

    internal static LabeledChain<T> Parse<T>(Source source, FileFormat format, bool hasCompanions, ReadOptions options, Work work)
        where T : struct, IScalar<T> => format switch
        {
            FileFormat.MatrixMarket => MatrixMarketReader.Read<T>(source, options, work),
            FileFormat.Explicit => ExplicitReader.Read<T>(source, hasCompanions, options, work),
            FileFormat.Prism => PrismModel.Parse(PrismModel.ReadText(source), source.Name).Build<T>(options, work),
            _ => TableReader.Read<T>(source, options, work),
        };

    private static LabeledChain<T> WithOrigin<T>(LabeledChain<T> read, ChainOrigin origin) where T : struct, IScalar<T> => new(
        new(read.Chain.Kind, read.Chain.Space, read.Chain.Matrix) { Origin = origin }, read.Notes, null, read.Variables,
        read.LabelNames.Select(name => (name, (Func<bool[]>)(() => read.Marked(name)!))), read.Rewards, read.Definitions);

    private static ChainFormatException Damaged(string name) =>
        new(name, 0, "The compressed data is damaged. Copy the file again, or unpack it first.");
}
