namespace MarkovSolver.Chains;

/// <summary>The stationary distribution of a chain whose rates are known in a fine scalar.</summary>
internal static class FineStationary
{
    /// <summary>Up to so many states, the fine scalar costs little.</summary>
    private const int SmallChain = 150;

    /// <summary>What iteration must prove, should it be chosen.</summary>
    private const double Tolerance = 1e-14;

    /// <param name="matrix">The chain.</param>
    /// <param name="work">
    /// The options. If only doubles are wanted, a large chain is solved in those, with the certificate.
    /// </param>
    public static Solution<T> Solve<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (!work.Options.IsForDoubles || matrix.StateCount <= SmallChain)
            return StationarySolver.Solve(matrix, work);

        var strict = new Work(work.Options with { Tolerance = Math.Min(work.Options.Tolerance, Tolerance) }, work.Cancellation);
        Solution<WideDouble> rough = StationarySolver.Solve(Rounded(matrix, work), strict);
        WideDouble bound = rough.Provenance.RelativeBound<WideDouble>();
        Provenance provenance = new(rough.Provenance.Method, rough.Provenance.Reason, Roundoff.FromBound<T>(bound));
        return new(Array.ConvertAll(rough.Values, Rough.Convert<WideDouble, T>), provenance);
    }

    /// <summary>The rates in doubles, with what that takes from them.</summary>
    private static SparseMatrix<WideDouble> Rounded<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        int count = matrix.Pattern.EntryCount;
        WideDouble[] values = LargeArray.Uninitialized<WideDouble>(count);
        var shares = new LowParts.Collector(count, work);
        for (int entry = 0; entry < count; entry++)
        {
            work.Tick<T>(entry);
            values[entry] = matrix.Values[entry].ToWideDouble();
            T excess = matrix.Values[entry] - Rough.Convert<WideDouble, T>(values[entry]);
            shares.Set(entry, (excess.ToWideDouble() / values[entry]).ToDouble());
        }

        double inherited = Roundoff.FromBound<WideDouble>(Roundoff.ToBound<T>(matrix.EntryRoundings + 2));
        LowParts lowParts = shares.Finish(inherited);
        return new SparseMatrix<WideDouble>(matrix.Pattern, values, null, matrix.Largest.ToWideDouble(), inherited + 1)
            .WithLowParts(_ => lowParts);
    }
}
