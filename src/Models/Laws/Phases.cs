namespace MarkovSolver.Models;

/// <summary>A phase-type law as lists of exact rates.</summary>
/// <param name="Initial">The probability of starting in each phase.</param>
/// <param name="Moves">The rates between different phases.</param>
/// <param name="Exits">The rate of ending from each.</param>
internal sealed record Phases(Rational[] Initial, Transition<Rational>[] Moves, Rational[] Exits)
{
    public int Count => Initial.Length;

    /// <summary>The phases in which it may start.</summary>
    public int[] Starts => field ??= [.. Enumerable.Range(0, Count).Where(phase => !Initial[phase].IsZero)];

    public static Phases ErlangMixture(int stages, (Rational Weight, Rational Mean)[] parts)
    {
        var initial = new Rational[stages * parts.Length];
        var exits = new Rational[initial.Length];
        List<Transition<Rational>> moves = [];
        foreach ((int part, (Rational weight, Rational mean)) in parts.Index())
        {
            int first = part * stages;
            initial[first] = weight;
            exits[first + stages - 1] = stages / mean;
            moves.AddRange(Enumerable.Range(first, stages - 1).Select(at => new Transition<Rational>(at, at + 1, stages / mean)));
        }

        return new(initial, [.. moves], exits);
    }

    /// <summary>The moves of ending and starting again at once.</summary>
    public IEnumerable<Transition<Rational>> Renewals() =>
        from phase in Enumerable.Range(0, Count)
        where !Exits[phase].IsZero
        from start in Starts
        select new Transition<Rational>(phase, start, Exits[phase] * Initial[start]);

    /// <summary>The share of a time that is spent in each phase.</summary>
    public Rational[] StationaryShares() =>
        Count == 1 ? [1] : [.. Ctmc.FromTransitions(Count, Moves.Concat(Renewals())).Stationary().Probabilities];

    /// <summary>What the initial probabilities fall short of 1 is the probability of the time 0.</summary>
    public PhaseLaw<T> Law<T>(Work work) where T : struct, IScalar<T> => new(
        1 - Summation<Rational>.Of(Initial),
        EstimateVector<T>.Of(Initial),
        SparseBlock<T>.Of(Count, Moves),
        EstimateVector<T>.Of(Exits),
        work);
}
