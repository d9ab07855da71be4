namespace MarkovSolver.Native;

/// <summary>Runs a request in the scalar that it asks for, and turns every failure into a reply.</summary>
internal static class Dispatcher
{
    public static Reply Answer(byte[] text, Func<ChainMatrix>? matrix, CancellationToken cancellation)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            var request = new Request(document.RootElement, matrix?.Invoke(), cancellation);
            var task = new Answering(request);
            if (request.Digits is not { } digits)
                return request.IsExact ? task.Run<Rational>() : task.Run<WideDouble>();
            return request.IsExact
                ? throw new ArgumentException("exact and digits exclude each other. Give one of them.")
                : PrecisionLadder.Reach(digits, task, reply => reply.ComputedErrorBound);
        }
#pragma warning disable CA1031 // An exception that crossed the C interface would end the caller's process.
        catch (Exception fault)
#pragma warning restore CA1031
        {
            return Reply.Of(
                KindOf(fault), fault is ModelParameterException named ? named.MessageWith(Request.Keyword) : fault.Message);
        }
    }

    private static string KindOf(Exception fault) => fault switch
    {
        OperationCanceledException => "Cancelled",
        InvalidChainException => "InvalidChain",
        ChainFormatException => "ChainFormat",
        ModelParameterException or KeyNotFoundException => "ModelParameter",
        LimitExceededException or OutOfMemoryException => "LimitExceeded",
        AccuracyException => "Accuracy",
        IrrationalResultException => "IrrationalResult",
        FileNotFoundException or DirectoryNotFoundException => "FileNotFound",
        IOException or UnauthorizedAccessException => "File",
        ArgumentException or FormatException or JsonException => "Argument",
        _ => "Internal",
    };

    private sealed class Answering(Request request) : IScalarComputation<Reply>
    {
        public Reply Run<T>() where T : struct, IScalar<T>
        {
            var reply = new Reply(request.IsExact, request.Digits);
            Action answer = request.Text("ask") switch
            {
                "stationary" => () => new ChainQuestions<T>(request, reply).Stationary(),
                "passage" => () => new ChainQuestions<T>(request, reply).Passage(),
                "transient" => () => new ChainQuestions<T>(request, reply).Transient(),
                "classify" => () => new ChainQuestions<T>(request, reply).Classify(),
                "check" => () => new ChainQuestions<T>(request, reply).Check(),
                "solve" => () => new ModelQuestions(request, reply).Solve<T>(),
                "sweep" => () => new ModelQuestions(request, reply).Sweep<T>(),
                "optimize" => () => new ModelQuestions(request, reply).Optimize(),
                "compare" => () => new ComparisonQuestions<T>(request, reply).Compare(),
                var other => throw new ArgumentException($"There is no question '{other}'."),
            };
            answer();
            reply.Texts("notes", request.Notes);
            return reply;
        }
    }
}
