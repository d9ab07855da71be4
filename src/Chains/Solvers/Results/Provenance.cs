namespace MarkovSolver.Chains;

/// <summary>How a vector was found, and how far it can be from the truth.</summary>
/// <param name="Method">The method that ran.</param>
/// <param name="Reason">Why it was chosen.</param>
/// <param name="Roundings">Bounds the relative error of every entry, apart from the floor; infinite if nothing does.</param>
/// <param name="AbsoluteError">
/// A second, independent bound on the error of any sum of probabilities, from a method that is not direct.
/// </param>
internal sealed record Provenance(SolverMethod Method, string Reason, double Roundings, WideDouble? AbsoluteError = null)
{
    /// <summary>Of input: no method has run, and nothing is rounded.</summary>
    public static Provenance Given { get; } = new(SolverMethod.Auto, "", 0);

    /// <summary>What may be missing altogether, such as the end of a series.</summary>
    public WideDouble Floor { get; init; }

    /// <summary>The roundings since <see cref="AbsoluteError"/> was proved, which that does not cover.</summary>
    public double LaterRoundings { get; init; }

    /// <summary>With a larger count, for errors that the absolute bound covers already.</summary>
    public Provenance Plus(double roundings) => this with { Roundings = Roundings + roundings };

    /// <summary>After so many more roundings of each entry, which add to both bounds.</summary>
    public Provenance Then(double roundings) => this with
    {
        Roundings = Roundings + roundings,
        LaterRoundings = AbsoluteError is null ? 0 : LaterRoundings + roundings,
    };

    /// <summary>
    /// Whether a result that rests on both is named after this: it has the larger error, or is lifting, which does the work and
    /// has none.
    /// </summary>
    public bool Outweighs(Provenance other) =>
        other.Method != SolverMethod.PAdic && (Method == SolverMethod.PAdic || Roundings > other.Roundings);

    /// <summary>For probabilities that rest on both.</summary>
    public Provenance And<T>(Provenance other) where T : struct, IScalar<T>
    {
        WideDouble first = ErrorOf(T.One);
        WideDouble second = other.ErrorOf(T.One);
        WideDouble both = Bounds.Add(Bounds.Add(first, second), Bounds.Times(first, second));
        return (other.Outweighs(this) ? other : this) with
        {
            Roundings = Roundings + other.Roundings,
            Floor = Floor + other.Floor,
            AbsoluteError = AbsoluteError is null && other.AbsoluteError is null ? null : both,
            LaterRoundings = 0,
        };
    }

    public WideDouble RelativeBound<T>() where T : struct, IScalar<T> =>
        Floor.IsZero ? Roundoff.ToBound<T>(Roundings) : WideDouble.PositiveInfinity;

    /// <summary>The absolute error of a sum of entries with non-negative weights of at most <paramref name="scale"/>.</summary>
    public WideDouble ErrorOf<T>(T sum, WideDouble? scale = null) where T : struct, IScalar<T>
    {
        WideDouble size = sum.ToWideDouble();
        WideDouble weight = scale ?? 1;
        WideDouble relative = Roundoff.ToBound<T>(Roundings);
        WideDouble counted = relative < 1
            ? Bounds.Add(Bounds.Times(relative, size), Bounds.Times(Floor, 2 * weight))
            : WideDouble.PositiveInfinity;
        if (AbsoluteError is not { IsFinite: true } absolute)
            return counted;
        WideDouble proved = Bounds.Times(absolute, weight);
        WideDouble later = Bounds.Times(Roundoff.ToBound<T>(LaterRoundings), Bounds.Add(WideDouble.Abs(size), proved));
        return WideDouble.Min(counted, Bounds.Add(proved, later));
    }
}
