namespace MarkovSolver.Formats;

/// <summary>Gathers what rounding to doubles takes from a model's entries, which the certificate needs.</summary>
internal sealed class WeightShares
{
    private readonly double[] shares;
    private readonly WideDouble[] weights;
    private readonly LowParts.Collector collector;
    private int mostRepeats;

    /// <param name="numbers">The exact weights.</param>
    /// <param name="weights">The same, rounded.</param>
    /// <param name="entryCount">The most entries that the matrix can have.</param>
    public WeightShares(NumberTable numbers, WideDouble[] weights, int entryCount)
    {
        MemoryAccount memory = numbers.Memory;
        this.weights = weights;
        collector = new(entryCount, memory.Work);
        memory.Take((double)weights.Length * sizeof(double));
        shares = new double[weights.Length];
        for (int index = 0; index < shares.Length; index++)
        {
            memory.Work.Check();
            shares[index] = Twofold.Of(numbers.ValueOf(index)).ShareOver(weights[index]);
        }

        if (Array.Exists(shares, share => share != 0))
            memory.Take((double)entryCount * sizeof(float));
    }

    /// <summary>An entry that is one weight.</summary>
    public void Set(int entry, int weight) => collector.Set(entry, shares[weight]);

    /// <summary>An entry whose value is the rounded sum of several moves, each with its weight in the low half.</summary>
    public void Set(int entry, ReadOnlySpan<long> moves, WideDouble value)
    {
        mostRepeats = Math.Max(mostRepeats, moves.Length);
        Twofold sum = default;
        foreach (long move in moves)
            sum += Twofold.Of(weights[(int)move], shares[(int)move]);
        collector.Set(entry, sum.ShareOver(value));
    }

    /// <param name="weightRoundings">The error that the exact weights have themselves, as a logarithm does.</param>
    public LowParts Finish(double weightRoundings) =>
        collector.Finish(weightRoundings + Roundoff.FromBound<WideDouble>((mostRepeats + 4) * Twofold.Error));
}
