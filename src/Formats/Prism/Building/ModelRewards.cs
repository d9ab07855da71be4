namespace MarkovSolver.Formats;

/// <summary>Evaluates a model's reward structures. All items that apply add up, exactly, and a deadlock's self-loop earns nothing.</summary>
internal static class ModelRewards
{
    public static RewardStructure Of(RewardsSyntax syntax, CompiledModel model, MoveGenerator generator, ulong[] keys)
    {
        Item[] items = [.. syntax.Items.Select(item => new Item(
            item.Action is null ? -1 : Array.FindIndex(model.Actions, action => action.Name == item.Action) is >= 0 and int index ? index
                : item.Action == "" ? int.MaxValue : throw item.Place.Error($"No command has the action [{item.Action}]."),
            model.Compiler.Boolean(model.Scope.Bind(item.Guard, DataType.Bool, "A reward's guard")),
            model.Compiler.Real(model.Scope.Bind(item.Value, DataType.Real, "A reward"))))];
        return new(syntax.Name, work =>
        {
            // The compiled terms remember their results, so they serve one thread at a time.
            lock (model)
                return (Tabulate([.. items.Where(item => item.Action < 0)], model, generator, keys, work), Tabulate(items, model, generator, keys, work));
        });
    }

    private static ExactVector Tabulate(Item[] items, CompiledModel model, MoveGenerator generator, ulong[] keys, Work work)
    {
        int width = model.Layout.Width, zero = model.Compiler.Intern(0);
        int[] totals = Indices.Filled(keys.Length / width, zero);
        for (int state = 0; state < totals.Length && items.Length > 0; state++)
        {
            work.Step("Evaluating rewards", state, totals.Length);
            if (items.All(item => item.Action < 0))
                model.Layout.Unpack(keys.AsSpan(state * width, width), generator.Values);
            else
                generator.Expand(keys.AsSpan(state * width, width));
            foreach (Item item in items)
            {
                int weight = item.Action < 0 ? -1 : zero;
                for (int move = 0; item.Action >= 0 && move < generator.Count; move++)
                    weight = generator.Action(move) != item.Action ? weight : weight == zero ? generator.Weight(move) : generator.Combine('+', weight, generator.Weight(move));
                if (weight == zero || !item.Guard(generator.Values))
                    continue;
                int earned = weight < 0 ? (int)item.Value(generator.Values) : generator.Combine('*', weight, (int)item.Value(generator.Values));
                totals[state] = totals[state] == zero ? earned : generator.Combine('+', totals[state], earned);
            }
        }

        return new([.. model.Compiler.Values], totals) { Slack = model.Scope.Evaluator.Slack };
    }

    /// <summary>The action is −1 for a state reward.</summary>
    private sealed record Item(int Action, Func<int[], bool> Guard, Func<int[], long> Value);
}
