using System.CommandLine;
using System.CommandLine.Help;

namespace MarkovSolver.Cli;

/// <summary>Parses the command line, runs the command, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation, CheckRunner? checks = null)
    {
        using var context = new Context(terminal, cancellation);
        try
        {
            context.FindQueue(arguments);
            string Spelt(string argument) => argument == context.Queue?.Typed ? context.Queue.Value.Model.Name : argument;
            ParseResult parsed = Root(context, checks).Parse(
                arguments.Length == 0 ? ["--help"] : [.. arguments.Select(Spelt)],
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
                throw ParseErrors.Explain(parsed);
            int code = parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
            terminal.Out.Flush();
            return code;
        }
        catch (IOException fault) when (Terminal.IsClosedPipe(fault))
        {
            // Whoever was reading has all they wanted.
            return ExitCode.Done;
        }
        catch (Exception fault) when (Describe(fault) is (int code, string message))
        {
            context.Say(message);
            return code;
        }
    }

    public static RootCommand Root(Context context, CheckRunner? checks = null)
    {
        var root = new RootCommand(
            "Solves Markov chains and queues, with every probability right in its leading digits and a bound that proves it.")
        {
            new SolveCommand(context).Command,
            new Table1Command(context).Command,
            new CompareCommand(context).Command,
            new VerifyCommand(context, checks).Command,
            new SweepCommand(context).Command,
            new MergeCommand(context).Command,
            new OptimizeCommand(context).Command,
            new FiguresCommand(context).Command,
            new ClassifyCommand(context).Command,
            new PassageCommand(context).Command,
            new TransientCommand(context).Command,
            new SensitivityCommand(context).Command,
            new CheckCommand(context).Command,
            new ExportCommand(context).Command,
        };
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples(context.Help, context.Terminal.Width);
        context.Help[root] = () => HelpWithExamples.Examples(
            "solve M/D/10 --rho 0.8",
            $"solve {BuiltInModels.All[0].Name} {BuiltInModels.All[0].Example}",
            "compare M/E2/4 --rho 0.5:0.1:0.9 --measure meanWait --approximation all",
            "solve chain.csv",
            "table1");
        return root;
    }

    private static bool NamesNoCure(string message) =>
        message.Contains("memory limit", StringComparison.Ordinal)
            && !message.Contains(nameof(SolverOptions.MaxMemory), StringComparison.Ordinal);

    private static (int Code, string Message)? Describe(Exception fault) => fault switch
    {
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
        AccuracyException => (ExitCode.Failed, "error: " + fault.Message),
        ModelParameterException parameter => (ExitCode.BadInput, "error: " + parameter.MessageWith(name => "--" + name)),
        IrrationalResultException => (ExitCode.BadInput, $"error: {fault.Message} Use --digits N instead of --exact."),
        LimitExceededException when NamesNoCure(fault.Message) =>
            (ExitCode.BadInput, $"error: {fault.Message} --max-memory sets the limit."),
        UsageException or MarkovException or IOException or UnauthorizedAccessException =>
            (ExitCode.BadInput, "error: " + fault.Message),
        OutOfMemoryException => (
            ExitCode.BadInput,
            "error: The memory ran out. Use a smaller chain, or give --max-memory so that a method that fits is chosen."),

        // A fault of the tool itself. With MARKOV_TRACE set it goes on to the runtime, which prints where it happened.
        _ when Environment.GetEnvironmentVariable("MARKOV_TRACE") is null =>
            (ExitCode.Fault, $"error: An internal fault, which is worth reporting: {fault.GetType().Name}: {fault.Message} "
                + "Set MARKOV_TRACE=1 to see where it happens."),
        _ => null,
    };
}
