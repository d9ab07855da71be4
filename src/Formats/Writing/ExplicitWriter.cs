using System.Globalization;

namespace MarkovSolver.Formats;

/// <summary>
/// A part of an explicit model besides its transitions: the end of its file's name, its heading, and how to write the rest.
/// </summary>
internal sealed record ExplicitPart(string Suffix, string Heading, Action<TextWriter> Write);

/// <summary>Writes PRISM's explicit format.</summary>
internal sealed class ExplicitWriter<T>(ExportedChain<T> chain) where T : struct, IScalar<T>
{
    private const string Stage = "Writing";

    private readonly ExportRows<T> rows = chain.Transitions();

    public void WriteTransitions(TextWriter writer)
    {
        writer.Write(Invariant($"# Transitions ({ModelTypes.Name(chain.Kind)})\n{chain.StateCount} {rows.Count()}\n"));
        rows.ForEach((from, to, value) =>
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"{from} {to} {rows.Text(value)}\n")));
    }

    public void WriteBundle(TextWriter writer)
    {
        // What can fail in the parts fails before anything is written.
        List<ExplicitPart> parts = Parts();
        WriteTransitions(writer);
        foreach (ExplicitPart part in parts)
        {
            writer.Write("\n" + part.Heading);
            part.Write(writer);
        }
    }

    public List<ExplicitPart> Parts()
    {
        List<ExplicitPart> parts = [];
        if (chain.Variables is { } variables)
            parts.Add(new(".sta", "# States\n", writer => WriteStates(writer, variables)));
        if (chain.Labels() is { Length: > 0 } labels)
            parts.Add(new(".lab", "# Labels\n", writer => WriteLabels(writer, labels)));
        ExportReward[] rewards = chain.Rewards();
        foreach ((int index, ExportReward reward) in rewards.Index())
        {
            string infix = Companions.Infix(rewards.Length == 1 ? 0 : index + 1);
            string heading = reward.Name is null ? "# Reward structure\n" : $"# Reward structure \"{reward.Name}\"\n";
            parts.Add(new(infix + ".srew", heading + "# State rewards\n", writer => WriteStateRewards(writer, reward)));
            parts.Add(new(infix + ".trew", heading + "# Transition rewards\n", writer => WriteTransitionRewards(writer, reward)));
        }

        return parts;
    }

    private IEnumerable<int> EachState()
    {
        for (int state = 0; state < chain.StateCount; state++)
        {
            chain.Work.Step(Stage, state, chain.StateCount);
            yield return state;
        }
    }

    private void WriteStates(TextWriter writer, Valuations variables)
    {
        writer.Write($"({string.Join(',', chain.VariableNames())})\n");
        StateSpace<string> tuples = variables.Names();
        foreach (int state in EachState())
            writer.Write(string.Create(CultureInfo.InvariantCulture, $"{state}:{tuples[state]}\n"));
    }

    private void WriteLabels(TextWriter writer, (string Name, bool[] Marked)[] labels)
    {
        writer.Write(string.Join(' ', labels.Select((label, index) => Invariant($"{index}=\"{label.Name}\""))) + "\n");
        List<int> held = [];
        foreach (int state in EachState())
        {
            held.Clear();
            for (int index = 0; index < labels.Length; index++)
            {
                if (labels[index].Marked[state])
                    held.Add(index);
            }

            if (held.Count > 0)
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"{state}: {string.Join(' ', held)}\n"));
        }
    }

    private void WriteStateRewards(TextWriter writer, ExportReward reward)
    {
        writer.Write(Invariant($"{chain.StateCount} {EachState().Count(state => reward.Earns(state).InState)}\n"));
        foreach (int state in EachState())
        {
            if (reward.InState(state) is { } text)
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"{state} {text}\n"));
        }
    }

    private void WriteTransitionRewards(TextWriter writer, ExportReward reward)
    {
        long count = EachState().Where(state => reward.Earns(state).OnLeaving).Sum(state => (long)rows.Length(state));
        writer.Write(Invariant($"{chain.StateCount} {count}\n"));
        foreach (int state in EachState())
        {
            if (reward.OnLeaving(state) is { } text)
            {
                rows.ForEach(state, (from, to, _) =>
                    writer.Write(string.Create(CultureInfo.InvariantCulture, $"{from} {to} {text}\n")));
            }
        }
    }
}
