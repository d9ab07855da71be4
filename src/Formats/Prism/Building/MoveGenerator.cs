using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Lists the moves out of a state, with PRISM's semantics. Synchronised commands multiply their rates or probabilities.
/// In a CTMC overlapping commands race; in a DTMC each is chosen with equal probability. Weights are exact, and held by index.
/// </summary>
internal sealed class MoveGenerator
{
    /// <summary>How far a command's probabilities may sum from 1; PRISM allows the same.</summary>
    private const double SumTolerance = 1e-5;

    private const int MaxMoves = 1 << 24;

    private readonly CompiledModel model;
    private readonly NumberTable numbers;
    private readonly int width;
    private readonly int[] values;
    private readonly GuardedCommand[] enabled;
    private readonly int[] enabledEnd;
    private readonly int[] rates;
    private readonly Dictionary<long, int> reciprocals = [];
    private ulong[] targets;
    private (int Weight, int Action)[] moves = new (int, int)[64];

    public MoveGenerator(CompiledModel model)
    {
        this.model = model;
        numbers = model.Numbers;
        width = model.Layout.Width;
        values = new int[model.Layout.Variables.Count];
        int mostCommands = 0;
        int mostUpdates = 0;
        foreach (Synchronisation way in model.Synchronisations)
        {
            mostCommands = Math.Max(mostCommands, way.Parties.Sum(party => party.Length));
            mostUpdates = Math.Max(mostUpdates, way.Parties.Max(party => party.Max(command => command.Updates.Length)));
        }

        enabled = new GuardedCommand[mostCommands];
        enabledEnd = new int[mostCommands + 1];
        rates = new int[mostUpdates];
        targets = new ulong[moves.Length * width];
    }

    /// <summary>The variables of the latest state.</summary>
    public int[] Values => values;

    public int Count { get; private set; }

    /// <summary>The first command whose probabilities had to be scaled to sum to 1.</summary>
    public Place? Rescaled { get; private set; }

    public ReadOnlySpan<ulong> Target(int move) => targets.AsSpan(move * width, width);

    public int Weight(int move) => moves[move].Weight;

    public int Action(int move) => moves[move].Action;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(ReadOnlySpan<ulong> state)
    {
        model.Layout.Unpack(state, values);
        Count = 0;
        long choices = 0;
        try
        {
            foreach (Synchronisation way in model.Synchronisations)
            {
                long combinations = FindEnabled(way.Parties);
                if (combinations == 0)
                    continue;
                int first = Count;
                Append(state, NumberTable.One, way.Action);
                for (int party = 0; party < way.Parties.Length; party++)
                    Extend(first, enabled.AsSpan(enabledEnd[party]..enabledEnd[party + 1]));
                choices += combinations;
            }
        }
        catch (ChainFormatException fault)
        {
            throw fault.With($" The state is {model.Layout.Describe(values)}.");
        }

        if (model.Kind == ChainKind.Dtmc && choices > 1)
            ShareAmong(choices);
    }

