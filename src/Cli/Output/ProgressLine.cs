using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>
/// One line on standard error that shows the latest stage. It appears only once the work has taken a moment, and leaves nothing
/// behind.
/// </summary>
internal sealed class ProgressLine : IProgress<SolverProgress>, IDisposable
{
    private const int Period = 200;

    private readonly Terminal terminal;
    private readonly Timer timer;
    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private SolverProgress? latest;
    private int shown;

    public ProgressLine(Terminal terminal)
    {
        this.terminal = terminal;
        timer = new(_ => Draw(), null, 2 * Period, Period);
    }

    public void Report(SolverProgress value)
    {
        lock (gate)
            latest = value;
    }

    /// <summary>Wipes the line until the next report, so that other text can be written.</summary>
    public void Clear()
    {
        lock (gate)
        {
            latest = null;
            if (shown > 0)
                Write("");
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        Clear();
    }

    private void Draw()
    {
        lock (gate)
        {
            if (latest is not (string stage, var fraction))
                return;
            string share = fraction is { } done ? Invariant($": {Math.Floor(100 * done)}%") : "";
            string text = Invariant($"{stage}{share} ({Stopwatch.GetElapsedTime(started).TotalSeconds:0} s)");
            Write(text[..Math.Min(text.Length, (terminal.Width ?? 80) - 1)]);
        }
    }

    private void Write(string text)
    {
        terminal.Error.Write($"\r{text.PadRight(shown)}\r");
        terminal.Error.Flush();
        shown = text.Length;
    }
}
