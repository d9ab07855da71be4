using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>
/// A request's chain, with the means to read the options that speak of its states, and the time that it all took.
/// </summary>
internal sealed class LoadedChain<T> where T : struct, IScalar<T>
{
    /// <summary>The most states of an endless queue that its texts, or a list of states, may reach into.</summary>
    private const int MostFirstStates = 10_000_000;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly TimeSpan buildTime;

    /// <param name="request">The request.</param>
    /// <param name="texts">
    /// All that will be said of the states, by a command that takes an endless queue. Of that, enough states are loaded
    /// to show how each text goes on.
    /// </param>
    public LoadedChain(Request request, IEnumerable<(string? Text, string Source)>? texts = null)
    {
        Endless = texts is null ? null : request.Subject.Model?.Endless;
        if (Endless is null)
        {
            File = request.Subject.Load<T>();
        }
        else
        {
            IReadOnlyList<StateVariable> variables = request.Subject.Model!.Variables;
            StateTail[] tails =
            [
                .. from said in texts
                   where said.Text is not null
                   select StateTail.Of(said.Text!, said.Source, variables),
            ];
            Degree = tails.Select(tail => tail.Degree).DefaultIfEmpty().Max();
            long from = tails.Select(tail => tail.From).DefaultIfEmpty(1).Max();
            File = request.Subject.LoadFirst<T>(Endless, FirstCount(Endless.HeadCount + from + Degree));
        }

        buildTime = Stopwatch.GetElapsedTime(started);
        Chain = File.Chain.Indexed();
        Text = request.Subject.TextOf(File);
        Title = $"{request.Subject.Title}: {(Endless is null ? Subject.Size(Chain) : "CTMC with infinitely many states")}";
    }

    /// <summary>Null if the chain is finite. Otherwise the other members cover only its first states.</summary>
    public EndlessModel? Endless { get; }

    /// <summary>That of the polynomials by which an endless queue's rewards go on.</summary>
    public int Degree { get; }

    /// <summary>Null if it is infinite.</summary>
    public long? StateCount => Endless is null ? Chain.StateCount : null;

    public LabeledChain<T> File { get; }

    /// <summary>By index, so that only the states that are listed need names.</summary>
    public MarkovChain<int, T> Chain { get; }

    public StateText<T> Text { get; }

    public string Title { get; }

    /// <summary>The time to build the chain, and all the time since.</summary>
    public Fields Seconds => Distributions.Seconds(buildTime, Stopwatch.GetElapsedTime(started) - buildTime);

    public string Name(long index) => Endless?.StateAt(index) ?? File.Chain.States[(int)index];

    public bool[] Mark(IReadOnlyList<int> states)
    {
        bool[] marked = new bool[Chain.StateCount];
        foreach (int state in states)
            marked[state] = true;
        return marked;
    }

    /// <summary>So many of an endless queue's first states, if that is within the limit.</summary>
    public static int FirstCount(long count) => count <= MostFirstStates
        ? (int)count
        : throw new UsageException(
            Invariant($"This speaks of states past the first {MostFirstStates:N0} of an infinite chain, which is the limit. ")
            + "Choose earlier states, or give a --capacity.");

    public Cohort Start(string text)
    {
        IReadOnlyList<Rational> weights = Text.Start(text, "--initial");
        if (Endless is not null && !weights[^1].IsZero)
            throw new UsageException(
                $"--initial: {Typed.Quote(text)} has infinitely many states. Give a finite set, such as 0..9.");
        return new(weights);
    }

    /// <summary>The file's own reward structures.</summary>
    public IEnumerable<Reward> OwnRewards() => File.RewardNames.Select((name, index) =>
        new Reward(name is null
            || File.LabelNames.Contains(name) ? Invariant($"reward{index + 1}") : name, File.ExactRewardRates(index)));
}
