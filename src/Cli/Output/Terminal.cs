using System.Text;
using Microsoft.Win32.SafeHandles;

namespace MarkovSolver.Cli;

/// <summary>The standard streams, and what is known about the screen behind them.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<Stream> OpenInput)
{
    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>The columns of the screen; null if standard output is not one.</summary>
    public int? Width { get; init; }

    public bool UsesColor { get; init; }

    public bool IsErrorInteractive { get; init; }

    public static Terminal OfProcess()
    {
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.OutputEncoding = Utf8;
        return new(Writer(OpenOutput()), Writer(Console.OpenStandardError()), Console.OpenStandardInput)
        {
            Width = Console.IsOutputRedirected ? null : Console.WindowWidth is > 0 and int width ? width : 80,
            UsesColor = !Console.IsOutputRedirected && !isDumb
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            IsErrorInteractive = !Console.IsErrorRedirected && !isDumb,
        };
    }

    public static StreamWriter Writer(Stream stream) => new(stream, Utf8, 1 << 16) { NewLine = "\n" };

    public static bool IsClosedPipe(IOException fault) => !OperatingSystem.IsWindows() && fault.HResult == 32;

    /// <summary>Users' text with the control characters that could drive a terminal replaced.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter)) : text;

    /// <summary>The console's own stream hides a closed pipe, and would let a long listing run on with no reader.</summary>
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? Console.OpenStandardOutput() : stream;
    }
}