    private static ChainFormatException OutOfRange(Assignment assignment, long value) => assignment.Place.Error(
        Invariant($"The update sets {assignment.Target.Name} to {value}, ")
        + Invariant($"outside its range [{assignment.Target.Low}..{assignment.Target.High}]. ")
        + "Widen the range, or tighten the guard.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareAmong(long choices)
    {
        if (!reciprocals.TryGetValue(choices, out int share))
        {
            share = numbers.Intern(new Rational(1, choices));
            reciprocals[choices] = share;
        }

        for (int move = 0; move < Count; move++)
            moves[move].Weight = numbers.Product(moves[move].Weight, share);
    }

    /// <summary>
    /// Collects each party's enabled commands, and counts their combinations; it stops at a party that has none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long FindEnabled(GuardedCommand[][] parties)
    {
        long combinations = 1;
        int count = 0;
        for (int party = 0; party < parties.Length && combinations > 0; party++)
        {
            foreach (GuardedCommand command in parties[party])
            {
                if (command.Guard(values))
                    enabled[count++] = command;
            }

            enabledEnd[party + 1] = count;
            combinations = Math.Min(combinations * (count - enabledEnd[party]), 1L << 40);
        }

        return combinations;
    }

    /// <summary>Replaces the partial moves from the first on by their combinations with one more party's updates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extend(int first, ReadOnlySpan<GuardedCommand> commands)
    {
        int end = Count;
        foreach (GuardedCommand command in commands)
        {
            Weigh(command);
            for (int k = 0; k < command.Updates.Length; k++)
            {
                for (int partial = first; partial < end && rates[k] != NumberTable.Zero; partial++)
                {
                    int weight = numbers.Product(moves[partial].Weight, rates[k]);
                    Assign(Append(Target(partial), weight, moves[partial].Action), command.Updates[k]);
                }
            }
        }

        for (int from = end, to = first; from < Count; from++, to++)
        {
            moves[to] = moves[from];
            for (int word = 0; word < width; word++)
                targets[(to * width) + word] = targets[(from * width) + word];
        }

        Count -= end - first;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assign(Span<ulong> target, Update update)
    {
        foreach (Assignment assignment in update.Assignments)
        {
            long value = assignment.Value(values);
            if (value < assignment.Target.Low || value > assignment.Target.High)
                throw OutOfRange(assignment, value);
            StateLayout.Set(target, assignment.Target, value);
        }
    }

    /// <summary>Sets each update's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(GuardedCommand command)
    {
        int sum = NumberTable.Zero;
        for (int k = 0; k < command.Updates.Length; k++)
        {
            rates[k] = (int)command.Updates[k].Rate(values);
            if (numbers.IsNegative(rates[k]))
                throw Negative(command.Updates[k], rates[k]);
            if (model.Kind == ChainKind.Dtmc)
                sum = numbers.Sum(sum, rates[k]);
        }

        if (model.Kind == ChainKind.Dtmc && sum != NumberTable.One)
            Normalize(command, sum);
    }

    private ChainFormatException Negative(Update update, int rate) => update.Place.Error(
        $"The {(model.Kind == ChainKind.Ctmc ? "rate" : "probability")} is {numbers.ValueOf(rate).ToString(15)}, "
        + "which is negative.");

    private void Normalize(GuardedCommand command, int sum)
    {
        WideDouble miss = WideDouble.Abs(numbers.ValueOf(sum).ToWideDouble() - 1);
        if (miss > SumTolerance)
            throw command.Place.Error($"The probabilities of this command sum to {numbers.ValueOf(sum).ToString(15)}, not 1.");
        if (miss > EntryCheck.RowTolerance)
            Rescaled ??= command.Place;
        for (int k = 0; k < command.Updates.Length; k++)
            rates[k] = numbers.Quotient(rates[k], sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<ulong> Append(ReadOnlySpan<ulong> target, int weight, int action)
    {
        if ((Count & 63) == 0 && Count > 0)
            MakeRoom();
        moves[Count] = (weight, action);
        Span<ulong> slot = targets.AsSpan(Count * width, width);
        Count++;
        for (int word = 0; word < slot.Length; word++)
            slot[word] = target[word];
        return slot;
    }

    /// <summary>For 64 more moves. It is a checkpoint too, as one state can have millions.</summary>
    private void MakeRoom()
    {
        model.Memory.Work.Check();
        if (Count < moves.Length)
            return;
        if ((long)Count * width >= MaxMoves)
            throw model.Syntax.Place.Error(Invariant($"A state has more than {Count:N0} transitions, which is the limit."));
        LargeArray.Resize(ref targets, Count * width, 2 * Count * width, model.Memory);
        LargeArray.Resize(ref moves, Count, 2 * Count, model.Memory);
    }
}
