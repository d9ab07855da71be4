using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>--reward, and the options that discount it.</summary>
internal sealed class RewardOptions(string purpose)
{
    /// <summary>A rate above this is more likely a factor, given by mistake.</summary>
    private const double LikelyFactor = 0.5;

    private readonly Option<string[]> reward = OptionKit.Many(
        "--reward", "REWARD",
        $"{purpose}: pairs such as A=1,B=-2, a file, a reward structure, or an expression. Repeat it as NAME:REWARD for more");

    private readonly Option<string> rate = OptionKit.Text(
        "--discount", "RATE", "Discount rewards at this rate for each step or unit of time, such as 0.03 or 3%");

    private readonly Option<string> factor = OptionKit.Text(
        "--discount-factor", "FACTOR", "The same for a DTMC, as what a reward keeps with each step, such as 0.95");

    public Option[] All => [reward, rate, factor];

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(reward) is { Length: > 0 };

    /// <summary>The rewards as they were typed, each with the name of its option.</summary>
    public IEnumerable<(string? Text, string Source)> Texts(ParseResult parsed) =>
        (parsed.GetValue(reward) ?? []).Select(text => ((string?)text, reward.Name));

    public bool IsDiscounted(ParseResult parsed) => (parsed.GetValue(rate) ?? parsed.GetValue(factor)) is not null;

    /// <summary>The rewards that were given. Each has a name of its own.</summary>
    public Reward[] Read<T>(ParseResult parsed, StateText<T> text) where T : struct, IScalar<T>
    {
        NamedReward[] given = [.. (parsed.GetValue(reward) ?? []).SelectMany(item => text.Rewards(item, reward.Name))];
        string Unnamed(int index) => given.Length == 1 ? "reward" : Invariant($"reward{index + 1}");
        Reward[] named = [.. given.Select((item, index) => new Reward(item.Name ?? Unnamed(index), item.Rates))];
        if (named.CountBy(item => item.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new UsageException(
                $"--reward: two rewards are called {Typed.Quote(repeated)}. Give each its own name, as NAME:REWARD.");
        return named;
    }

    /// <summary>The discount rate, or zero. It is told in the report.</summary>
    public Rational Discount(ParseResult parsed, ChainKind kind, Reward[] rewards, Report report)
    {
        if (!IsDiscounted(parsed))
            return 0;
        if (rewards.Length == 0)
            throw new UsageException("There is no reward to discount. Give one with --reward.");
        Rational value = parsed.GetValue(factor) is { } kept ? FromFactor(parsed, kept, kind) : Rate(parsed.GetValue(rate)!);
        if (parsed.GetValue(factor) is null && kind == ChainKind.Dtmc && value > LikelyFactor && value < 1)
        {
            report.Notes.Add(
                $"--discount is a rate, so each step keeps 1/(1 + {value.Typed()}) of a reward. "
                + "For a factor, give --discount-factor.");
        }

        report.Json.Add("discountRate", Cell.Of(value));
        report.Footer.Add(kind == ChainKind.Dtmc
            ? $"Accumulated rewards are discounted: that of step t counts ({(1 / (1 + value)).Typed()})^t, from step 0."
            : $"Accumulated rewards are discounted: that of time t counts exp(-{value.Typed()} t).");
        return value;
    }

    private static Rational Share(string name, string text) =>
        text.EndsWith('%') ? OptionKit.Number(name, text[..^1]) / 100 : OptionKit.Number(name, text);

    private Rational Rate(string text)
    {
        Rational value = Share(rate.Name, text);
        return value.Sign >= 0 ? value : throw new UsageException($"--discount is {text}, but it must not be negative.");
    }

    private Rational FromFactor(ParseResult parsed, string text, ChainKind kind)
    {
        if (parsed.GetValue(rate) is not null)
            throw new UsageException("--discount and --discount-factor exclude each other. Give one of them.");
        if (kind == ChainKind.Ctmc)
            throw new UsageException("--discount-factor is for each step, and a CTMC has none. Give --discount RATE.");
        Rational kept = Share(factor.Name, text);
        if (kept.Sign <= 0 || kept > 1)
            throw new UsageException($"--discount-factor is {text}, but it must be above 0 and at most 1.");
        return (1 / kept) - 1;
    }
}

/// <summary>Reward rates by state, under the name that the output gives them.</summary>
internal sealed record Reward(string Name, IReadOnlyList<Rational> Rates);
