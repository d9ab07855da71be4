namespace MarkovSolver.Verification;

/// <summary>The scenarios of Figures 2 to 5 in Hübl and Altendorfer, with μ = 1 and k = 12. The paper simulates them.</summary>
internal static class Scenarios
{
    public const int Threshold = 12;

    /// <summary>The figure's number, its arrival rate, and its curves.</summary>
    public static (int Figure, Rational Lambda, (string Name, Hysteresis Queue)[] Curves)[] Figures =>
    [
        (2, 0.9, BySpread(0.9)),
        (3, 0.8, BySpread(0.8)),
        (4, 0.8, ByGap(0.8)),
        (5, 0.9, ByGap(0.9)),
    ];

    public static Rational[] Spreads => [0, 0.05, 0.1, 0.15];

    /// <summary>The probabilities of 0, 1, … jobs, at either speed.</summary>
    public static Estimate<WideDouble>[] JobsInSystem(Hysteresis queue, int count)
    {
        ModelSolution<WideDouble> solution = queue.Solve();
        var probabilities = new Estimate<WideDouble>[count];
        for (long index = 0; queue.StateAt(index).Jobs < count; index++)
            probabilities[queue.StateAt(index).Jobs] += solution.ProbabilityAt(index);
        return probabilities;
    }

    private static (string, Hysteresis)[] BySpread(Rational lambda) =>
    [
        .. from d in Spreads
           select ($"d = {d.ToShortString()}", new Hysteresis(lambda, 1 - d, 1 + d, Threshold, Threshold)),
    ];

    private static (string, Hysteresis)[] ByGap(Rational lambda) =>
    [
        .. from i in Enumerable.Range(0, 5)
           select (Invariant($"i = {i}"), new Hysteresis(lambda, 0.9, 1.1, Threshold - i, Threshold + i)),
    ];
}
