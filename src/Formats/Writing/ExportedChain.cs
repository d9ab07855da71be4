using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>A chain on its way into a file, with the notes on what the file makes of it.</summary>
internal sealed class ExportedChain<T> where T : struct, IScalar<T>
{
    /// <summary>So many names are compared with their numbers, and the last.</summary>
    private const int NamesTried = 100_000;

    private readonly MarkovChain<string, T> original;
    private readonly ChainAnnotations? annotations;
    private readonly SparseMatrix<T> matrix;
    private readonly bool isEmbedded;

    public ExportedChain(
        MarkovChain<string, T> chain, ChainAnnotations? annotations, ExportOptions? options,
        CancellationToken cancellation)
    {
        original = chain;
        this.annotations = annotations;
        Work = new(options?.Solver, cancellation);
        cancellation.ThrowIfCancellationRequested();
        isEmbedded = options?.Embedded == true;
        MarkovChain<string, T> written = isEmbedded ? chain.Embedded(options?.Solver, cancellation) : chain;
        Kind = written.Kind;
        matrix = written.Sparse(Work);
    }

    public Work Work { get; }

    public List<string> Notes { get; } = [];

    public ChainKind Kind { get; }

    public IReadOnlyList<string> States => original.States;

    public int StateCount => original.StateCount;

    public Valuations? Variables => annotations?.Variables is { Variables.Count: > 0 } variables ? variables : null;

    public IReadOnlyList<string> LabelNames => annotations?.LabelNames ?? [];

    public bool HasInitialStates => annotations?.InitialStates.Count > 0;

    private IReadOnlyList<RewardStructure> Structures => annotations?.Rewards ?? [];

    /// <summary>The transitions, self-loops included.</summary>
    public ExportRows<T> Transitions() => new(matrix, isGenerator: false, Work);

    /// <summary>The generator of a CTMC, or the transition matrix of a DTMC.</summary>
    public ExportRows<T> Entries()
    {
        if (Kind == ChainKind.Ctmc && matrix.SelfLoops?.Any(rate => !rate.IsZero) == true)
            Notes.Add("A generator has no place for self-loops, so they were left out. They change no probability.");
        return new(matrix, isGenerator: Kind == ChainKind.Ctmc, Work);
    }

    public T TotalRate(int state) => matrix.ExitRate(state) + matrix.SelfLoop(state);

    public (string Name, bool[] Marked)[] Labels()
    {
        Work.CheckMemory((double)LabelNames.Count * StateCount, "The labels");
        return [.. LabelNames.Select(
            name => (Respell(name, ExportNames.NotInQuotes()), annotations!.FindLabel(name)!.Marked(Work)))];
    }

    public string[] VariableNames() =>
        [.. Variables!.Variables.Select(variable => Respell(variable.Name, ExportNames.NotInWords()))];

    public ExportReward[] Rewards()
    {
        var texts = new RewardTexts<T>(original.Sparse(Work), original.Kind, Work);
        string? NameOf(RewardStructure reward) =>
            reward.Name is null ? null : Respell(reward.Name, ExportNames.NotInQuotes());
        ExportReward[] rewards =
            [.. Structures.Select(
                reward => isEmbedded ? texts.PerVisit(NameOf(reward), reward) : texts.Of(NameOf(reward), reward))];
        if (isEmbedded && rewards.Length > 0)
        {
            Notes.Add(
                "Each state's reward is now what one visit to it earns, so the reward until a target is reached is as before.");
        }
        else if (rewards.Any(reward => Enumerable.Range(0, StateCount).Any(state => IsAveraged(reward, state))))
            Notes.Add("The transitions out of each state were given their mean reward, which keeps every expected reward.");
        if (Scalar.IsExact<T>() && Structures.Any(reward => !reward.Vectors(Work).Rates.Slack.IsZero))
            Notes.Add("Some rewards are not fractions, and were rounded.");
        return rewards;
    }

    /// <summary>A name with an underscore for each letter that the format cannot hold.</summary>
    public string Respell(string name, Regex forbidden)
    {
        string spelt = forbidden.Replace(name, "_");
        if (spelt != name)
            Notes.Add($"The name {Source.Quote(name)} was written as {Source.Quote(spelt)}.");
        return spelt;
    }

    /// <summary>
    /// Says so if the states have names that neither their numbers nor the variables that are written give back.
    /// </summary>
    public void LeaveOutNames(bool keepsVariables)
    {
        StateSpace<string>? tuples = keepsVariables ? Variables?.Names() : null;
        bool IsLost(int state) =>
            States[state] != state.ToString(CultureInfo.InvariantCulture) && States[state] != tuples?[state];
        if (Enumerable.Range(0, Math.Min(StateCount, NamesTried)).Append(StateCount - 1).Any(IsLost))
            Notes.Add("This format numbers the states in their order, and keeps no names. CSV keeps them.");
    }

    public void LeaveOutAnnotations(string cure)
    {
        (string Part, bool IsThere)[] parts =
        [
            ("variables", Variables is not null),
            ("initial states", HasInitialStates),
            ("labels", LabelNames.Any(name => name is not ("init" or "deadlock"))),
            ("rewards", Structures.Count > 0),
        ];
        string[] lost = [.. parts.Where(part => part.IsThere).Select(part => part.Part)];
        if (lost.Length == 0)
            return;
        string list = lost.Length == 1 ? lost[0] : $"{string.Join(", ", lost[..^1])} and {lost[^1]}";
        Notes.Add($"The {list} were left out. {cure}");
    }

    private bool IsAveraged(ExportReward reward, int state)
    {
        Work.Step("Writing", state, StateCount);
        int transitions = matrix.Pattern.Row(state).Length + (matrix.SelfLoop(state).IsZero ? 0 : 1);
        return transitions > 1 && reward.Earns(state).OnLeaving;
    }
}

/// <summary>The letters that would break a name's place in an explicit file.</summary>
internal static partial class ExportNames
{
    [GeneratedRegex("[\"\\p{Cc}]")]
    public static partial Regex NotInQuotes();

    [GeneratedRegex(@"[\s\p{Cc},&=!@/]")]
    public static partial Regex NotInWords();
}
