namespace MarkovSolver.Chains;

/// <summary>Assembles and eliminates fronts on one thread.</summary>
internal interface IFronts
{
    /// <summary>Stores a front's pivots, factors and update, and releases its children's updates, which must be there.</summary>
    void Process(int front);
}
