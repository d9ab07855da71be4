namespace MarkovSolver.Cli;

/// <summary>What every call into the libraries is given.</summary>
internal sealed record WorkOrder(SolverOptions Options, CancellationToken Cancellation);
