using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>A request's chain, with the means to read the options that speak of its states, and the time that it all took.</summary>
internal sealed class LoadedChain<T> where T : struct, IScalar<T>
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly TimeSpan buildTime;

    public LoadedChain(Request request)
    {
        File = request.Subject.Load<T>();
        buildTime = Stopwatch.GetElapsedTime(started);
        Chain = File.Chain.Indexed();
        Text = new(File, request.Work.Options, request.Work.Cancellation);
        Title = $"{request.Subject.Title}: {Subject.Size(Chain)}";
    }

    public LabeledChain<T> File { get; }

    /// <summary>By index, so that only the states that are listed need names.</summary>
    public MarkovChain<int, T> Chain { get; }

    public StateText<T> Text { get; }

    public string Title { get; }

    /// <summary>The time to build the chain, and all the time since.</summary>
    public Fields Seconds => Distributions.Seconds(buildTime, Stopwatch.GetElapsedTime(started) - buildTime);

    public string Name(long index) => File.Chain.States[(int)index];

    public bool[] Mark(IReadOnlyList<int> states)
    {
        bool[] marked = new bool[Chain.StateCount];
        foreach (int state in states)
            marked[state] = true;
        return marked;
    }

    public Cohort Start(string text) => new(Text.Start(text, "--initial"));

    /// <summary>The file's own reward structures.</summary>
    public IEnumerable<Reward> OwnRewards() => File.RewardNames.Select((name, index) =>
        new Reward(name is null || File.LabelNames.Contains(name) ? Invariant($"reward{index + 1}") : name, File.ExactRewardRates(index)));
}
