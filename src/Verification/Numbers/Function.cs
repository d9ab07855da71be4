namespace MarkovSolver.Verification;

/// <summary>What a <see cref="Function"/> is.</summary>
internal enum FunctionKind
{
    Log,
    Power,
    Max,
    NormalCdf,
    NormalDensity,

    /// <summary>The inverse of the normal law, below 1/2.</summary>
    LowerQuantile,
}

/// <summary>A function in a formula. Its slope over the interval of its argument carries that error along.</summary>
internal sealed class Function(FunctionKind kind, params Real[] operands) : Real(operands)
{
    private protected override Bounded<T> Compute<T>(Bounded<T>[] x, CancellationToken cancellation) => kind switch
    {
        _ when Array.Exists(x, argument => !argument.AbsoluteErrorBound.IsFinite) => Bounded<T>.Unknown,
        FunctionKind.Log => Logarithm(x[0], "a logarithm of a number that is not positive"),
        FunctionKind.Power when x[0] == default => x[1].Compare(default) > 0 ? default : throw new DivideByZeroException(),
        FunctionKind.Power => Operation.Exponential(x[1] * Logarithm(x[0], "a root or power of a negative number")),
        FunctionKind.Max => Bounded<T>.Extreme(x[0], x[1], isMaximum: true),
        FunctionKind.LowerQuantile => Quantile(x[0], cancellation),
        _ => Normal(x[0], cancellation),
    };

    private static Bounded<T> Logarithm<T>(Bounded<T> x, string fault) where T : struct, IScalar<T>
    {
        if (x.Compare(default) <= 0)
            throw new UndefinedValueException(fault);
        if (!(x.RelativeErrorBound < 0.25))
            return Bounded<T>.Unknown;
        if (x.Value == T.One)
            return new(T.Zero, 2 * x.RelativeErrorBound);
        T value = T.FromRational(Elementary.LogFraction(x.Value.ToRational(), Elementary.BitsOf<T>(() => "a logarithm")));
        return ((Bounded<T>)new Estimate<T>(value, Elementary.Roundings)).Widen(2 * x.RelativeErrorBound);
    }

    /// <summary>Newton's method on the logarithm, which is concave; and then a change of sign.</summary>
    private static Bounded<T> Quantile<T>(Bounded<T> probability, CancellationToken cancellation) where T : struct, IScalar<T>
    {
        const int MaxSteps = 60;
        const string Fault = "a normal quantile of a number that is not between 0 and 1";
        Bounded<T> target = Logarithm(probability, Fault);
        Bounded<T> Below(Rational z) => IncompleteGamma.NormalTail<T>(-z, cancellation);
        T root = T.FromRational(-Math.Sqrt(-2 * Math.Min(target.Value.ToWideDouble().ToDouble(), 0)));
        for (int step = 0; step < MaxSteps && target.AbsoluteErrorBound.IsFinite; step++)
        {
            Rational z = root.ToRational();
            Bounded<T> move =
                (target - Logarithm(Below(z), Fault)) * Below(z) / IncompleteGamma.NormalDensity<T>(z, cancellation);
            WideDouble width = (8 * move.AbsoluteErrorBound) + (8 * T.UnitRoundoff * WideDouble.Abs(root.ToWideDouble()));
            if (!width.IsFinite)
                break;
            if (4 * move.Size <= width)
            {
                bool isEnclosed = Below(z - width.ToRational()).Compare(probability) < 0
                    && Below(z + width.ToRational()).Compare(probability) > 0;
                return isEnclosed ? new(root, width) : Bounded<T>.Unknown;
            }

            root += move.Value;
        }

        return Bounded<T>.Unknown;
    }

    /// <summary>Within the error δ of z, the density changes by less than a factor of 2 if (|z| + δ)δ is below 1/2.</summary>
    private Bounded<T> Normal<T>(Bounded<T> x, CancellationToken cancellation) where T : struct, IScalar<T>
    {
        WideDouble change = (x.Size + x.AbsoluteErrorBound) * x.AbsoluteErrorBound;
        if (!(change < 0.5))
            return Bounded<T>.Unknown;
        Rational z = x.Value.ToRational();
        Bounded<T> density = IncompleteGamma.NormalDensity<T>(z, cancellation);
        WideDouble most = 2 * Bounds.Add(density.Size, density.AbsoluteErrorBound);
        return kind == FunctionKind.NormalDensity
            ? density.Widen(Bounds.Times(most, change))
            : IncompleteGamma.NormalTail<T>(-z, cancellation).Widen(Bounds.Times(most, x.AbsoluteErrorBound));
    }
}
