namespace MarkovSolver.Chains;

/// <summary>A computation that can run in any scalar, so that it can be repeated in more bits.</summary>
/// <typeparam name="TResult">What it gives, whatever the scalar.</typeparam>
public interface IScalarComputation<out TResult>
{
    /// <summary>Does the whole computation, from its exact input, in this scalar.</summary>
    TResult Run<T>() where T : struct, IScalar<T>;
}
