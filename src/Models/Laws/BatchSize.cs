namespace MarkovSolver.Models;

/// <summary>
/// The law of the number of jobs that arrive together, which is at least 1. Immutable. The factories throw
/// <see cref="ModelParameterException"/> for values out of range.
/// </summary>
public sealed class BatchSize
{
    internal const string Forms = "det:SIZE, geometric:MEAN, uniform:LOW,HIGH, list:P1,P2,... or file:PATH";

    private const int MaxSize = 100_000;

    /// <summary>P(X ≥ 1), P(X ≥ 2), …, which go on by the factor <see cref="Continuation"/>.</summary>
    private readonly Rational[] tails;

    private BatchSize(Rational[] tails, Rational continuation)
    {
        this.tails = tails;
        Continuation = continuation;
        Mean = FactorialMoment(1);
    }

    /// <summary>The mean number of jobs.</summary>
    public Rational Mean { get; }

    /// <summary>The squared coefficient of variation of that number.</summary>
    public Rational SquaredCoefficientOfVariation => ((FactorialMoment(2) + Mean) / (Mean * Mean)) - 1;

    internal static BatchSize Single { get; } = new([1], 0);

    internal bool IsSingle => Mean == 1;

    /// <summary>For a geometric law, the probability of one more job; else 0.</summary>
    internal Rational Continuation { get; }

    /// <summary>The largest size, or 1 for a geometric law.</summary>
    internal int Listed => tails.Length;

    /// <summary>P(X &gt; k) for each k below that.</summary>
    internal IReadOnlyList<Rational> Tails => tails;

    /// <summary>Always so many.</summary>
    public static BatchSize Fixed(int size) => Uniform(size, size);

    /// <summary>The geometric law on 1, 2, 3, ….</summary>
    public static BatchSize Geometric(Rational mean) => mean >= 1 && mean.IsFinite
        ? new([1], 1 - (1 / mean))
        : throw Refusal($"The mean is {mean.ToShortString()}, but a batch has at least 1 job.");

    /// <summary>Each size from low to high with equal probability.</summary>
    public static BatchSize Uniform(int low, int high)
    {
        if (Size(low) > Size(high))
            throw Refusal("A uniform law needs low ≤ high.");
        return FromProbabilities(Enumerable.Range(1, high).Select(size => new Rational(size < low ? 0 : 1, high - low + 1)));
    }

    /// <summary>With these probabilities for the sizes 1, 2, 3, …, which sum to exactly 1.</summary>
    public static BatchSize FromProbabilities(params IEnumerable<Rational> probabilities)
    {
        Rational[] given = [.. probabilities];
        if (given.Length > MaxSize || Array.Exists(given, share => share.Sign < 0) || Summation<Rational>.Of(given) != 1)
            throw Refusal("The probabilities must not be negative, and must sum to exactly 1; write thirds as 1/3.");
        List<Rational> tails = [];
        for (Rational left = 1; !left.IsZero; left -= given[tails.Count - 1])
            tails.Add(left);
        return new([.. tails], 0);
    }

    /// <summary>Reads a law as the command line spells it, such as <c>geometric:2.5</c>.</summary>
    /// <param name="text">The spelling.</param>
    /// <param name="files">Reads any file that it names; null to allow none.</param>
    public static BatchSize Parse(string text, LawFiles? files = null)
    {
        var law = new LawText(text, "batch", files);
        return (law.Kind, law.Rows()) switch
        {
            ("", _) when Rational.TryParse(text, out Rational size) => Fixed(Size(size)),
            ("det", [[var size]]) => Fixed(Size(size)),
            ("geometric" or "geom" or "geo", [[var mean]]) => Geometric(mean),
            ("uniform", [[var low, var high]]) => Uniform(Size(low), Size(high)),
            ("list", var rows) => FromProbabilities(rows.SelectMany(row => row)),
            ("file", _) when files is not null => Observed(files.ReadObservations(law.Rest)),
            _ => throw Refusal($"'{text}' is not the law of a batch. Write one of {Forms}."),
        };
    }

    /// <summary>E[X(X − 1)…(X − order + 1)], for orders 1 to 3.</summary>
    internal Rational FactorialMoment(int order)
    {
        if (!Continuation.IsZero)
            return (order == 3 ? 6 : order) * Rational.Pow(Continuation, order - 1) / Rational.Pow(1 - Continuation, order);
        long Growth(long below) => order switch { 1 => 1, 2 => 2 * below, _ => 3 * below * (below - 1) };
        return Summation<Rational>.Of([.. tails.Select((tail, below) => tail * Growth(below))]);
    }

    /// <summary>P(X &gt; k), P(X = k + 1) and E[max(X − k, 0)], for k below a count, as far as they are not 0.</summary>
    internal (EstimateVector<T> Tails, EstimateVector<T> Probabilities, EstimateVector<T> Excesses) Table<T>(int count)
        where T : struct, IScalar<T>
    {
        if (Continuation.IsZero)
        {
            var excesses = new Rational[Math.Min(count, Listed)];
            for (int k = 0; k < excesses.Length; k++)
                excesses[k] = k == 0 ? Mean : excesses[k - 1] - tails[k - 1];
            IEnumerable<Rational> probabilities = tails.Select((tail, k) => tail - tails.ElementAtOrDefault(k + 1));
            return (
                EstimateVector<T>.Of(tails.Take(count)),
                EstimateVector<T>.Of(probabilities.Take(count)),
                EstimateVector<T>.Of(excesses));
        }

        var powers = new T[count];
        T factor = T.FromRational(Continuation);
        for (int k = 0; k < count; k++)
            powers[k] = k == 0 ? T.One : powers[k - 1] * factor;
        var geometric = new EstimateVector<T>(powers, 2.0 * count);
        return (geometric, geometric * (1 - Continuation), geometric * Mean);
    }

    private static BatchSize Observed(IEnumerable<Rational> sizes)
    {
        var counts = sizes.CountBy(Size).ToDictionary();
        if (counts.Count == 0)
            throw Refusal("There are no observed sizes.");
        int total = counts.Values.Sum();
        return FromProbabilities(
            Enumerable.Range(1, counts.Keys.Max()).Select(size => new Rational(counts.GetValueOrDefault(size), total)));
    }

    private static int Size(Rational size) => size.IsInteger && size >= 1 && size <= MaxSize
        ? (int)size.Numerator
        : throw Refusal($"The size {size.ToShortString()} is not a whole number from 1 to 100,000.");

    private static ModelParameterException Refusal(string why) => new("{batch}: " + why);
}
