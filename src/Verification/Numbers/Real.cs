namespace MarkovSolver.Verification;

/// <summary>
/// A real number held as its formula. Asking for digits evaluates it with error bounds, in as many bits as it takes to prove them,
/// so a formula can be written as it is printed, however badly it cancels or overflows. Immutable.
/// </summary>
public abstract class Real
{
    /// <summary>Fractions longer than this are no longer combined exactly.</summary>
    private const int MaxFoldedBits = 2000;

    private const int MaxExtraBits = 8000;

    // The latest value, as a Bounded of whichever scalar was used.
    private object? latest;

    private protected Real(params Real[] operands) => Operands = operands;

    private protected Real[] Operands { get; }

    /// <summary>The same fraction.</summary>
    public static implicit operator Real(Rational value) => new Constant(value);

    /// <summary>The same integer.</summary>
    public static implicit operator Real(long value) => new Constant(value);

    /// <summary>The sum.</summary>
    public static Real operator +(Real left, Real right) => Fold(left, right, (x, y) => x + y) ?? (Real)new Operation('+', left, right);

    /// <summary>The difference.</summary>
    public static Real operator -(Real left, Real right) => Fold(left, right, (x, y) => x - y) ?? (Real)new Operation('-', left, right);

    /// <summary>The product.</summary>
    public static Real operator *(Real left, Real right) => Fold(left, right, (x, y) => x * y) ?? (Real)new Operation('*', left, right);

    /// <summary>The quotient.</summary>
    public static Real operator /(Real left, Real right) => Fold(left, right, (x, y) => x / y) ?? (Real)new Operation('/', left, right);

    /// <summary>The nearest 53-bit value, to within one rounding.</summary>
    /// <exception cref="AccuracyException">The number cannot be told from zero, though its formula does not show it to be zero.</exception>
    public WideDouble ToWideDouble() => Approximate(17 - PrecisionLadder.SpareDigits).Nearest;

    /// <summary>The nearest double: zero or infinite where the value lies outside a double's range.</summary>
    public double ToDouble() => ToWideDouble().ToDouble();

    /// <summary>About sixteen digits, in the invariant culture.</summary>
    public override string ToString() => ToWideDouble().ToString();

    /// <summary>So many significant digits, up to 10,000, every one of them right.</summary>
    public string ToString(int significantDigits) => ToDecimal(significantDigits).ToString();

    internal static Real Exp(Real x) => x is Constant { Value.IsZero: true } ? 1 : new Operation('e', x);

    /// <summary>max(x, 0).</summary>
    internal static Real PositivePart(Real x) => x is Constant constant ? Scalar.Max(constant.Value, 0) : new Operation('p', x);

    /// <summary>
    /// x − y, for two routes that may be the same number, as an approximation is at the points where it is exact. No precision can prove
    /// that, so they count as equal once they agree to 150 digits.
    /// </summary>
    internal static Real Difference(Real x, Real y) => Fold(x, y, (first, second) => first - second) ?? (Real)new Operation('d', x, y);

    /// <summary>x / y, where 0 / 0 is 0.</summary>
    internal static Real Ratio(Real x, Real y) => new Operation('r', x, y);

    internal static Real Log(Rational x) => x == 1 ? 0 : new Logarithm(x);

    internal static Real Pow(Rational x, Rational y) =>
        y.IsInteger && Rational.Abs(y).ToDouble() * ExactWork.Bits(x) <= MaxFoldedBits ? Rational.Pow(x, (long)y.Numerator) : new Power(x, y);

    /// <summary>A model's measure, from its chain.</summary>
    internal static Real Measure(QueueModel model, string name, Work work) => new ModelMeasure(model, name, work);

    internal DecimalNumber ToDecimal(int significantDigits) => Approximate(significantDigits).Digits();

    /// <summary>The value, given the operands'.</summary>
    private protected abstract Bounded<T> Compute<T>(Bounded<T>[] operands) where T : struct, IScalar<T>;

