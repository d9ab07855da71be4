using System.Runtime.InteropServices;
using MarkovSolver.Cli;

Warmup.StartFor(args);
using var cancellation = new CancellationTokenSource();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return App.Run(args, Terminal.OfProcess(), cancellation.Token);

// Work stops at its next checkpoint. A step that has none, such as one huge gcd, gets a moment and no more.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    cancellation.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(500);
        OutputFile.AbandonAll();
        Environment.Exit(ExitCode.Interrupted);
    })
    { IsBackground = true }.Start();
}
