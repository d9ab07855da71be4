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

    /// <summary>A model with fewer states than this is not worth remembering anything of.</summary>
    private const int WorthRemembering = 2000;

    private const int MostRememberedMoves = 256;

    private readonly CompiledModel model;
    private readonly NumberTable numbers;
    private readonly int width;
    private readonly int[] values;
    private readonly GuardedCommand[] enabled;
    private readonly int[] enabledEnd;
    private readonly int[] rates;
    private readonly Dictionary<long, int> reciprocals = [];
    private ulong[] targets;
    private bool isUnpacked;
    private long expansions;
    private long allowance;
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
        allowance = Math.Min(48 << 20, model.Memory.Work.MemoryLimit / 16 / model.Memory.Work.Threads);
    }

    public CompiledModel Model => model;

    /// <summary>How much there is to tell the user so far.</summary>
    public int Remarks => model.Scope.Evaluator.Notes.Count + (Rescaled is null ? 0 : 1);

    /// <summary>All commands.</summary>
    public CommandGroup[] Groups => field ??= [.. model.Synchronisations.SelectMany(way => CommandGroup.Of(way, model.Layout))];

    public int Count { get; private set; }

    /// <summary>The first command whose probabilities had to be scaled to sum to 1.</summary>
    public Place? Rescaled { get; private set; }

    public ReadOnlySpan<ulong> Target(int move) => targets.AsSpan(move * width, width);

    public int Weight(int move) => moves[move].Weight;

    public int Action(int move) => moves[move].Action;

    public void Clear() => Count = 0;

    /// <summary>Adds a state's moves to those that are listed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoves(ReadOnlySpan<ulong> state)
    {
        if (++expansions > WorthRemembering)
        {
            AddMoves(state, Groups);
            return;
        }

        isUnpacked = false;
        int first = Count;
        long choices = 0;
        foreach (Synchronisation way in model.Synchronisations)
            choices += Add(state, way);
        ShareAmong(choices, first);
    }

    /// <summary>Those of some commands only. In a DTMC their weights depend on all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoves(ReadOnlySpan<ulong> state, CommandGroup[] groups)
    {
        isUnpacked = false;
        int first = Count;
        long choices = 0;
        foreach (CommandGroup group in groups)
        {
            if (!group.Memo.IsOn)
                choices += Add(state, group.Way);
            else
                choices += group.Memo.Find(state) is int record and >= 0 ? Recall(state, group, record) : Learn(state, group);
        }

        if (choices > 1 && model.Kind == ChainKind.Dtmc)
            ShareAmong(choices, first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Recall(ReadOnlySpan<ulong> state, CommandGroup group, int place)
    {
        ulong[] records = group.Records;
        int end = Count + (int)records[place];
        long choices = (long)records[place + 1];
        while (end > moves.Length)
            Grow();
        (ulong[] keys, (int, int)[] weights, int action) = (targets, moves, group.Way.Action);
        place += 2;
        for (int move = Count, next = Count * state.Length; move < end; move++)
        {
            weights[move] = ((int)records[place++], action);
            foreach (ulong word in state)
                keys[next++] = word ^ records[place++];
        }

        Count = end;
        return choices;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Learn(ReadOnlySpan<ulong> state, CommandGroup group)
    {
        int first = Count;
        long choices = Add(state, group.Way);
        Span<ulong> record =
            Count - first > MostRememberedMoves ? [] : group.Reserve(state, 2 + ((Count - first) * (1 + width)), ref allowance);
        if (record.IsEmpty)
            return choices;
        (record[0], record[1]) = ((ulong)(Count - first), (ulong)choices);
        for (int move = first, place = 2; move < Count; move++)
        {
            record[place++] = (ulong)Weight(move);
            for (int word = 0; word < width; word++)
                record[place++] = Target(move)[word] ^ state[word];
        }

        return choices;
    }

    /// <summary>Works out the moves of one way. Returns how many choices it offers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Add(ReadOnlySpan<ulong> state, Synchronisation way)
    {
        if (!isUnpacked)
            model.Layout.Unpack(state, values);
        isUnpacked = true;
        try
        {
            return way.Parties is [var alone] ? AddAlone(state, alone, way.Action) : AddJoint(state, way);
        }
        catch (ChainFormatException fault)
        {
            throw fault.With($" The state is {model.Layout.Describe(values)}.");
        }
    }

    /// <summary>The moves of commands that wait for no other. Returns how many are enabled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddAlone(ReadOnlySpan<ulong> state, GuardedCommand[] commands, int action)
    {
        int count = 0;
        foreach (GuardedCommand command in commands)
        {
            if (!command.IsEnabled(values))
                continue;
            count++;
            Weigh(command);
            for (int k = 0; k < command.Updates.Length; k++)
            {
                if (rates[k] != NumberTable.Zero)
                    command.Updates[k].Apply(Append(state, rates[k], action), values);
            }
        }

        return count;
    }

    /// <summary>The moves that take a command from each party. Returns how many combinations are enabled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long AddJoint(ReadOnlySpan<ulong> state, Synchronisation way)
    {
        long combinations = FindEnabled(way.Parties);
        if (combinations == 0)
            return 0;
        int first = Count;
        Append(state, NumberTable.One, way.Action);
        for (int party = 0; party < way.Parties.Length; party++)
            Extend(first, enabled.AsSpan(enabledEnd[party]..enabledEnd[party + 1]));
        return combinations;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareAmong(long choices, int first)
    {
        if (model.Kind != ChainKind.Dtmc || choices < 2)
            return;
        if (!reciprocals.TryGetValue(choices, out int share))
        {
            share = numbers.Intern(new Rational(1, choices));
            reciprocals[choices] = share;
        }

        for (int move = first; move < Count; move++)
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
                if (command.IsEnabled(values))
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
                    command.Updates[k].Apply(Append(Target(partial), weight, moves[partial].Action), values);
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

    /// <summary>Sets each update's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Weigh(GuardedCommand command)
    {
        int sum = NumberTable.Zero;
        for (int k = 0; k < command.Updates.Length; k++)
        {
            rates[k] = command.Updates[k].Rate(values);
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
        if (Count == moves.Length)
            Grow();
    }

    private void Grow()
    {
        if ((long)moves.Length * width >= MaxMoves)
            throw model.Syntax.Place.Error(
                Invariant($"A state has more than {moves.Length:N0} transitions, which is the limit."));
        LargeArray.Resize(ref targets, Count * width, 2 * moves.Length * width, model.Memory);
        LargeArray.Resize(ref moves, Count, 2 * moves.Length, model.Memory);
    }
}
