using System.Runtime.InteropServices;

namespace MarkovSolver.Cli;

/// <summary>Runs the tool as the whole of a process: on its standard streams, and stopped by its signals.</summary>
internal static class Launcher
{
    public static int Run(string[] arguments)
    {
        Warmup.StartFor(arguments);
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Stop(signal, cancellation));
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Stop(signal, cancellation));
        return App.Run(arguments, Terminal.OfProcess(), cancellation.Token);
    }

    /// <summary>
    /// Work stops at its next checkpoint. A step that has none, such as one huge gcd, gets a moment and no more.
    /// </summary>
    private static void Stop(PosixSignalContext signal, CancellationTokenSource cancellation)
    {
        static void Leave()
        {
            Thread.Sleep(500);
            OutputFile.AbandonAll();
            Environment.Exit(ExitCode.Interrupted);
        }

        signal.Cancel = true;
        cancellation.Cancel();
        new Thread(Leave) { IsBackground = true }.Start();
    }
}
