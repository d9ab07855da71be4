namespace MarkovSolver.Chains;

/// <summary>A non-negative value with a proven bound on its relative error. The operators carry the bound along.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public readonly record struct Estimate<T> where T : struct, IScalar<T>
{
    internal Estimate(T value, double roundings)
    {
        Value = value;
        Roundings = roundings;
    }

    /// <summary>The value.</summary>
    public T Value { get; }

    /// <summary>The bound; zero in exact arithmetic.</summary>
    public WideDouble RelativeErrorBound => Roundoff.ToBound<T>(Roundings);

    internal double Roundings { get; }

    /// <summary>An exact number, rounded once.</summary>
    public static implicit operator Estimate<T>(Rational exact) => new(T.FromRational(exact), 1);

    /// <summary>The sum.</summary>
    public static Estimate<T> operator +(Estimate<T> left, Estimate<T> right) => new(left.Value + right.Value, Math.Max(left.Roundings, right.Roundings) + 1);

    /// <summary>The product.</summary>
    public static Estimate<T> operator *(Estimate<T> left, Estimate<T> right) => new(left.Value * right.Value, left.Roundings + right.Roundings + 1);

    /// <summary>The quotient.</summary>
    public static Estimate<T> operator /(Estimate<T> left, Estimate<T> right) => new(left.Value / right.Value, left.Roundings + right.Roundings + 1);

    /// <summary>The value alone.</summary>
    public override string ToString() => $"{Value}";

    internal Estimate<T> Plus(double roundings) => new(Value, Roundings + roundings);
}
