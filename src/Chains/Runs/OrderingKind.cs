namespace MarkovSolver.Chains;

/// <summary>An order in which to eliminate the states.</summary>
internal enum OrderingKind
{
    Natural,
    Band,
    NestedDissection,
    MinimumDegree,
}
