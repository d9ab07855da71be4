namespace MarkovSolver.Chains;

/// <summary>The embedded chain: where each jump leads, without the time between jumps.</summary>
internal sealed class JumpChain(ChainOrigin origin, SparsePattern pattern) : ChainOrigin
{
    /// <summary>A state that is never left stays put.</summary>
    public static SparseMatrix<T> Of<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        work.CheckMemory((double)matrix.Pattern.EntryCount * (sizeof(int) + Scalar.Bytes<T>()), "The embedded chain");
        var builder = new SparseMatrixBuilder<T>(matrix.EntryRoundings + matrix.RowRoundings, matrix.Pattern.EntryCount + 1);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            work.Step("Building the embedded chain", state, matrix.StateCount);
            T exit = matrix.ExitRate(state);
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
                builder.Add(matrix.Pattern.Columns[entry], matrix.Values[entry] / exit);
            if (exit.IsZero)
                builder.Add(state, T.One);
            builder.EndRow();
        }

        return builder.Build();
    }

    protected override TransitionMatrix<T> Build<T>(Work work) => Of(origin.In<T>(pattern, work), work);
}
