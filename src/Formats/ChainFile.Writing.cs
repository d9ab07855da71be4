namespace MarkovSolver.Formats;

public static partial class ChainFile
{
    /// <summary>Writes a chain so that it reads back as the same chain. Only CSV and DOT keep the states' names.</summary>
    /// <exception cref="ArgumentException">The format is not text.</exception>
    public static void Write<TState, T>(MarkovChain<TState, T> chain, TextWriter writer, ExportFormat format)
        where TState : notnull
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(writer);
        ChainWriter.Write(Exported(chain, null, default), writer, format);
    }

    /// <summary>Writes a chain to a stream, and leaves it open. Text is UTF-8.</summary>
    /// <returns>Notes on what the format left out or changed.</returns>
    /// <exception cref="LimitExceededException">NumPy cannot hold so many states, or one of the entries.</exception>
    public static IReadOnlyList<string> Write<TState, T>(
        MarkovChain<TState, T> chain, Stream stream, ExportFormat format,
        ExportOptions? options = null, CancellationToken cancellationToken = default)
        where TState : notnull
        where T : struct, IScalar<T> => Write(Exported(chain, options, cancellationToken), stream, format);

    /// <summary>Writes a chain to a file, whole or not at all.</summary>
    /// <returns>Notes on what the format left out or changed.</returns>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="LimitExceededException">NumPy cannot hold so many states, or one of the entries.</exception>
    public static IReadOnlyList<string> Write<TState, T>(
        MarkovChain<TState, T> chain, string path, ExportFormat format,
        ExportOptions? options = null, CancellationToken cancellationToken = default)
        where TState : notnull
        where T : struct, IScalar<T> => Write(Exported(chain, options, cancellationToken), path, format);

    /// <summary>Writes a chain as text, with its variables, labels and rewards if the format has a place for them.</summary>
    /// <returns>Notes on what the format left out or changed.</returns>
    /// <exception cref="ArgumentException">The format is not text.</exception>
    public static IReadOnlyList<string> Write<T>(
        LabeledChain<T> chain, TextWriter writer, ExportFormat format,
        ExportOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(writer);
        ExportedChain<T> exported = Exported(chain, options, cancellationToken);
        ChainWriter.Write(exported, writer, format);
        return exported.Notes;
    }

    /// <summary>Writes a chain to a stream, with its variables, labels and rewards if the format has a place for them.</summary>
    /// <returns>Notes on what the format left out or changed.</returns>
    /// <exception cref="LimitExceededException">NumPy cannot hold so many states, or one of the entries.</exception>
    public static IReadOnlyList<string> Write<T>(
        LabeledChain<T> chain, Stream stream, ExportFormat format,
        ExportOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> => Write(Exported(chain, options, cancellationToken), stream, format);

    /// <summary>
    /// Writes a chain to a file, with its variables, labels and rewards if the format has a place for them.
    /// Beside a .tra file they go into .sta, .lab, .srew and .trew files, and those that an earlier export left are removed.
    /// All appear, or none.
    /// </summary>
    /// <returns>Notes on what the format left out or changed, and on the other files.</returns>
    /// <exception cref="IOException">A file cannot be written.</exception>
    /// <exception cref="LimitExceededException">NumPy cannot hold so many states, or one of the entries.</exception>
    public static IReadOnlyList<string> Write<T>(
        LabeledChain<T> chain, string path, ExportFormat format,
        ExportOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> => Write(Exported(chain, options, cancellationToken), path, format);

    private static List<string> Write<T>(ExportedChain<T> chain, Stream stream, ExportFormat format)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(stream);
        ChainWriter.Write(chain, stream, format);
        return chain.Notes;
    }

    private static List<string> Write<T>(ExportedChain<T> chain, string path, ExportFormat format)
        where T : struct, IScalar<T>
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        FileExport.Write(chain, path, format);
        return chain.Notes;
    }

    private static ExportedChain<T> Exported<T>(
        LabeledChain<T> chain, ExportOptions? options, CancellationToken cancellation)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(chain);
        return new(chain.Chain, chain.Annotations, options, cancellation);
    }

    private static ExportedChain<T> Exported<TState, T>(
        MarkovChain<TState, T> chain, ExportOptions? options, CancellationToken cancellation)
        where TState : notnull
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(chain);
        return new(chain.Relabel(state => Invariant($"{state}")), annotations: null, options, cancellation);
    }
}
