namespace MarkovSolver.Chains;

/// <summary>The separator of all points at one level of one axis. The default is no cut.</summary>
/// <param name="Axis">The landmark that distances are measured from.</param>
/// <param name="Level">The distance of the separator's points.</param>
/// <param name="Size">How many points the separator has.</param>
/// <param name="Below">How many points are nearer to the landmark.</param>
internal readonly record struct Cut(int Axis, int Level, int Size, int Below)
{
    public bool Exists => Below > 0;
}
