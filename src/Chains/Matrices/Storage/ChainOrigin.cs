using System.Collections.Concurrent;

namespace MarkovSolver.Chains;

/// <summary>
/// The exact input that a chain was built from, such as a file or a model, so that its matrix can be had in any other scalar.
/// Safe for several threads.
/// </summary>
internal abstract class ChainOrigin
{
    /// <summary>Reading an entry again and converting it.</summary>
    public const double SecondsPerEntry = 2e-6;

    private const double MostEntriesRebuilt = 5e7;

    private readonly ConcurrentDictionary<Type, object> built = [];

    /// <summary>Whether each rate of a line is the decimal that its double prints as.</summary>
    public virtual bool IsPrintedLine => false;

    /// <summary>The matrix that has this pattern, in another scalar.</summary>
    /// <exception cref="NotRefinableException">It costs too much, or the input is gone or has changed.</exception>
    public SparseMatrix<T> In<T>(SparsePattern pattern, Work work) where T : struct, IScalar<T>
    {
        double size = (double)pattern.EntryCount + pattern.StateCount;
        work.Spend(size * (SecondsPerEntry + (20 * Scalar.Seconds<T>())));
        work.CheckMemory(3 * size * Scalar.Bytes<T>(), "The chain in more digits");
        if (Scalar.IsExact<T>())
            work.Spend(FractionSeconds(pattern, bits: pattern.StateCount));
        var matrix = (SparseMatrix<T>)built.GetOrAdd(typeof(T), _ => Build<T>(work).ToSparse(work));
        if (!matrix.Pattern.SameAs(pattern))
            throw new NotRefinableException();

        if (matrix is SparseMatrix<Rational> exact)
            work.Spend(FractionSeconds(pattern, Enumerable.Range(0, pattern.StateCount).Sum(state => RowBits(exact, state))));
        return matrix;
    }

    /// <summary>
    /// What rounding took from the entries of the matrix in doubles; null if that cannot be had at a fair cost.
    /// </summary>
    public virtual LowParts? LowParts(SparseMatrix<WideDouble> matrix, Work work)
    {
        double size = (double)matrix.Pattern.EntryCount + matrix.StateCount;
        if (size > MostEntriesRebuilt || 3 * size * Scalar.Bytes<Quad>() > work.MemoryLimit)
            return null;
        try
        {
            var quiet = new Work(work.Options with { OnNote = null }, work.Cancellation);
            SparseMatrix<Quad> precise = Build<Quad>(quiet).ToSparse(quiet);
            return precise.Pattern.SameAs(matrix.Pattern) ? Chains.LowParts.Between(matrix, precise, work) : null;
        }
        catch (Exception fault) when (fault is NotRefinableException or MarkovException)
        {
            return null;
        }
    }

    /// <summary>Builds the chain again, with its states in the same order.</summary>
    protected abstract TransitionMatrix<T> Build<T>(Work work) where T : struct, IScalar<T>;

    /// <summary>No fraction in a solution is much longer than all the rows together, and each row has a bit at least.</summary>
    private static double FractionSeconds(SparsePattern pattern, double bits) =>
        ExactWork.Seconds(4.0 * pattern.StateCount, bits);

    private static double RowBits(SparseMatrix<Rational> matrix, int state)
    {
        double most = ExactWork.Bits(matrix.ExitRate(state));
        foreach (Rational value in matrix.RowValues(state))
            most = Math.Max(most, ExactWork.Bits(value));
        return most + 1;
    }
}
