namespace MarkovSolver.Models;

/// <summary>A law that knows its mean excess among the late even where their share is too small for any scalar.</summary>
internal interface IFarTail<T> where T : struct, IScalar<T>
{
    /// <summary>E[X − t | X &gt; t], for a time at which the law gives <see cref="Vanishing.Point"/>.</summary>
    Estimate<T> MeanExcessIfLate(Rational time);
}
