namespace MarkovSolver.Models;

/// <summary>
/// How jobs arrive: after independent gaps, or as a Markovian arrival process. Immutable. The factories throw
/// <see cref="ModelParameterException"/> for values out of range.
/// </summary>
/// <example>
/// <code>
/// ArrivalProcess bursty = ArrivalProcess.Modulated(rates: [5, 0.2], generator: [[-1, 1], [0.1, -0.1]]);
/// </code>
/// </example>
public sealed class ArrivalProcess
{
    internal const string Forms = "a law of the gaps, 'map:ROWS OF D0;ROWS OF D1', 'mmpp:RATES;ROWS OF THE GENERATOR', "
        + "map:file:PATH or mmpp:file:PATH";

    private readonly ArrivalPhases? markovian;

    private ArrivalProcess(ServiceTime gap)
    {
        Gap = gap;
        Rate = 1 / gap.Mean;
    }

    private ArrivalProcess(ArrivalPhases phases)
    {
        markovian = phases;
        Rate = phases.Rate;
    }

    /// <summary>The mean number of arrivals per unit of time.</summary>
    public Rational Rate { get; }

    /// <summary>The law of the time between arrivals; null if those times depend on each other.</summary>
    public ServiceTime? Gap { get; }

    /// <summary>The squared coefficient of variation of the time between two arrivals.</summary>
    public Rational SquaredCoefficientOfVariation => Gap?.SquaredCoefficientOfVariation ?? markovian!.Variation();

    internal bool IsPoisson => Gap is { IsExponential: true };

    /// <summary>0 if it is not Markovian.</summary>
    internal double PhaseCount => markovian?.Count ?? Gap!.Form.PhaseCount;

    internal ArrivalPhases Phases => field ??= markovian ?? ArrivalPhases.Of(Gap!.Form.Phases!());

    /// <summary>The Poisson process.</summary>
    public static ArrivalProcess Poisson(Rational rate) => new(ServiceTime.Exponential(1 / ModelParameter.Lambda.Check(rate)));

    /// <summary>Independent gaps with this law.</summary>
    public static ArrivalProcess Renewal(ServiceTime gap)
    {
        ArgumentNullException.ThrowIfNull(gap);
        return new(gap);
    }

    /// <summary>A Markovian arrival process (MAP). The rows of its two matrices together sum to exactly 0.</summary>
    /// <param name="d0">The rates of changing phase without an arrival, with a negative diagonal.</param>
    /// <param name="d1">The rates with one.</param>
    public static ArrivalProcess Markovian(IEnumerable<IEnumerable<Rational>> d0, IEnumerable<IEnumerable<Rational>> d1)
    {
        ArrivalPhases phases = ArrivalPhases.Of([.. d0.Select(row => row.ToArray())], [.. d1.Select(row => row.ToArray())]);
        return phases.Count == 1 ? Poisson(phases.Rate) : new(phases);
    }

    /// <summary>A Markov-modulated Poisson process (MMPP).</summary>
    /// <param name="rates">The arrival rate in each phase.</param>
    /// <param name="generator">The generator of the phases.</param>
    public static ArrivalProcess Modulated(IEnumerable<Rational> rates, IEnumerable<IEnumerable<Rational>> generator)
    {
        Rational[] own = [.. rates];
        Rational[][] rows = [.. generator.Select(row => row.ToArray())];
        if (rows.Length != own.Length || Array.Exists(rows, row => row.Length != own.Length))
            throw ArrivalPhases.Refusal("An MMPP needs a rate for each phase, and a square generator of the same order.");
        Rational Arriving(int from, int to) => from == to ? own[from] : 0;
        return Markovian(
            rows.Select((row, from) => row.Select((rate, to) => rate - Arriving(from, to))),
            rows.Select((row, from) => row.Select((_, to) => Arriving(from, to))));
    }

    /// <summary>
    /// Reads a process as the command line spells it, such as <c>erlang:2,0.5</c> or <c>mmpp:5,0;-1,1;2,-2</c>.
    /// </summary>
    /// <param name="text">The spelling.</param>
    /// <param name="files">Reads any file that it names; null to allow none.</param>
    public static ArrivalProcess Parse(string text, LawFiles? files = null)
    {
        var law = new LawText(text, "arrivals", files);
        if (law.Kind is not ("map" or "mmpp"))
            return new(LawText.For("arrivals", () => ServiceSyntax.Parse(text, files)));
        Rational[][] rows = law.Rows();
        return law.Kind == "map"
            ? Markovian(rows[..(rows.Length / 2)], rows[(rows.Length / 2)..])
            : Modulated(rows.FirstOrDefault([]), rows.Skip(1));
    }

    /// <summary>The same process, run faster or slower so as to have this rate.</summary>
    public ArrivalProcess WithRate(Rational rate) => ModelParameter.Lambda.Check(rate) == Rate
        ? this
        : Gap is null ? new(markovian!.Times(rate / Rate)) : new(Gap.WithMean(1 / rate));
}
