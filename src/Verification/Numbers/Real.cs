namespace MarkovSolver.Verification;

/// <summary>
/// A real number held as its formula. Asking for digits evaluates it with error bounds, in as many bits as it takes to prove
/// them, so a formula can be written as it is printed, however badly it cancels or overflows. Immutable.
/// </summary>
/// <example>
/// <code>
/// Real lost = ErlangFormulas.Loss(load: 190, servers: 200);
/// string digits = (1 - lost).ToString(50);
/// </code>
/// </example>
public abstract class Real
{
    /// <summary>Fractions longer than this are no longer combined exactly.</summary>
    private const int MaxFoldedBits = 2000;

    /// <summary>How many bits may cancel before digits are refused.</summary>
    private const int MaxExtraBits = 8000;

    /// <summary>The most bits that are tried for a value with its bound, which needs no digit to be proved.</summary>
    private const int MaxBoundedBits = 2048;

    /// <summary>A relative error that is lost in the rounding to 53 bits.</summary>
    private const double Negligible = 1e-17;

    // The latest value, as a Bounded of whichever scalar was used.
    private object? latest;

    private protected Real(params Real[] operands) => Operands = operands;

    /// <summary>Null unless it is known to be a fraction.</summary>
    internal Rational? AsFraction => (this as Constant)?.Value;

    private protected Real[] Operands { get; }

    /// <summary>The same fraction.</summary>
    public static implicit operator Real(Rational value) => new Constant(value);

    /// <summary>The same integer.</summary>
    public static implicit operator Real(long value) => new Constant(value);

    /// <summary>The sum.</summary>
    public static Real operator +(Real left, Real right) =>
        Fold(left, right, (x, y) => x + y) ?? new Operation(Operator.Sum, left, right);

    /// <summary>The difference.</summary>
    public static Real operator -(Real left, Real right) =>
        Fold(left, right, (x, y) => x - y) ?? new Operation(Operator.Difference, left, right);

    /// <summary>The product.</summary>
    public static Real operator *(Real left, Real right) =>
        Fold(left, right, (x, y) => x * y) ?? new Operation(Operator.Product, left, right);

    /// <summary>The quotient.</summary>
    public static Real operator /(Real left, Real right) =>
        Fold(left, right, (x, y) => x / y) ?? new Operation(Operator.Quotient, left, right);

    /// <summary>The nearest 53-bit value, to within one rounding.</summary>
    /// <exception cref="AccuracyException">
    /// The number cannot be told from zero, though its formula does not show it to be zero.
    /// </exception>
    public WideDouble ToWideDouble() =>
        Approximate(17 - PrecisionLadder.SpareDigits, CancellationToken.None).Nearest.Value;

    /// <summary>The nearest double: zero or infinite where the value lies outside a double's range.</summary>
    public double ToDouble() => ToWideDouble().ToDouble();

    /// <summary>About sixteen digits, in the invariant culture.</summary>
    public override string ToString() => ToWideDouble().ToString();

    /// <summary>So many significant digits, up to 10,000, every one of them right.</summary>
    public string ToString(int significantDigits) =>
        Approximate(significantDigits, CancellationToken.None).Digits().ToString();

    /// <summary>The same with its trailing zeros, so that exactly so many digits are shown.</summary>
    /// <exception cref="AccuracyException">
    /// The number cannot be told from zero, though its formula does not show it to be zero.
    /// </exception>
    public string ToDigits(int significantDigits, CancellationToken cancellationToken = default) =>
        Approximate(significantDigits, cancellationToken).Digits().ToString(significantDigits);

    /// <summary>
    /// The nearest 53-bit value with its bound, which is only absolute if 600 digits cannot tell the number from zero.
    /// </summary>
    public Bounded<WideDouble> ToBounded(CancellationToken cancellationToken = default)
    {
        var evaluation = new Evaluation(this, digits: 0, cancellationToken);
        Bounded<WideDouble> best = Bounded<WideDouble>.Unknown;
        foreach (int bits in PrecisionLadder.Rungs.Where(bits => bits <= MaxBoundedBits))
        {
            Approximation result = this is Constant
                ? evaluation.Run<Rational>()
                : PrecisionLadder.Run(bits, evaluation);
            best = result.Nearest;
            if (result.RelativeError < Negligible)
                break;
        }

        return best;
    }

    internal static Real Exp(Real x) => x is Constant { Value.IsZero: true } ? 1 : new Operation(Operator.Exp, x);

