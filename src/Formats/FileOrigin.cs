namespace MarkovSolver.Formats;

/// <summary>Reads a file's matrix again in another scalar, with no notes and no reports.</summary>
internal sealed class FileOrigin(KeptInput input, string name, ReadOptions options) : ChainOrigin
{
    /// <summary>For whatever the file holds besides the chain's entries.</summary>
    private const double SecondsPerByte = 1e-8;

    protected override TransitionMatrix<T> Build<T>(Work work)
    {
        work.Spend(input.Length * SecondsPerByte);
        SolverOptions silent = work.Options with { OnNote = null, Progress = null };
        try
        {
            using Stream stream = input.Open() ?? throw new NotRefinableException();
            var again = new Work(silent, work.Cancellation);
            return ChainReader.Read<T>(
                stream, name, Extent.Matrix, options with { Solver = silent }, again).Chain.Matrix;
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or InvalidDataException or ChainFormatException)
        {
            throw new NotRefinableException();
        }
    }
}
