namespace MarkovSolver.Models;

/// <summary>
/// The law of a service time. Immutable. The factories throw <see cref="ModelParameterException"/> for values out of range.
/// </summary>
/// <example>
/// <code>
/// ServiceTime service = ServiceTime.Erlang(stages: 3, mean: 0.45);    // or ServiceTime.Parse("erlang:3,0.45")
/// WideDouble jobs = new NPolicy(lambda: 2, service, n: 5).Solve()["meanInSystem"];
/// </code>
/// </example>
public sealed class ServiceTime
{
    private ServiceTime(TimeForm form, string? fit = null)
    {
        Form = form;
        Fit = fit;
        Mean = Positive(form.Moment(1), "mean");
        SecondMoment = form.Moment(2);
    }

    /// <summary>E[S].</summary>
    public Rational Mean { get; }

    /// <summary>E[S²].</summary>
    public Rational SecondMoment { get; }

    /// <summary>The variance over the square of the mean.</summary>
    public Rational SquaredCoefficientOfVariation => (SecondMoment / (Mean * Mean)) - 1;

    internal TimeForm Form { get; }

    /// <summary>What kind of law was chosen, if only two moments were given.</summary>
    internal string? Fit { get; }

    internal Rational Variance => SecondMoment - (Mean * Mean);

    internal bool IsFixed => Variance.IsZero;

    internal bool IsExponential => Form.PhaseCount == 1;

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
        (Rational Probability, Rational Mean)[] parts =
        [
            .. from branch in branches
               let probability = Positive(branch.Probability, "probability of a branch")
               select (probability, Positive(branch.Mean, "mean of a branch")),
        ];
        Rational total = Summation<Rational>.Of([.. parts.Select(part => part.Probability)]);
        if (total != 1)
            throw Refusal($"The probabilities of the branches sum to {total.ToShortString()}, not 1; write thirds as 1/3.");
        return Mixture(1, parts);
    }

    /// <summary>The uniform law on an interval.</summary>
    public static ServiceTime Uniform(Rational low, Rational high)
    {
        if (low.Sign < 0 || high < low)
            throw Refusal($"A uniform law needs 0 ≤ low ≤ high, not {low.ToShortString()} and {high.ToShortString()}.");
        if (low == high)
            return Deterministic(low);
        return new(new TimeForm.Uniform(low, high));
    }

    /// <summary>
    /// The lognormal law with this mean and standard deviation: those of the time itself, not of its logarithm.
    /// </summary>
    public static ServiceTime Lognormal(Rational mean, Rational standardDeviation)
    {
        if (standardDeviation.IsZero)
            return Deterministic(mean);
        Rational variance = Positive(standardDeviation, "standard deviation") * standardDeviation;
        return new(new TimeForm.Lognormal(mean, 1 + (variance / (Positive(mean, "mean") * mean))));
    }

    /// <summary>
    /// The time to absorption from an initial vector, under a matrix of rates whose rows fall short of 0 by the rate of ending.
    /// </summary>
    public static ServiceTime PhaseType(IEnumerable<Rational> initial, IEnumerable<IEnumerable<Rational>> generator)
    {
        var phases = new PhaseType([.. initial], [.. generator.Select(row => row.ToArray())]);
        return new(new TimeForm.Phased(phases, 1));
    }

    /// <summary>
    /// A law with this mean and squared coefficient of variation: a fixed time, Erlang's, a Coxian law between two of those,
    /// or a hyperexponential one with balanced means. A queue with it says that it is a fit.
    /// </summary>
    public static ServiceTime Fitted(Rational mean, Rational squaredCoefficientOfVariation)
    {
        (ServiceTime law, string kind) = FittedTime.Of(squaredCoefficientOfVariation);
        return new(law.WithMean(mean).Form, kind);
    }

    /// <summary>Each observed time with equal probability.</summary>
    public static ServiceTime Observed(IEnumerable<Rational> times)
    {
        static Rational Checked(Rational time) =>
            time.Sign >= 0 ? time : throw Refusal($"The observed time {time.ToShortString()} is negative.");
        KeyValuePair<Rational, int>[] counts = [.. times.CountBy(Checked)];
        long total = counts.Sum(pair => (long)pair.Value);
        if (total == 0)
            throw Refusal("There are no observed times.");
        return Mixture(null, [.. counts.Select(pair => (new Rational(pair.Value, total), pair.Key))]);
    }

    /// <summary>Reads a law as the command line spells it, such as <c>erlang:3,0.45</c>. It reads no files.</summary>
    public static ServiceTime Parse(string text) => ServiceSyntax.Parse(text, files: null);

    /// <summary>Reads a law as the command line spells it, <c>file:PATH</c> included.</summary>
    /// <param name="text">The spelling.</param>
    /// <param name="readTimes">Gives the observed times in the file with this path.</param>
    public static ServiceTime Parse(string text, Func<string, IEnumerable<Rational>> readTimes)
    {
        ArgumentNullException.ThrowIfNull(readTimes);
        return ServiceSyntax.Parse(text, new(readTimes, _ => throw Refusal("Give the numbers themselves here, not a file.")));
    }

    /// <summary>The law of the number of Poisson arrivals during one service.</summary>
    public CountDistribution Arrivals(Rational lambda) => Form.Arrivals(this, ModelParameter.Lambda.Check(lambda));

    /// <summary>The same law, stretched so as to have this mean.</summary>
    public ServiceTime WithMean(Rational mean) => Positive(mean, "mean") == Mean ? this : new(Form.Times(mean / Mean), Fit);

    internal static ModelParameterException Refusal(string why) => new("{service}: " + why);

    private static ServiceTime Mixture(Rational? shape, (Rational Weight, Rational Mean)[] parts) =>
        new(new TimeForm.Mixture(shape, parts));

    private static Rational Positive(Rational value, string what) =>
        value.Sign > 0 ? value : throw Refusal($"The {what} is {value.ToShortString()}, but it must be positive.");
}
