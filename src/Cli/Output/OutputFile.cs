using System.Collections.Concurrent;

namespace MarkovSolver.Cli;

/// <summary>
/// A file that is written whole or not at all: beside its place, and moved there when it is complete. That it can be written
/// is tried before the work starts, so that an hour's result is not lost to a misspelt folder.
/// A device or a pipe is written directly.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

    private readonly string target;
    private readonly string? temporary;
    private FileStream? stream;

    public OutputFile(string path, string option)
    {
        try
        {
            target = Path.GetFullPath(path);
            if (Directory.Exists(target))
                throw new UsageException($"{option}: '{path}' is a folder. Give a file's name.");

            // Opening what is there tells whether it may be written, and whether it is an ordinary file.
            if (File.Exists(target))
            {
                stream = new(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
                if (!stream.CanSeek || IsDevice(target))
                    return;
                stream.Dispose();
                stream = null;
                target = File.ResolveLinkTarget(target, returnFinalTarget: true)?.FullName ?? target;
            }

            temporary = Path.Join(Path.GetDirectoryName(target), $".markov-{Guid.NewGuid():N}.tmp");
            File.Create(temporary, 1, System.IO.FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotWrite(path, option, fault);
        }
    }

    public bool IsOrdinary => temporary is not null;

    /// <summary>The temporary file appears only now, so a kill during the work leaves nothing behind.</summary>
    public TextWriter Writer => field ??= OpenWriter();

    public static UsageException CannotWrite(string path, string option, Exception fault)
    {
        string cause = fault switch
        {
            DirectoryNotFoundException => "its folder does not exist. Create the folder, or choose another.",
            UnauthorizedAccessException => "permission is denied. Choose a file in a folder that you can write to.",
            _ => fault.Message.Split(" : '")[0].TrimEnd('.') + ". Choose another place.",
        };
        return new($"{option}: '{path}' cannot be written: {cause}");
    }

    /// <summary>For a process that is about to be ended from outside its main thread.</summary>
    public static void AbandonAll()
    {
        foreach (string path in Unfinished.Keys.Where(File.Exists))
            File.Delete(path);
    }

    public void Commit()
    {
        Writer.Flush();
        stream!.Flush(flushToDisk: temporary is not null);
        stream.Dispose();
        if (temporary is not null)
            File.Move(temporary, target, overwrite: true);
    }

    public void Dispose()
    {
        stream?.Dispose();
        if (temporary is not null && Unfinished.TryRemove(temporary, out _))
            File.Delete(temporary);
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private StreamWriter OpenWriter()
    {
        stream ??= CreateTemporary();
        return Terminal.Writer(stream);
    }

    private FileStream CreateTemporary()
    {
        Unfinished[temporary!] = true;
        var created = new FileStream(temporary!, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        if (File.Exists(target) && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(created.SafeFileHandle, File.GetUnixFileMode(target));
        return created;
    }
}