    private static Constant? Fold(Real left, Real right, Func<Rational, Rational, Rational> operation) =>
        left is Constant first && right is Constant second && ExactWork.Bits(first.Value) + ExactWork.Bits(second.Value) <= MaxFoldedBits ? new(operation(first.Value, second.Value)) : null;

    private Approximation Approximate(int digits) => this is Constant constant
        ? new(constant.Value.ToWideDouble(), () => constant.Value.ToDecimal(digits), 0)
        : PrecisionLadder.Reach(digits, new Evaluation(this, digits), result => result.RelativeError, MaxExtraBits);

    /// <summary>With an explicit stack, as a sum of many terms is a deep formula.</summary>
    private Bounded<T> Evaluate<T>() where T : struct, IScalar<T>
    {
        Dictionary<Real, Bounded<T>> done = [];
        for (var pending = new Stack<Real>([this]); pending.TryPeek(out Real? node);)
        {
            if (node.latest is Bounded<T> known)
                done[node] = known;
            if (done.ContainsKey(node))
                pending.Pop();
            else if (Array.Find(node.Operands, operand => !done.ContainsKey(operand)) is { } missing)
                pending.Push(missing);
            else
                node.latest = done[node] = node.Compute(Array.ConvertAll(node.Operands, operand => done[operand]));
        }

        return done[this];
    }

    private sealed record Approximation(WideDouble Nearest, Func<DecimalNumber> Digits, WideDouble RelativeError);

    private sealed class Evaluation(Real number, int digits) : IScalarComputation<Approximation>
    {
        public Approximation Run<T>() where T : struct, IScalar<T>
        {
            Bounded<T> result = number.Evaluate<T>();
            return new(result.Value.ToWideDouble(), () => Scalar.ToDecimal(result.Value, digits), result.RelativeErrorBound);
        }
    }

    private sealed class Constant(Rational value) : Real
    {
        public Rational Value => value;

        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands) => Bounded<T>.Of(value);
    }

    private sealed class Logarithm(Rational x) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands) =>
            Bounded<T>.Of(new Estimate<T>(T.FromRational(Elementary.LogFraction(x, Elementary.BitsOf<T>(() => "a logarithm"))), Elementary.Roundings));
    }

    private sealed class Power(Rational x, Rational y) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands) => Bounded<T>.Of(new Estimate<T>(Elementary.Pow<T>(x, y), Elementary.Roundings));
    }

    private sealed class ModelMeasure(QueueModel model, string name, Work work) : Real
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] operands) => Bounded<T>.Of(model.Solve<T>(work, new HashSet<string> { name }).Measures[name]);
    }

    private sealed class Operation(char symbol, params Real[] operands) : Real(operands)
    {
        private protected override Bounded<T> Compute<T>(Bounded<T>[] x) => symbol switch
        {
            '+' => x[0] + x[1],
            '-' => x[0] + -x[1],
            '*' => x[0] * x[1],
            'd' => x[0].Compare(x[1]) is null && x[0].RelativeErrorBound < 1e-150 && x[1].RelativeErrorBound < 1e-150 ? default : x[0] + -x[1],
            'r' when x[0] == default => default,
            '/' or 'r' => x[1].Value.IsZero && !x[1].AbsoluteErrorBound.IsZero ? new(T.Zero, WideDouble.PositiveInfinity) : x[0] / x[1],
            'p' => x[0].Compare(default) < 0 ? default : new(Scalar.Max(x[0].Value, T.Zero), x[0].AbsoluteErrorBound),
            _ => x[0].AbsoluteErrorBound < 0.5
                ? Bounded<T>.Of(new Estimate<T>(Elementary.Exp<T>(x[0].Value.ToRational()), Elementary.Roundings + Roundoff.FromBound<T>(x[0].AbsoluteErrorBound)))
                : new(T.Zero, WideDouble.PositiveInfinity),
        };
    }
}
