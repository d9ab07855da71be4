namespace MarkovSolver.Models;

/// <summary>The law of a service time. Immutable. The factories throw <see cref="ModelParameterException"/> for values out of range.</summary>
public sealed class ServiceTime
{
    private readonly Func<ServiceTime, Rational, CountDistribution> arrivals;

    private ServiceTime(Rational mean, Rational secondMoment, Func<ServiceTime, Rational, CountDistribution> arrivals) =>
        (Mean, SecondMoment, this.arrivals) = (Positive(mean, "mean"), secondMoment, arrivals);

    /// <summary>E[S].</summary>
    public Rational Mean { get; }

    /// <summary>E[S²].</summary>
    public Rational SecondMoment { get; }

    /// <summary>The exponential law.</summary>
    public static ServiceTime Exponential(Rational mean) => Gamma(1, mean);

    /// <summary>A fixed time.</summary>
    public static ServiceTime Deterministic(Rational time) => Mixture(null, [(1, time)]);

    /// <summary>The sum of so many exponential stages, with this mean in all.</summary>
    public static ServiceTime Erlang(int stages, Rational mean) => Gamma(Positive(stages, "number of stages"), mean);

    /// <summary>The gamma law.</summary>
    public static ServiceTime Gamma(Rational shape, Rational mean) => Mixture(Positive(shape, "shape"), [(1, mean)]);

    /// <summary>A mixture of exponentials, whose probabilities sum to exactly 1.</summary>
    public static ServiceTime Hyperexponential(params IEnumerable<(Rational Probability, Rational Mean)> branches)
    {
        (Rational Probability, Rational Mean)[] parts = [.. branches.Select(branch => (Positive(branch.Probability, "probability of a branch"), Positive(branch.Mean, "mean of a branch")))];
        Rational total = Summation<Rational>.Of([.. parts.Select(part => part.Probability)]);
        return total == 1 ? Mixture(1, parts) : throw Refusal($"The probabilities of the branches sum to {total.ToShortString()}, not 1; write thirds as 1/3.");
    }

    /// <summary>The uniform law on an interval.</summary>
    public static ServiceTime Uniform(Rational low, Rational high) =>
        low.Sign < 0 || high < low ? throw Refusal($"A uniform law needs 0 ≤ low ≤ high, not {low.ToShortString()} and {high.ToShortString()}.")
        : low == high ? Deterministic(low)
        : new((low + high) / 2, ((low * low) + (low * high) + (high * high)) / 3, (service, lambda) => new UniformArrivals(service, lambda, low, high));

    /// <summary>The lognormal law with this mean and standard deviation: those of the time itself, not of its logarithm.</summary>
    public static ServiceTime Lognormal(Rational mean, Rational standardDeviation) => standardDeviation.IsZero
        ? Deterministic(mean)
        : new(mean, (mean * mean) + (Positive(standardDeviation, "standard deviation") * standardDeviation), (service, lambda) => new LognormalArrivals(service, lambda));

    /// <summary>The time to absorption from an initial vector, under a matrix of rates whose rows fall short of 0 by the rate of ending.</summary>
    public static ServiceTime PhaseType(IEnumerable<Rational> initial, IEnumerable<IEnumerable<Rational>> generator)
    {
        var phases = new PhaseType([.. initial], [.. generator.Select(row => row.ToArray())]);
        return new(phases.Mean, phases.SecondMoment, (service, lambda) => new PhaseTypeArrivals(service, lambda, phases));
    }

    /// <summary>Each observed time with equal probability.</summary>
    public static ServiceTime Observed(IEnumerable<Rational> times)
    {
        KeyValuePair<Rational, int>[] counts = [.. times.CountBy(time => time.Sign >= 0 ? time : throw Refusal($"The observed time {time.ToShortString()} is negative."))];
        long total = counts.Sum(pair => (long)pair.Value);
        return total == 0 ? throw Refusal("There are no observed times.") : Mixture(null, [.. counts.Select(pair => (new Rational(pair.Value, total), pair.Key))]);
    }

    /// <summary>Reads a law as the command line spells it, such as <c>erlang:3,0.45</c>. Files are not read here: use <see cref="Observed"/>.</summary>
    public static ServiceTime Parse(string text) => ServiceSyntax.Parse(text, readTimes: null);

    /// <summary>Reads a law as the command line spells it, <c>file:PATH</c> included.</summary>
    /// <param name="text">The spelling.</param>
    /// <param name="readTimes">Gives the observed times in the file with this path.</param>
    public static ServiceTime Parse(string text, Func<string, IEnumerable<Rational>> readTimes)
    {
        ArgumentNullException.ThrowIfNull(readTimes);
        return ServiceSyntax.Parse(text, readTimes);
    }

    /// <summary>The law of the number of Poisson arrivals during one service.</summary>
    public CountDistribution Arrivals(Rational lambda) => arrivals(this, ModelParameter.Lambda.Check(lambda));

    internal static ModelParameterException Refusal(string why) => new("{service}: " + why);

    /// <summary>Of gamma laws with one shape, or of fixed times if there is none.</summary>
    private static ServiceTime Mixture(Rational? shape, (Rational Weight, Rational Mean)[] parts) => new(
        Summation<Rational>.Of([.. parts.Select(part => part.Weight * part.Mean)]),
        Summation<Rational>.Of([.. parts.Select(part => part.Weight * part.Mean * part.Mean)]) * (1 + (shape is { } r ? 1 / r : 0)),
        (service, lambda) => new MixedArrivals(service, lambda, shape, parts));

    private static Rational Positive(Rational value, string what) => value.Sign > 0 ? value : throw Refusal($"The {what} is {value.ToShortString()}, but it must be positive.");
}
