using System.Globalization;

namespace MarkovSolver.Formats;

/// <summary>Writes Storm's direct encoding.</summary>
internal sealed class DrnWriter<T>(ExportedChain<T> chain, TextWriter writer) where T : struct, IScalar<T>
{
    private readonly ExportRows<T> rows = chain.Transitions();
    private readonly (string Name, bool[] Marked)[] labels = chain.Labels();
    private readonly ExportReward[] rewards = chain.Rewards();
    private readonly string[] variables = chain.Variables is null ? [] : chain.VariableNames();

    public void Write()
    {
        NoteWhatIsLost();
        writer.Write($"@type: {ModelTypes.Name(chain.Kind)}\n@parameters\n\n");
        writer.Write($"@reward_models\n{string.Join(' ', rewards.Select(NameOf))}\n");
        writer.Write(Invariant($"@nr_states\n{chain.StateCount}\n@nr_choices\n{chain.StateCount}\n@model\n"));
        string[] spelt = [.. labels.Select(label => NeedsQuotes(label.Name) ? $" \"{label.Name}\"" : " " + label.Name)];
        Action<int, int, T> transition = (_, to, value) =>
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"\t\t{to} : {rows.Text(value)}\n"));
        for (int state = 0; state < chain.StateCount; state++)
        {
            WriteState(state, spelt);
            rows.ForEach(state, transition);
        }
    }

    private static bool NeedsQuotes(string label) => label is "" or ['[' or '!' or '{', ..] || label.Any(char.IsWhiteSpace);

    private void NoteWhatIsLost()
    {
        string[] empty = [.. labels.Where(label => label.Name is not ("init" or "deadlock") && !label.Marked.Contains(true))
            .Select(label => Source.Quote(label.Name))];
        if (empty.Length > 0)
            chain.Notes.Add($"DRN has no place for a label that no state has: {string.Join(", ", empty)}.");
        if (!chain.HasInitialStates)
            chain.Notes.Add("The chain has no initial state. Storm needs one: add the label init to a state's line.");
    }

    /// <summary>Among several names an empty one would not show.</summary>
    private string NameOf(ExportReward reward, int index)
    {
        if (!string.IsNullOrEmpty(reward.Name))
            return chain.Respell(reward.Name, ExportNames.NotInWords());
        if (rewards.Length == 1)
            return " ";
        string name = Invariant($"reward{index + 1}");
        while (rewards.Any(other => other.Name == name))
            name += "_";
        chain.Notes.Add(Invariant($"Reward structure {index + 1} has no name, and was called {name}."));
        return name;
    }

    private void WriteState(int state, string[] speltLabels)
    {
        writer.Write(string.Create(CultureInfo.InvariantCulture, $"state {state}"));
        if (chain.Kind == ChainKind.Ctmc)
            writer.Write(" !" + rows.Text(chain.TotalRate(state)));
        WriteRewards(reward => reward.InState(state));
        for (int index = 0; index < labels.Length; index++)
        {
            if (labels[index].Marked[state])
                writer.Write(speltLabels[index]);
        }

        if (chain.Variables is { } valuations)
            writer.Write($"\n//[{string.Join("\t& ", valuations.ValuesAt(state).Select(Assignment))}]");
        writer.Write("\n\taction 0");
        WriteRewards(reward => reward.OnLeaving(state));
        writer.Write('\n');
    }

    private string Assignment(int value, int variable)
    {
        if (!chain.Variables!.Variables[variable].IsBoolean)
            return string.Create(CultureInfo.InvariantCulture, $"{variables[variable]}={value}");
        return value == 0 ? "!" + variables[variable] : variables[variable];
    }

    private void WriteRewards(Func<ExportReward, string?> text)
    {
        if (rewards.Length > 0)
            writer.Write($" [{string.Join(", ", rewards.Select(reward => text(reward) ?? "0"))}]");
    }
}
