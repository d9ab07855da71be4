using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// The distinct values of a matrix's entries, by code. Each of a model's exact weights is rounded once. In doubles, a value
/// keeps the share that rounding took from it, which the certificate needs.
/// </summary>
internal sealed class RateTable<T>(NumberTable numbers) where T : struct, IScalar<T>
{
    /// <summary>A place in the list and in the dictionary, with what those left behind as they doubled.</summary>
    private const int BytesPerPlace = 150;

    private readonly MemoryAccount memory = numbers.Memory;
    private readonly List<(T Value, double Share)> entries = [];
    private readonly Dictionary<(T, double), int> codes = [];
    private Weight[] weights = [];
    private WideDouble slack;
    private int mostRepeats = 1;

    public int Count => entries.Count;

    /// <summary>How far a value may be from what it stands for.</summary>
    public double Roundings => 1 + WeightRoundings + (mostRepeats == 1 ? 0 : BitOperations.Log2((uint)mostRepeats - 1) + 1);

    private bool KeepsShares => typeof(T) == typeof(WideDouble) && memory.Work.Options.Certify;

    /// <summary>The error that the exact weights have themselves, as a logarithm does.</summary>
    private double WeightRoundings => Roundoff.FromBound<T>(slack);

    /// <summary>That of an entry which is one weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CodeOf(int weight) =>
        (uint)weight < (uint)weights.Length && weights[weight].CodePlusOne > 0 ? weights[weight].CodePlusOne - 1 : Code(weight);

    /// <summary>That of the sum of several moves, each with its weight in the low half.</summary>
    public int CodeOf(ReadOnlySpan<long> moves)
    {
        T value = Sum(moves);
        if (!KeepsShares)
            return Intern((value, 0));
        Twofold sum = default;
        foreach (long move in moves)
            sum += Twofold.Of(weights[(int)move].Value.ToWideDouble(), weights[(int)move].Share);
        return Intern((value, sum.ShareOver(value.ToWideDouble())));
    }

    /// <summary>That of a value in another thread's table.</summary>
    public int CodeOf(RateTable<T> other, int code) => Intern(other.entries[code]);

    /// <summary>The moves to one state are added pairwise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Sum(ReadOnlySpan<long> moves)
    {
        mostRepeats = Math.Max(mostRepeats, moves.Length);
        int half = moves.Length / 2;
        return half == 0 ? Rounded((int)moves[0]).Value : Sum(moves[..half]) + Sum(moves[half..]);
    }

    public void CoverErrorsOf(RateTable<T> other)
    {
        slack = WideDouble.Max(slack, other.slack);
        mostRepeats = Math.Max(mostRepeats, other.mostRepeats);
    }

    public T[] Values() => [.. entries.Select(entry => entry.Value)];

    /// <summary>Null if they were not kept.</summary>
    public LowParts? LowParts(EntryCodes entryCodes)
    {
        if (!KeepsShares)
            return null;
        var shares = new LowParts.Collector(Count, memory.Work);
        for (int code = 0; code < Count; code++)
            shares.Set(code, entries[code].Share);
        double summing = Roundoff.FromBound<WideDouble>((mostRepeats + 4) * Twofold.Error);
        return shares.Finish(WeightRoundings + summing) with { Codes = entryCodes };
    }

    private int Code(int index)
    {
        ref Weight weight = ref Rounded(index);
        int code = Intern((weight.Value, weight.Share));
        weight.CodePlusOne = code + 1;
        return code;
    }

    private int Intern((T Value, double Share) entry)
    {
        if (codes.TryGetValue(entry, out int code))
            return code;
        memory.Take(BytesPerPlace + (2 * Scalar.Bytes<T>()));
        entries.Add(entry);
        return codes[entry] = Count - 1;
    }

    private ref Weight Rounded(int index)
    {
        if (index >= weights.Length)
        {
            int known = weights.Length;
            LargeArray.Resize(ref weights, known, Math.Max(numbers.Count, known + (known / 2)), memory);
            Array.Clear(weights, known, weights.Length - known);
        }

        ref Weight weight = ref weights[index];
        if (weight.IsRounded)
            return ref weight;
        memory.Work.Check();
        memory.Take(Scalar.Bytes<T>() - Unsafe.SizeOf<T>());
        Rational exact = numbers.ValueOf(index);
        T value = T.FromRational(exact);
        weight = new()
        {
            IsRounded = true,
            Value = value,
            Share = KeepsShares ? Twofold.Of(exact).ShareOver(value.ToWideDouble()) : 0
        };
        if (!numbers.IsExact(index))
            slack = WideDouble.Max(slack, numbers[index].RelativeErrorBound);
        return ref weight;
    }

    private record struct Weight(bool IsRounded, int CodePlusOne, T Value, double Share);
}
