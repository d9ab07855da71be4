namespace MarkovSolver.Verification;

/// <summary>What an <see cref="Operation"/> does.</summary>
internal enum Operator
{
    Sum,
    Difference,
    Product,
    Quotient,

    /// <summary>A quotient that is 0 wherever its dividend is exactly 0.</summary>
    Ratio,

    PositivePart,
    Exp,
}

/// <summary>An inner node of a formula.</summary>
internal sealed class Operation(Operator kind, params Real[] operands) : Real(operands)
{
    private protected override Bounded<T> Compute<T>(Bounded<T>[] x, CancellationToken cancellation) => kind switch
    {
        Operator.Sum => x[0] + x[1],
        Operator.Difference => x[0] - x[1],
        Operator.Product => x[0] * x[1],
        Operator.Ratio when x[0] == default => default,
        Operator.Quotient or Operator.Ratio => x[0] / x[1],
        Operator.PositivePart when x[0].Compare(default) < 0 => default,
        Operator.PositivePart => new(Scalar.Max(x[0].Value, T.Zero), x[0].AbsoluteErrorBound),
        _ => Exponential(x[0]),
    };

    /// <summary>The exponent's absolute error becomes a relative one.</summary>
    public static Bounded<T> Exponential<T>(Bounded<T> x) where T : struct, IScalar<T>
    {
        if (!(x.AbsoluteErrorBound < 0.5))
            return Bounded<T>.Unknown;
        if (x == default)
            return new(T.One, 0);
        double roundings = Elementary.Roundings + Roundoff.FromBound<T>(x.AbsoluteErrorBound);
        return new Estimate<T>(Elementary.Exp<T>(x.Value.ToRational()), roundings);
    }
}
