using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>A rule's moves between numbered phases. Each state is asked once, and the levels that repeat are checked.</summary>
internal sealed class LevelRule<TPhase>(int repeatsFrom, Action<int, TPhase, LevelSuccessors<TPhase>> rule, Work work)
    where TPhase : notnull
{
    /// <summary>The heights above the first repeating level at which the rule must give the same moves.</summary>
    private static readonly int[] Checked = [1, 2, 1009];

    /// <summary>About what a move takes while the chain is explored and grouped.</summary>
    private const int BytesPerMove = 200;

    /// <summary>The phases in order of discovery: for each level of the boundary, and last for all that repeat.</summary>
    private readonly List<Numbering> levels = [];
    private readonly Numbering repeating = new();
    private readonly Dictionary<LevelState, Move[]> known = [];
    private readonly MemoryAccount memory = new(work, "Exploring the chain");

    public int RepeatsFrom => repeatsFrom;

    public IReadOnlyList<TPhase> Phases(long level) => At(level).Phases.AsReadOnly();

    public LevelState State(int level, TPhase phase)
    {
        Numbering numbering = At(level);
        if (!numbering.Indices.TryGetValue(phase, out int index))
        {
            index = numbering.Phases.Count;
            numbering.Indices.Add(phase, index);
            numbering.Phases.Add(phase);
            if (numbering == repeating)
                MatrixGeometric<WidePair>.CheckCount(index + 1);
        }

        return new(level, index);
    }

    /// <summary>The moves out of a state, but for those to itself.</summary>
    public IEnumerable<(LevelState To, Rational Rate)> Moves(LevelState from) =>
        Jumps(from).Select(move => (State(from.Level + move.Jump, move.Phase), move.Rate));

    public Move[] Jumps(LevelState from)
    {
        var asked = new LevelState(Math.Min(from.Level, repeatsFrom), from.Phase);
        if (known.TryGetValue(asked, out Move[]? moves))
            return moves;
        if (known.Count >= work.Options.MaxStates)
            throw new LimitExceededException(Invariant($"The chain has over {known.Count:N0} states before its levels repeat."));

        TPhase phase = At(asked.Level).Phases[asked.Phase];
        Dictionary<(int, TPhase), Rational> rates = Ask(asked.Level, phase);
        if (asked.Level == repeatsFrom)
            Array.ForEach(Checked, height => RequireSame(rates, repeatsFrom + height, phase));
        memory.Take((rates.Count + 1.0) * BytesPerMove);
        return known[asked] = [.. rates.Select(move => new Move(move.Key.Item1, move.Key.Item2, move.Value))];
    }

    private Numbering At(long level)
    {
        while (level < repeatsFrom && levels.Count <= level)
            levels.Add(new());
        return level < repeatsFrom ? levels[(int)level] : repeating;
    }

    private Dictionary<(int, TPhase), Rational> Ask(int level, TPhase phase)
    {
        work.Check();
        Dictionary<(int, TPhase), Rational> rates = [];
        LevelSuccessors<TPhase>.Collect(
            to => rule(level, phase, to),
            (next, nextPhase, rate) =>
                rates[(next - level, nextPhase)] = rate + rates.GetValueOrDefault((next - level, nextPhase)));
        rates.Remove((0, phase));
        return rates;
    }

    private void RequireSame(Dictionary<(int, TPhase), Rational> first, int level, TPhase phase)
    {
        Dictionary<(int, TPhase), Rational> later = Ask(level, phase);
        if (later.Count != first.Count || later.Any(move => first.GetValueOrDefault(move.Key) != move.Value))
        {
            throw new InvalidChainException(
                Invariant($"From the phase {phase}, the rule gives other moves at level {level} than at level {repeatsFrom}. ")
                + "Name a level from which it no longer depends on the level, and use phases that are compared by value.");
        }
    }

    /// <summary>By so many levels, to a phase.</summary>
    internal readonly record struct Move(int Jump, TPhase Phase, Rational Rate);

    private sealed class Numbering
    {
        public List<TPhase> Phases { get; } = [];

        public Dictionary<TPhase, int> Indices { get; } = [];
    }
}
