using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>A Markovian arrival process as lists of exact rates. Every phase can be reached from every other.</summary>
/// <param name="Hidden">The moves between different phases without an arrival.</param>
/// <param name="Arrivals">The moves with one.</param>
/// <param name="Shares">The stationary law of the phase.</param>
internal sealed record ArrivalPhases(Transition<Rational>[] Hidden, Transition<Rational>[] Arrivals, Rational[] Shares)
{
    public const int MaxOrder = 200;

    public int Count => Shares.Length;

    /// <summary>The arrival rate in each phase.</summary>
    public Rational[] Rates => field ??= RowSums(Arrivals);

    public Rational Rate => PhaseType.Dot(Shares, Rates);

    public static ArrivalPhases Of(Phases gap) => Recurrent(gap.Count, gap.Moves, [.. gap.Renewals()]);

    public static ArrivalPhases Of(Rational[][] d0, Rational[][] d1)
    {
        int order = d0.Length;
        if (order is 0 or > MaxOrder || d1.Length != order || d0.Concat(d1).Any(row => row.Length != order))
            throw Refusal(
                $"A MAP needs two square matrices of one order, from 1 to {MaxOrder}: the rows of D0, then those of D1.");
        Transition<Rational>[] hidden = [.. Entries(d0).Where(move => move.From != move.To)];
        Transition<Rational>[] arrivals = [.. Entries(d1)];
        foreach ((int from, int to, Rational rate) in hidden.Concat(arrivals))
        {
            if (rate.Sign < 0 || !rate.IsFinite)
                throw Refusal(Invariant($"The rate {rate.ToShortString()} in row {from + 1}, column {to + 1} is not valid. ")
                    + "Only the diagonal of D0, or of a generator, is negative.");
        }

        for (int row = 0; row < order; row++)
        {
            Rational sum = Summation<Rational>.Of([.. d0[row], .. d1[row]]);
            if (!sum.IsZero)
                throw Refusal(
                    Invariant($"The rates of phase {row + 1} sum to {sum.ToShortString()}, not 0; write thirds as 1/3."));
        }

        return Recurrent(order, hidden, arrivals);
    }

    public static ModelParameterException Refusal(string why) => new("{arrivals}: " + why);

    public ArrivalPhases Times(Rational speed)
    {
        Transition<Rational> Faster(Transition<Rational> move) => new(move.From, move.To, move.Value * speed);
        return new(Array.ConvertAll(Hidden, Faster), Array.ConvertAll(Arrivals, Faster), Shares);
    }

    /// <summary>From each phase, the mean time to the next arrival.</summary>
    public Rational[] TimesToArrival()
    {
        IEnumerable<Transition<Rational>> ends = Rates.Select((rate, phase) => new Transition<Rational>(phase, Count, rate));
        using Passage<int, Rational> passage =
            Ctmc.FromTransitions(Count + 1, Hidden.Concat(ends)).Passage(state => state == Count);
        return [.. passage.MeanTime().Values.Take(Count)];
    }

    /// <summary>The squared coefficient of variation of a gap, from the mean time that is left of one.</summary>
    public Rational Variation() => (2 * Rate * PhaseType.Dot(Shares, TimesToArrival())) - 1;

    /// <summary>The greatest common divisor of the numbers of arrivals that can pass before a phase recurs.</summary>
    public int Period()
    {
        var moves =
            Hidden.Select(move => (move.From, move.To, Count: 0)).Concat(Arrivals.Select(move => (move.From, move.To, Count: 1)))
            .ToLookup(move => move.From);
        Dictionary<int, int> counts = new() { [0] = 0 };
        Queue<int> pending = new([0]);
        BigInteger period = 0;
        while (pending.TryDequeue(out int phase))
        {
            foreach ((_, int to, int count) in moves[phase])
            {
                if (counts.TryAdd(to, counts[phase] + count))
                    pending.Enqueue(to);
                period = BigInteger.GreatestCommonDivisor(period, counts[phase] + count - counts[to]);
            }
        }

        return (int)period;
    }

    public Rational[] RowSums(IEnumerable<Transition<Rational>> moves)
    {
        var sums = new Rational[Count];
        foreach ((int from, _, Rational rate) in moves)
            sums[from] += rate;
        return sums;
    }

    private static IEnumerable<Transition<Rational>> Entries(Rational[][] matrix) => matrix
        .SelectMany((row, from) => row.Select((rate, to) => new Transition<Rational>(from, to, rate)))
        .Where(move => !move.Value.IsZero);

    /// <summary>Without the phases that are left for good.</summary>
    private static ArrivalPhases Recurrent(int order, Transition<Rational>[] hidden, Transition<Rational>[] arrivals)
    {
        Rational[] shares;
        try
        {
            shares = order == 1 ? [1] : [.. Ctmc.FromTransitions(order, hidden.Concat(arrivals)).Stationary().Probabilities];
        }
        catch (InvalidChainException)
        {
            throw Refusal("Its phases fall into groups that never reach each other. Link them, or give one group.");
        }

        int[] kept = [.. Enumerable.Range(0, order).Where(phase => !shares[phase].IsZero)];
        Transition<Rational>[] Kept(Transition<Rational>[] moves) =>
        [
            .. moves.Where(move => !shares[move.From].IsZero).Select(move =>
                new Transition<Rational>(Array.BinarySearch(kept, move.From), Array.BinarySearch(kept, move.To), move.Value)),
        ];
        var phases = new ArrivalPhases(Kept(hidden), Kept(arrivals), Array.ConvertAll(kept, phase => shares[phase]));
        return phases.Arrivals.Length > 0
            ? phases
            : throw Refusal("In the long run it has no arrivals. Give a phase an arrival rate.");
    }
}
