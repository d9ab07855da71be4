namespace MarkovSolver.Chains;

/// <summary>The methods as messages, options and JSON spell them.</summary>
public static class SolverMethodNames
{
    /// <summary>The name in lower case, such as <c>birth-death</c>.</summary>
    public static string Name(this SolverMethod method) => method switch
    {
        SolverMethod.Auto => "auto",
        SolverMethod.BirthDeath => "birth-death",
        SolverMethod.SkipFree => "skip-free",
        SolverMethod.Banded => "banded",
        SolverMethod.Dense => "dense",
        SolverMethod.Sparse => "sparse",
        SolverMethod.Lu => "lu",
        SolverMethod.PAdic => "p-adic",
        SolverMethod.Iterative => "iterative",
        SolverMethod.Uniformization => "uniformization",
        SolverMethod.Squaring => "squaring",
        SolverMethod.Resolvent => "resolvent",
        SolverMethod.MatrixGeometric => "matrix-geometric",
        SolverMethod.WienerHopf => "wiener-hopf",
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };
}
