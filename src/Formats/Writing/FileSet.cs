namespace MarkovSolver.Formats;

/// <summary>
/// Files that appear together or not at all. Each is written beside its place, and moved there once all are complete.
/// </summary>
internal sealed class FileSet : IDisposable
{
    private readonly List<(string Target, string Temporary)> staged = [];
    private readonly Lock gate = new();
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration registration;

    /// <summary>
    /// Cancelling removes what was written at once, as the process may be ended before the writer comes to a checkpoint.
    /// </summary>
    public FileSet(CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        registration = cancellation.Register(Discard);
    }

    /// <summary>A device or a pipe is written at once, as nothing can be moved into its place.</summary>
    public void Add(string path, Action<Stream> write)
    {
        string target = Path.GetFullPath(path);
        if (Directory.Exists(target))
            throw new IOException($"'{path}' is a folder.");
        bool exists = File.Exists(target);
        if (exists)
        {
            using var present =
                new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (!present.CanSeek || IsDevice(target))
            {
                write(present);
                return;
            }

            target = File.ResolveLinkTarget(target, returnFinalTarget: true)?.FullName ?? target;
        }

        string temporary = Path.Join(Path.GetDirectoryName(target), $".markov-{Guid.NewGuid():N}.tmp");
        using FileStream stream = Stage(target, temporary);
        if (exists && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    public void Commit()
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            MoveAll();
        }
    }

    public void Dispose()
    {
        registration.Dispose();
        Discard();
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static string Backup(string temporary) => temporary + ".old";

    private static void Restore((string Target, string Temporary) file)
    {
        if (File.Exists(Backup(file.Temporary)))
            File.Move(Backup(file.Temporary), file.Target, overwrite: true);
        else
            File.Delete(file.Target);
    }

    private FileStream Stage(string target, string temporary)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            var stream =
                new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
            staged.Add((target, temporary));
            return stream;
        }
    }

    /// <summary>If a move fails, the files that were replaced before it come back.</summary>
    private void MoveAll()
    {
        int moved = 0;
        try
        {
            for (; moved < staged.Count; moved++)
            {
                (string target, string temporary) = staged[moved];
                if (moved < staged.Count - 1 && File.Exists(target))
                    File.Replace(temporary, target, Backup(temporary));
                else
                    File.Move(temporary, target, overwrite: true);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            staged[..moved].ForEach(Restore);
            throw;
        }
    }

    private void Discard()
    {
        lock (gate)
        {
            foreach ((_, string temporary) in staged)
            {
                File.Delete(temporary);
                File.Delete(Backup(temporary));
            }

            staged.Clear();
        }
    }
}
