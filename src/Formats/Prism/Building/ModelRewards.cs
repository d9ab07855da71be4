using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// One reward structure of a model, compiled. All items that apply add up, exactly, and a deadlock's self-loop earns nothing.
/// </summary>
internal sealed class ModelRewards
{
    private readonly RewardsSyntax syntax;
    private readonly CompiledModel model;
    private readonly MoveGenerator generator;
    private readonly Item[] inStates;
    private readonly Item[] onMoves;
    private readonly HashSet<int> variables = [];
    private readonly int[] values;

    public ModelRewards(RewardsSyntax syntax, CompiledModel model, MoveGenerator generator)
    {
        this.syntax = syntax;
        this.model = model;
        this.generator = generator;
        values = new int[model.Layout.Variables.Count];
        inStates = [.. syntax.Items.Where(item => item.Action is null).Select(Compile)];
        onMoves = [.. syntax.Items.Where(item => item.Action is not null).Select(Compile)];
    }

    private NumberTable Numbers => model.Numbers;

    /// <summary>The rewards on these packed states, which are worked out when first needed.</summary>
    public RewardStructure On(ulong[] keys) => new(syntax.Name, work => model.Use(work, () => Tabulate(keys, work)));

    private Item Compile(RewardItemSyntax item)
    {
        int action = item.Action is null ? -1 : model.Actions.IndexOf(item.Action);
        if (action < 0 && item.Action is { Length: > 0 } name)
        {
            if (!model.WrittenActions.Contains(name))
                throw item.Place.Error($"No command has the action [{name}].");
            model.Scope.Evaluator.Note(
                item.Place.Note($"The system block hides or renames [{name}], so its reward is never earned."));
        }

        Term guard = model.Scope.Bind(item.Guard, DataType.Bool, "A reward's guard");
        Term value = model.Scope.Bind(item.Value, DataType.Real, "A reward");
        guard.FindVariables(variables);
        value.FindVariables(variables);
        return new(action, model.Compiler.Boolean(guard), model.Compiler.Real(value));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ExactVector InStates, ExactVector Rates) Tabulate(ulong[] keys, Work work)
    {
        int width = model.Layout.Width;
        int count = keys.Length / width;
        int[] rates = LargeArray.Uninitialized<int>(count, model.Memory);
        int[]? stays = inStates.Length > 0 && onMoves.Length > 0 ? LargeArray.Uninitialized<int>(count, model.Memory) : null;
        bool Matters(CommandGroup group) => onMoves.Any(item => model.Kind == ChainKind.Dtmc || item.Action == group.Way.Action);
        CommandGroup[] groups = onMoves.Length == 0 ? [] : Array.FindAll(generator.Groups, Matters);
        IEnumerable<GuardedCommand> commands = groups.SelectMany(group => group.Way.Parties).SelectMany(party => party);

        // A state earns what an earlier one did that agrees with it on these variables.
        var earlier = new SupportMemo(model.Layout.BitsOf(commands.SelectMany(command => command.Variables).Concat(variables)));
        for (int state = 0; state < count; state++)
        {
            work.Check();
            work.Step("Evaluating rewards", state, count);
            ReadOnlySpan<ulong> key = keys.AsSpan(state * width, width);
            int alike = earlier.IsOn ? earlier.Find(key) : -1;
            (int stay, rates[state]) = alike >= 0 ? (stays?[alike] ?? 0, rates[alike]) : Earned(key, groups);
            stays?[state] = stay;
            if (earlier.IsFull)
                earlier.Restart();
            else if (alike < 0 && earlier.IsOn)
                earlier.Add(key, state);
        }

        ExactVector exactRates = ToVector(rates);
        if (stays is not null)
            return (ToVector(stays), exactRates);
        return (onMoves.Length == 0 ? exactRates : new(new StateSpace<Rational>(count, _ => 0)), exactRates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Stay, int Rate) Earned(ReadOnlySpan<ulong> key, CommandGroup[] groups)
    {
        model.Layout.Unpack(key, values);
        generator.Clear();
        generator.AddMoves(key, groups);
        try
        {
            int stay = StateReward();
            return (stay, Numbers.Sum(stay, MoveReward()));
        }
        catch (ChainFormatException fault)
        {
            throw fault.With($" The state is {model.Layout.Describe(values)}.");
        }
    }

    private int StateReward()
    {
        int total = NumberTable.Zero;
        foreach (Item item in inStates)
        {
            if (item.Guard(values))
                total = Numbers.Sum(total, (int)item.Value(values));
        }

        return total;
    }

    /// <summary>Each reward times the total weight of the moves with its action.</summary>
    private int MoveReward()
    {
        int total = NumberTable.Zero;
        foreach (Item item in onMoves)
        {
            int weight = NumberTable.Zero;
            for (int move = 0; move < generator.Count; move++)
            {
                if (generator.Action(move) == item.Action)
                    weight = Numbers.Sum(weight, generator.Weight(move));
            }

            if (weight != NumberTable.Zero && item.Guard(values))
                total = Numbers.Sum(total, Numbers.Product(weight, (int)item.Value(values)));
        }

        return total;
    }

    private ExactVector ToVector(int[] indices)
    {
        (ExactVector vector, bool hasCancelled) = Numbers.ToVector(indices, zeroesCancelled: true);
        if (hasCancelled)
        {
            model.Scope.Evaluator.Note(
                syntax.Place.Note("Irrational rewards that cancel to all their digits were taken as zero."));
        }

        return vector;
    }

    /// <summary>The action is −1 for a state reward, and for one that no move has.</summary>
    private sealed record Item(int Action, Func<int[], bool> Guard, Func<int[], long> Value);
}
