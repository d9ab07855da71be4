using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>What the sizes of the fronts add up to.</summary>
/// <param name="Largest">The order of the largest front.</param>
/// <param name="Seconds">The cost model's time for all fronts.</param>
/// <param name="LowerSlots">The numbers stored for the lower factor.</param>
/// <param name="UpperSlots">Those that the upper factor adds.</param>
/// <param name="PeakSlots">The most numbers held at once in fronts that are being worked on or await their parent.</param>
/// <param name="BoundaryTotal">The sum of the boundary sizes.</param>
internal readonly record struct FrontShapes(
    int Largest, double Seconds, double LowerSlots, double UpperSlots, double PeakSlots, double BoundaryTotal)
{
    /// <summary>Threads work on different subtrees at once, which holds more fronts than one pass in postorder does.</summary>
    private const double Concurrency = 1.5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FrontShapes Of(int[] first, int[] parent, int[] boundarySize)
    {
        int largest = 1;
        double seconds = 0;
        double lowerSlots = 0;
        double upperSlots = 0;
        double boundaryTotal = 0;
        double held = 0;
        double peak = 0;
        double[] heldForChildren = new double[parent.Length];
        for (int front = 0; front < parent.Length; front++)
        {
            int pivots = first[front + 1] - first[front];
            int size = pivots + boundarySize[front];
            largest = Math.Max(largest, size);
            seconds += CostModel.Front(pivots, boundarySize[front]);
            lowerSlots += (double)size * pivots;
            upperSlots += (double)boundarySize[front] * pivots;
            boundaryTotal += boundarySize[front];

            // A root front stays where it is, as its own factor. Any other is held until its parent is done.
            if (parent[front] >= 0)
            {
                double slots = (double)size * size;
                held += slots;
                heldForChildren[parent[front]] += slots;
            }

            peak = Math.Max(peak, held);
            held -= heldForChildren[front];
        }

        return new(largest, seconds, lowerSlots, upperSlots, peak * Concurrency, boundaryTotal);
    }
}
