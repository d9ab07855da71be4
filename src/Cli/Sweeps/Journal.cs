namespace MarkovSolver.Cli;

/// <summary>
/// The rows of a sweep so far, in FILE.partial: a line that names the sweep, and then CSV, a row to a line. A kill can only cut
/// the last line, which resuming drops. The file is locked while it is open, and removed once FILE is complete.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const string Magic = "# markov sweep, format 1: ";
    private const string Suffix = ".partial";
    private const int BufferSize = 1 << 16;

    /// <summary>How many of a finished file's last rows may be solved again, in search of one that has results.</summary>
    private const int MostProbes = 4;

    private readonly SweepRun run;
    private readonly string path;
    private readonly FileStream stream;
    private readonly string title;
    private readonly string header;

    public Journal(string output, SweepRun run, bool resumes)
    {
        this.run = run;
        path = output + Suffix;
        title = Invariant($"{Magic}{run.Plan.Fingerprint} {run.Shard.Index}/{run.Shard.Count}");
        header = string.Join(',', run.Columns.Select(CsvText.Field));
        bool hasJournal = File.Exists(path);
        if (hasJournal && !resumes)
            throw new UsageException(
                $"'{path}' holds an unfinished sweep. Add --resume to go on with it, or delete it to start again.");

        // With no journal, rows may still stand in FILE itself: from a finished run, or one whose output was redirected.
        long kept = resumes && !hasJournal && File.Exists(output) ? InspectOutput(output) : 0;
        stream = Open(path);
        try
        {
            stream.SetLength(hasJournal ? Inspect(stream, path, [title, header]) : 0);
            stream.Seek(0, SeekOrigin.End);
            if (stream.Length == 0)
                Write(kept > 0 ? [title] : [title, header]);
            if (kept > 0)
                CopyStart(output, kept);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The rows that are already there.</summary>
    public long Done { get; private set; }

    /// <summary>
    /// The columns that an earlier run began with, in the journal or else in the file; null if there are none to read.
    /// </summary>
    public static string[]? StoredColumns(string output)
    {
        try
        {
            bool hasJournal = File.Exists(output + Suffix);
            using var reader = new StreamReader(hasJournal ? output + Suffix : output, Terminal.Utf8);
            if (hasJournal)
                reader.ReadLine();

            // A header with nothing after it may be cut short.
            string? line = reader.ReadLine();
            return line is null || reader.Peek() < 0 ? null : [.. SweepRows.Parse(line).Select(cell => cell.Text)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Opening the journal says what is wrong.
            return null;
        }
    }

    public void Append(IReadOnlyList<Cell[]> rows)
    {
        Write(rows.Select(MarkupRenderer.CsvLine));
        Done += rows.Count;
    }

    /// <summary>The CSV, from its header on.</summary>
    public TextReader Read()
    {
        stream.Position = Terminal.Utf8.GetByteCount(title) + 1;
        return Reader(stream);
    }

    public void Delete()
    {
        stream.Dispose();
        File.Delete(path);
    }

    public void Dispose() => stream.Dispose();

    private static StreamReader Reader(FileStream file) =>
        new(file, Terminal.Utf8, detectEncodingFromByteOrderMarks: false, BufferSize, leaveOpen: true);

    private static UsageException Different(string name) =>
        new($"--resume: '{name}' is from a different sweep. Run that sweep's own command, or choose another --output.");

    private static FileStream Open(string path)
    {
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new UsageException($"'{path}' is in use by a sweep that is still running. Wait for it, or stop it first.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw OutputFile.CannotWrite(path, "--output", fault);
        }
    }

    private void Write(IEnumerable<string> lines) =>
        stream.Write(Terminal.Utf8.GetBytes(string.Concat(lines.Select(line => line + "\n"))));

    private void CopyStart(string file, long length)
    {
        long end = stream.Length + length;
        using FileStream source = File.OpenRead(file);
        source.CopyToAsync(stream, run.Cancellation).GetAwaiter().GetResult();
        stream.SetLength(end);
    }

    /// <summary>
    /// Only a shard has its fingerprint in FILE. Of any other sweep a row is solved again, to show that it is the same.
    /// </summary>
    private long InspectOutput(string output)
    {
        using FileStream file = File.OpenRead(output);
        var last = new Queue<string>();
        long length = Inspect(file, output, [header], line =>
        {
            last.Enqueue(line);
            if (last.Count > MostProbes)
                last.Dequeue();
        });
        foreach ((int back, string line) in last.Reverse().Index())
        {
            if (run.Recognizes(Done - 1 - back, SweepRows.Parse(line)) is { } isSame)
                return isSame ? length : throw Different(output);
        }

        return length;
    }

    /// <summary>
    /// Counts the whole rows, and checks that each is the point it should be. Returns their length with the opening's;
    /// 0 if there is no row, so that the opening is written anew.
    /// </summary>
    private long Inspect(FileStream file, string name, string[] opening, Action<string>? onRow = null)
    {
        using StreamReader reader = Reader(file);
        long fileLength = file.Length;
        long length = 0;
        for (long row = -opening.Length; reader.ReadLine() is { } line; row++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            long end = length + Terminal.Utf8.GetByteCount(line) + 1;
            if (end > fileLength || line.Contains('\0', StringComparison.Ordinal))
                break;

            // A header with no row under it binds nothing.
            if (row == -1 && end == fileLength && opening.Length > 1)
                break;
            if (row < 0 ? line != opening[row + opening.Length] : !run.IsRowOf(row, line))
                throw Different(name);
            length = end;
            if (row < 0)
                continue;
            Done = row + 1;
            onRow?.Invoke(line);
        }

        return Done > 0 ? length : 0;
    }
}
