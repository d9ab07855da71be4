namespace MarkovSolver.Chains;

/// <summary>Rounds what was worked out in pairs of doubles to doubles, with its bound.</summary>
internal static class Pairs
{
    /// <summary>A count of a pair's roundings as a count of a double's, with the one that rounds it.</summary>
    public static double Roundings(double ofPairs) =>
        1 + (ofPairs * (WidePair.UnitRoundoff / WideDouble.UnitRoundoff).ToDouble());

    public static Estimate<WideDouble> Round(Estimate<WidePair> precise) =>
        new(precise.Value.ToWideDouble(), Roundings(precise.Roundings));

    /// <summary>The other way, which is exact and gains nothing.</summary>
    public static Estimate<WidePair> Widen(Estimate<WideDouble> rough) => new(
        WidePair.Of(rough.Value),
        rough.Roundings * (WideDouble.UnitRoundoff / WidePair.UnitRoundoff).ToDouble() * (1 + 1e-6));
}
