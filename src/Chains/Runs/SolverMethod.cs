namespace MarkovSolver.Chains;

/// <summary>A way to solve a chain.</summary>
public enum SolverMethod
{
    /// <summary>Let the chain's structure and the predicted cost decide.</summary>
    Auto,

    /// <summary>A product of ratios, for states that form a line.</summary>
    BirthDeath,

    /// <summary>Flow balance across each cut, for a chain that moves by single steps in one direction.</summary>
    SkipFree,

    /// <summary>State reduction along a band, after reordering.</summary>
    Banded,

    /// <summary>Blocked state reduction of the full matrix.</summary>
    Dense,

    /// <summary>Multifrontal state reduction in a fill-reducing order.</summary>
    Sparse,

    /// <summary>
    /// Math.NET's dense LU, as an independent check. It subtracts, so it loses small probabilities;
    /// its bound is measured against state reduction.
    /// </summary>
    Lu,

    /// <summary>Exact fractions by p-adic lifting of a sparse factorisation modulo a prime.</summary>
    PAdic,

    /// <summary>
    /// Accelerated Gauss–Seidel, for chains whose factors would be too large. Its bound is proved afterwards, and may
    /// be only absolute.
    /// </summary>
    Iterative,

    /// <summary>For questions about a finite time: powers of the jump matrix, with Poisson weights in continuous time.</summary>
    Uniformization,

    /// <summary>
    /// For questions about a finite time: repeated squaring of a short step, for small chains at long horizons.
    /// </summary>
    Squaring,

    /// <summary>
    /// For questions about a finite time: steps made of solves by state reduction, whose cost does not grow with the horizon.
    /// </summary>
    Resolvent,

    /// <summary>Is only reported: Neuts's matrix R for levels that repeat, by cyclic reduction.</summary>
    MatrixGeometric,

    /// <summary>Is only reported: the Wiener–Hopf factors of a random walk, for a queue with fixed service times.</summary>
    WienerHopf,
}
