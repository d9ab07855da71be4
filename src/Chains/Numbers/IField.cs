namespace MarkovSolver.Chains;

/// <summary>The four operations, which are all that state reduction needs.</summary>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IField<T> where T : struct, IField<T>
{
    /// <summary>The additive identity, which is also the type's default value.</summary>
    static abstract T Zero { get; }

    /// <summary>The multiplicative identity.</summary>
    static abstract T One { get; }

    /// <summary>Whether this is exactly zero.</summary>
    bool IsZero { get; }

    /// <summary>The sum.</summary>
    static abstract T operator +(T left, T right);

    /// <summary>The difference.</summary>
    static abstract T operator -(T left, T right);

    /// <summary>The product.</summary>
    static abstract T operator *(T left, T right);

    /// <summary>The quotient.</summary>
    /// <exception cref="DivideByZeroException"><paramref name="right"/> is zero.</exception>
    static abstract T operator /(T left, T right);
}
