namespace MarkovSolver.Formats;

/// <summary>
/// Evaluates terms in fractions, so that a rate such as 1 − p is rounded once, at the end. A root, a logarithm or a very long
/// power
/// is found with a bound instead, in more and more bits, until that is far below one rounding of the chain's scalar. For one
/// thread.
/// </summary>
/// <param name="unitRoundoff">That of the chain's scalar; zero if that is exact, and every value must be a fraction.</param>
internal sealed class ExactEvaluator(WideDouble unitRoundoff)
{
    private const int GuardBits = 64;

    /// <summary>Fractions up to this length cost less than their approximations.</summary>
    private const int ShortBits = 1 << 13;

    /// <summary>The longest fraction, which is about 300,000 digits.</summary>
    private const int LongBits = 1 << 20;

    /// <summary>The largest binary exponent of a value that is not exact, which is about five million in decimal.</summary>
    private const int MaxExponent = 1 << 24;

    private readonly Dictionary<(int Bits, int MaxBits), object> constants = [];
    private readonly WideDouble wanted = unitRoundoff.IsZero ? 0 : WideDouble.ScaleB(unitRoundoff, -GuardBits);

    /// <summary>What the user should know about the values so far.</summary>
    public List<string> Notes { get; } = [];

    private bool IsExact => unitRoundoff.IsZero;

    public static ExactEvaluator For<T>() where T : struct, IScalar<T> => new(T.UnitRoundoff);

    /// <summary>One that remembers nothing yet, for another thread.</summary>
    public ExactEvaluator Fresh() => new(unitRoundoff);

    public void Note(string? note)
    {
        const int MaxNotes = 10;
        if (note is not null && Notes.Count < MaxNotes && !Notes.Contains(note))
            Notes.Add(note);
    }

    /// <summary>The value of a constant term, if that is a short fraction, and it is plain how to get it.</summary>
    public Rational? TryFold(Term term)
    {
        try
        {
            Reading reading = Read<WideDouble>(term, [], bits: 0, ShortBits);
            bool isPlain = reading.Findings is { Tie: null, UndefinedComparison: null };
            if (!isPlain || !reading.IsExact || !reading.Exact.IsFinite)
                return null;
            return reading.Exact;
        }
        catch (MarkovException)
        {
            // It is a fault only if some state evaluates it.
            return null;
        }
    }

    /// <summary>A value that must be exact, such as an integer or a truth value.</summary>
    public Rational Whole(Term term, int[] state) =>
        Evaluate(term, state, mustBeExact: true, mayBeInfinite: false).Value;

    /// <summary>A number, with an error that is zero unless it is no fraction of a reasonable length.</summary>
    /// <exception cref="ChainFormatException">It has no value.</exception>
    /// <exception cref="IrrationalResultException">The scalar is exact, and the number is no fraction.</exception>
    public Bounded<Rational> Real(Term term, int[] state, bool mayBeInfinite = false) =>
        Evaluate(term, state, IsExact, mayBeInfinite);

    private Bounded<Rational> Evaluate(Term term, int[] state, bool mustBeExact, bool mayBeInfinite)
    {
        bool IsSettled(Reading reading) =>
            reading.Findings.Tie is null
            && (reading.IsExact || reading.IsUndefined || (!mustBeExact && reading.Bound <= wanted));

        Reading best = Read<WideDouble>(term, state, bits: 0, IsExact ? LongBits : ShortBits);
        if (!IsSettled(best))
        {
            foreach ((int bits, int maxBits) in Ladder())
            {
                best = PrecisionLadder.Run(bits, new Repeat(this, term, state, bits, maxBits));
                if (IsSettled(best))
                    break;
            }
        }

        Findings findings = best.Findings;
        if (best.IsUndefined || (!best.Exact.IsFinite && !mayBeInfinite))
            throw findings.NoValue(term.Place);
        if (mustBeExact && !best.IsExact)
            throw NotExact(term, findings);
        Note(findings.Tie is null ? null : term.Place.Note(findings.Tie));
        Note(findings.UndefinedComparison);
        if (!best.Exact.IsFinite && findings.Fault is var (place, cause))
            Note(place.Note($"{cause} As in PRISM, it is infinite."));
        return best.IsExact ? new(best.Exact, 0) : Approximation(term, best);
    }

