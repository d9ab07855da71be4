namespace MarkovSolver.Tests;

/// <summary>Matrices that declare a large error in their entries, and have it, so that it outweighs the solver's own.</summary>
internal static class Perturbed
{
    public const double Roundings = 1e6;

    /// <summary>The entries towards higher states are too large by nearly the declared error, and the others too small.</summary>
    public static SparseMatrix<WideDouble> Of(Rates rates) =>
        Matrix<WideDouble>(rates, Roundings, skew: 0.99 * Roundings);

    /// <summary>The nearest entries, with any declared error.</summary>
    public static SparseMatrix<T> Matrix<T>(Rates rates, double roundings, double skew = 0) where T : struct, IScalar<T>
    {
        Rational shift = (skew * T.UnitRoundoff).ToRational();
        var entries = new Triplets<T>();
        foreach ((int from, int to, Rational rate) in rates.Entries)
            entries.Add(from, to, T.FromRational(rate * (to > from ? 1 + shift : 1 - shift)));
        return entries.ToMatrix(rates.Count, roundings);
    }

    /// <summary>A line of states with these rates up and down.</summary>
    public static Rates Line(int count, Rational up, Rational down)
    {
        Transition<Rational>[] Link(int n) => [new(n - 1, n, up), new(n, n - 1, down)];
        return new(count, [.. Enumerable.Range(1, count - 1).SelectMany(Link)]);
    }
}
