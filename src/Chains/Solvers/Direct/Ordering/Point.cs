using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A vertex with its distances from the landmarks, in 16 bytes.</summary>
internal struct Point
{
    public const int MaxAxes = 6;

    public int Vertex;
    public Coordinates Distances;
}

/// <summary>A distance for each landmark. Capping one at 65,535 keeps it a valid coordinate.</summary>
[InlineArray(Point.MaxAxes)]
internal struct Coordinates
{
    private ushort first;
}

/// <summary>Bounds on the coordinates of a set of points.</summary>
internal struct Box
{
    public Coordinates Low;
    public Coordinates High;
}
