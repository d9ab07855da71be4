// The overload with a name has more parameters than the others, but none that is optional, so no call can mean two.
#pragma warning disable RS0027

namespace MarkovSolver.Formats;

/// <summary>
/// Reads a chain from a table (CSV, TSV, whitespace-separated text or .xlsx), Matrix Market, NumPy's .npy or .npz,
/// PRISM's or Storm's explicit files, or the PRISM language, and writes one in most of these.
/// The format is told from the content, and gzip is undone.
/// Reading throws <see cref="ChainFormatException"/> for a file that is faulty or ambiguous.
/// </summary>
/// <example>
/// <code>
/// LabeledChain&lt;WideDouble&gt; weather = ChainFile.Read("weather.csv");
/// Console.WriteLine(weather.Chain.Stationary()["Sunny"]);
/// foreach (string note in ChainFile.Write(weather, "weather.npz", ExportFormat.Npz))
///     Console.WriteLine(note);
/// </code>
/// </example>
public static partial class ChainFile
{
    /// <summary>Reads a file. Beside a .tra file, the .sta, .lab, .srew and .trew files of the same name are read too.</summary>
    public static LabeledChain<WideDouble> Read(
        string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        Read<WideDouble>(path, options, cancellationToken);

    /// <inheritdoc cref="Read(string, ReadOptions, CancellationToken)"/>
    public static LabeledChain<T> Read<T>(
        string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        using FileStream stream = Source.OpenFile(path);
        return Read<T>(stream, path, Extent.Companions, options, cancellationToken);
    }

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    public static LabeledChain<WideDouble> Read(
        Stream stream, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        Read<WideDouble>(stream, options, cancellationToken);

    /// <inheritdoc cref="Read(Stream, ReadOptions, CancellationToken)"/>
    public static LabeledChain<T> Read<T>(
        Stream stream, ReadOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> => Read<T>(stream, "input", Extent.Content, options, cancellationToken);

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <param name="stream">The content.</param>
    /// <param name="name">
    /// What messages call it. Its extension helps to tell the format.
    /// If it is the path of a .tra file that exists, the files beside that are read too.
    /// </param>
    /// <param name="options">What the content does not say about itself; null for the defaults.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static LabeledChain<T> Read<T>(
        Stream stream, string name, ReadOptions? options, CancellationToken cancellationToken)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(name);
        return Read<T>(
            stream, name, File.Exists(name) ? Extent.Companions : Extent.Content, options, cancellationToken);
    }

    /// <summary>
    /// The text of a model in the PRISM language, unpacked and decoded, to be parsed once and built many times.
    /// </summary>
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
                throw source.Error(0, "It is not in the PRISM language, so it has no constants to sweep. Solve it as it is.");
            return PrismModel.ReadText(source);
        }
        catch (InvalidDataException)
        {
            throw Damaged(name);
        }
    }

    private static LabeledChain<T> Read<T>(
        Stream stream, string name, Extent extent, ReadOptions? options, CancellationToken cancellation)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(stream);
        options ??= new();
        var work = new Work(options.Solver, cancellation);
        try
        {
            (Stream first, KeptInput? kept) = KeptInput.Of(stream, work);
            LabeledChain<T> read = ChainReader.Read<T>(first, name, extent, options, work);

            // A model is its own origin.
            return kept is null || read.Chain.Origin is not null
                ? read
                : read.WithOrigin(new FileOrigin(kept, name, options));
        }
        catch (InvalidDataException)
        {
            throw Damaged(name);
        }
    }

    private static ChainFormatException Damaged(string name) =>
        new(name, 0, "The compressed data is damaged. Copy the file again, or unpack it first.");
}