    /// <summary>max(x, 0).</summary>
    internal static Real PositivePart(Real x) =>
        x is Constant constant ? Scalar.Max(constant.Value, 0) : new Operation(Operator.PositivePart, x);

    /// <summary>x / y, where 0 / 0 is 0.</summary>
    internal static Real Ratio(Real x, Real y) => new Operation(Operator.Ratio, x, y);

    internal static Real Log(Rational x) => x == 1 ? 0 : new Logarithm(x);

    internal static Real Pow(Rational x, Rational y)
    {
        bool isShort = y.IsInteger && Rational.Abs(y).ToDouble() * ExactWork.Bits(x) <= MaxFoldedBits;
        return isShort ? Rational.Pow(x, (long)y.Numerator) : new Power(x, y);
    }

    /// <summary>x^n for n ≥ 1, by squaring.</summary>
    internal static Real WholePower(Real x, int n)
    {
        if (n == 1)
            return x;
        Real half = WholePower(x, n / 2);
        return n % 2 == 0 ? half * half : half * half * x;
    }

    /// <summary>A model's measure, from its chain.</summary>
    internal static Real Measure(QueueModel model, string name, Work work) => new MeasureOfModel(model, name, work);

    /// <summary>The value, given the operands'.</summary>
    private protected abstract Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation)
        where T : struct, IScalar<T>;

    private static Real? Fold(Real left, Real right, Func<Rational, Rational, Rational> operation)
    {
        if (left is not Constant first || right is not Constant second)
            return null;
        bool isShort = ExactWork.Bits(first.Value) + ExactWork.Bits(second.Value) <= MaxFoldedBits;
        return isShort ? (Real)operation(first.Value, second.Value) : null;
    }

    private Approximation Approximate(int digits, CancellationToken cancellation)
    {
        var evaluation = new Evaluation(this, digits, cancellation);
        return this is Constant
            ? evaluation.Run<Rational>()
            : PrecisionLadder.Reach(digits, evaluation, result => result.RelativeError, MaxExtraBits);
    }

    /// <summary>With an explicit stack, as a sum of many terms is a deep formula.</summary>
    internal Bounded<T> Evaluate<T>(CancellationToken cancellation) where T : struct, IScalar<T>
    {
        Dictionary<Real, Bounded<T>> done = [];
        var pending = new Stack<Real>([this]);
        while (pending.TryPeek(out Real? node))
        {
            cancellation.ThrowIfCancellationRequested();
            if (node.latest is Bounded<T> known)
                done[node] = known;
            if (done.ContainsKey(node))
            {
                pending.Pop();
            }
            else if (Array.Find(node.Operands, operand => !done.ContainsKey(operand)) is { } missing)
            {
                pending.Push(missing);
            }
            else
            {
                done[node] = node.Compute(Array.ConvertAll(node.Operands, operand => done[operand]), cancellation);
                node.latest = done[node];
            }
        }

        return done[this];
    }

    private sealed record Approximation(
        Bounded<WideDouble> Nearest, Func<DecimalNumber> Digits, WideDouble RelativeError);

    private sealed class Evaluation(Real number, int digits, CancellationToken cancellation)
        : IScalarComputation<Approximation>
    {
        public Approximation Run<T>() where T : struct, IScalar<T>
        {
            Bounded<T> result = number.Evaluate<T>(cancellation);
            return new(
                result.In<WideDouble>(), () => Scalar.ToDecimal(result.Value, digits), result.RelativeErrorBound);
        }
    }

    private sealed class Constant(Rational value) : Real
    {
        public Rational Value => value;

        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation) =>
            value;
    }

    private sealed class Logarithm(Rational x) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation)
        {
            Rational logarithm = Elementary.LogFraction(x, Elementary.BitsOf<T>(() => "a logarithm"));
            return new Estimate<T>(T.FromRational(logarithm), Elementary.Roundings);
        }
    }

    private sealed class Power(Rational x, Rational y) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation) =>
            new Estimate<T>(Elementary.Pow<T>(x, y), Elementary.Roundings);
    }

    private sealed class MeasureOfModel(QueueModel model, string name, Work work) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands, CancellationToken cancellation)
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation, cancellation);
            return model.Solve<T>(new Work(work.Options, either.Token), new HashSet<string> { name }).Bounded(name);
        }
    }
}
