namespace MarkovSolver.Chains;

/// <summary>How time passes in a chain.</summary>
public enum ChainKind
{
    /// <summary>Continuous time: the entries are rates.</summary>
    Ctmc,

    /// <summary>Discrete time: the entries are probabilities.</summary>
    Dtmc,
}
