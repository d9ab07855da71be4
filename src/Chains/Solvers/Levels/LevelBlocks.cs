namespace MarkovSolver.Chains;

/// <summary>The exact rates of a quasi-birth–death chain: within, from and to level 0, and then those that repeat.</summary>
internal sealed record LevelBlocks(
    int BoundaryCount,
    int PhaseCount,
    Transition<Rational>[] Boundary,
    Transition<Rational>[] BoundaryUp,
    Transition<Rational>[] BoundaryDown,
    Transition<Rational>[] Up,
    Transition<Rational>[] Local,
    Transition<Rational>[] Down);