    private static MarkovException NotExact(Term term, Findings findings)
    {
        if (findings.Irrational is { } irrational)
            return new IrrationalResultException($"The answer involves {irrational}, which is not a fraction.");
        string cure = term.Type == DataType.Real ? "Use floating point, with as many digits as you need." : "Use a smaller one.";
        return term.Place.Error($"The value has more than 300,000 digits, which is the limit for an exact number. {cure}");
    }

    private Bounded<Rational> Approximation(Term term, Reading reading)
    {
        WideDouble size = WideDouble.Max(reading.Size, reading.Error);
        if (size.IsFinite && Math.Abs(size.BinaryExponent) > MaxExponent)
            throw term.Place.Error("The value lies outside the range from 1e-5000000 to 1e5000000, which is the limit.");
        if (reading.Bound < 1)
            return new(reading.Middle(), reading.Error);
        if (reading.Error > WideDouble.ScaleB(1, -2000))
            throw term.Place.Error("No digit of this can be found, as its terms cancel or are far too large. Simplify it.");
        Note(term.Place.Note($"A value that is within {(reading.Error * 3).ToString(1)} of zero was taken as zero."));
        return default;
    }

    /// <summary>The bits to try in turn. Only the last try pays for long fractions.</summary>
    private IEnumerable<(int Bits, int MaxBits)> Ladder()
    {
        long needed = IsExact ? 0 : (2 * GuardBits) - unitRoundoff.BinaryExponent;
        IReadOnlyList<int> rungs = PrecisionLadder.Rungs;
        int AtLeast(long bits) => rungs.FirstOrDefault(rung => rung >= bits, rungs[^1]);
        int first = AtLeast(Math.Max(needed, 256));
        int maxBits = IsExact ? LongBits : ShortBits;
        return [(first, maxBits), (AtLeast(first + 700), maxBits), (AtLeast(first + 3000), LongBits)];
    }

    private Reading Read<T>(Term term, int[] state, int bits, int maxBits) where T : struct, IScalar<T>
    {
        if (!constants.TryGetValue((bits, maxBits), out object? known))
        {
            known = new Dictionary<Term, (Quantity<T>, Findings)>(ReferenceEqualityComparer.Instance);
            constants[(bits, maxBits)] = known;
        }

        var evaluation = new TermEvaluation<T>(maxBits, (Dictionary<Term, (Quantity<T>, Findings)>)known);
        Quantity<T> value = evaluation.Evaluate(term, state);
        var reading = new Reading(evaluation.Findings, value.IsExact, value.IsUndefined, value.Exact);
        return value.IsExact || value.IsUndefined ? reading : reading.With(value.Total);
    }

    /// <summary>A quantity, whatever its scalar.</summary>
    private readonly record struct Reading(Findings Findings, bool IsExact, bool IsUndefined, Rational Exact)
    {
        public WideDouble Size { get; init; }

        public WideDouble Error { get; init; }

        /// <summary>The value as a fraction, which is made only once its size is known to be within the limit.</summary>
        public Func<Rational> Middle { get; init; } = () => 0;

        public WideDouble Bound => Bounds.Relative(Error, Size);

        public Reading With<T>(Bounded<T> total) where T : struct, IScalar<T> =>
            this with { Size = total.Size, Error = total.AbsoluteErrorBound, Middle = () => total.Value.ToRational() };
    }

    private sealed class Repeat(ExactEvaluator evaluator, Term term, int[] state, int bits, int maxBits)
        : IScalarComputation<Reading>
    {
        public Reading Run<T>() where T : struct, IScalar<T> => evaluator.Read<T>(term, state, bits, maxBits);
    }
}
