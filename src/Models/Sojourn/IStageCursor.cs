namespace MarkovSolver.Models;

/// <summary>Walks through the law of a count N: P(N = 0), P(N = 1), …</summary>
internal interface IStageCursor<T> where T : struct, IScalar<T>
{
    /// <summary>Bounds the error of the probabilities given so far.</summary>
    double Roundings { get; }

    /// <summary>The largest possible count; <see cref="long.MaxValue"/> if there is none.</summary>
    long Largest { get; }

    /// <summary>Whether the latest count was the largest possible.</summary>
    bool IsAtEnd { get; }

    T Next();

    /// <summary>For the latest n: P(N &gt; n) and E[max(N − n, 0)].</summary>
    (Estimate<T> Mass, Estimate<T> Excess) Rest();
}
