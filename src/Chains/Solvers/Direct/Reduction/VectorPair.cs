using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Two non-negative vectors, which stand for their difference.</summary>
/// <param name="length">That of each.</param>
/// <param name="places">Where each state's entry stands; null if at its own number.</param>
internal sealed class VectorPair(int length, int[]? places = null)
{
    public WideDouble[] Gains { get; } = LargeArray.Zeroed<WideDouble>(length);

    public WideDouble[] Losses { get; } = LargeArray.Zeroed<WideDouble>(length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int state) => places is null ? state : places[state];
}
