using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>What the sizes of the fronts add up to.</summary>
/// <param name="Largest">The order of the largest front.</param>
/// <param name="Seconds">The cost model's time for all fronts.</param>
/// <param name="LowerSlots">The numbers stored for the lower factor.</param>
/// <param name="PeakSlots">The most numbers held at once in fronts that are being worked on or await their parent.</param>
/// <param name="BoundaryTotal">The sum of the boundary sizes.</param>
internal readonly record struct FrontShapes(int Largest, double Seconds, double LowerSlots, double PeakSlots, double BoundaryTotal)
{
    /// <summary>Threads work on different subtrees at once, which holds more fronts than one pass in postorder does.</summary>
    private const double Concurrency = 1.5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FrontShapes Of(int[] first, int[] parent, int[] boundarySize)
    {
        (int largest, double seconds, double lower, double held, double peak, double boundaries) = (1, 0, 0, 0, 0, 0);
        double[] heldForChildren = new double[parent.Length];
        for (int front = 0; front < parent.Length; front++)
        {
            int pivots = first[front + 1] - first[front], size = pivots + boundarySize[front];
            double slots = (double)size * size;
            largest = Math.Max(largest, size);
            seconds += CostModel.Front(pivots, boundarySize[front]);
            boundaries += boundarySize[front];

            // A root front stays where it is, as its own factor.
            lower += (double)size * pivots;
            held += parent[front] < 0 ? 0 : slots;
            peak = Math.Max(peak, held);
            held -= heldForChildren[front];
            if (parent[front] >= 0)
                heldForChildren[parent[front]] += slots;
        }

        return new(largest, seconds, lower, peak * Concurrency, boundaries);
    }
}
