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

    public ModelRewards(RewardsSyntax syntax, CompiledModel model, MoveGenerator generator)
    {
        this.syntax = syntax;
        this.model = model;
        this.generator = generator;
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

        Func<int[], bool> guard =
            model.Compiler.Boolean(model.Scope.Bind(item.Guard, DataType.Bool, "A reward's guard"));
        return new(action, guard, model.Compiler.Real(model.Scope.Bind(item.Value, DataType.Real, "A reward")));
    }

    private (ExactVector InStates, ExactVector Rates) Tabulate(ulong[] keys, Work work)
    {
        int width = model.Layout.Width;
        int[] stays = LargeArray.Uninitialized<int>(keys.Length / width, model.Memory);
        int[] rates = onMoves.Length == 0 ? stays : LargeArray.Uninitialized<int>(stays.Length, model.Memory);
        for (int state = 0; state < stays.Length; state++)
        {
            work.Check();
            work.Step("Evaluating rewards", state, stays.Length);
            ReadOnlySpan<ulong> key = keys.AsSpan(state * width, width);
            if (onMoves.Length == 0)
                model.Layout.Unpack(key, generator.Values);
            else
                generator.Expand(key);
            try
            {
                stays[state] = StateReward();
                rates[state] = Numbers.Sum(stays[state], MoveReward());
            }
            catch (ChainFormatException fault)
            {
                throw fault.With($" The state is {model.Layout.Describe(generator.Values)}.");
            }
        }

        ExactVector exactStays = ToVector(stays);
        return (exactStays, onMoves.Length == 0 ? exactStays : ToVector(rates));
    }

    private int StateReward()
    {
        int total = NumberTable.Zero;
        foreach (Item item in inStates)
        {
            if (item.Guard(generator.Values))
                total = Numbers.Sum(total, (int)item.Value(generator.Values));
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

            if (weight != NumberTable.Zero && item.Guard(generator.Values))
                total = Numbers.Sum(total, Numbers.Product(weight, (int)item.Value(generator.Values)));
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
