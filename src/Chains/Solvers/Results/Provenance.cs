namespace MarkovSolver.Chains;

/// <summary>How a vector was found, and how far it can be from the truth.</summary>
/// <param name="Method">The method that ran.</param>
/// <param name="Reason">Why it was chosen.</param>
/// <param name="Roundings">Bounds the relative error of every entry, apart from the floor; infinite if nothing does.</param>
/// <param name="AbsoluteError">A second, independent bound on the error of any sum of probabilities, from a method that is not direct.</param>
internal sealed record Provenance(SolverMethod Method, string Reason, double Roundings, WideDouble? AbsoluteError = null)
{
    /// <summary>What may be missing altogether, such as the end of a series.</summary>
    public WideDouble Floor { get; init; }

    /// <summary>Of input: no method has run, and nothing is rounded.</summary>
    public static Provenance Given { get; } = new(SolverMethod.Auto, "", 0);

    public Provenance Plus(double roundings) => this with { Roundings = Roundings + roundings };

    /// <summary>Whether a result that rests on both is named after this: it has the larger error, or is lifting, which does the work and has none.</summary>
    public bool Outweighs(Provenance other) => other.Method != SolverMethod.PAdic && (Method == SolverMethod.PAdic || Roundings > other.Roundings);

    /// <summary>For a result that rests on both.</summary>
    public Provenance And<T>(Provenance other) where T : struct, IScalar<T> => (other.Outweighs(this) ? other : this) with
    {
        Roundings = Roundings + other.Roundings,
        Floor = Floor + other.Floor,
        AbsoluteError = AbsoluteError is null && other.AbsoluteError is null ? null : Bounds.Add(ErrorOf(T.One), other.ErrorOf(T.One)),
    };

    public WideDouble RelativeBound<T>() where T : struct, IScalar<T> => Floor.IsZero ? Roundoff.ToBound<T>(Roundings) : WideDouble.PositiveInfinity;

    /// <summary>The absolute error of a sum of entries with non-negative weights of at most <paramref name="scale"/>.</summary>
    public WideDouble ErrorOf<T>(T sum, WideDouble? scale = null) where T : struct, IScalar<T>
    {
        WideDouble relative = Roundoff.ToBound<T>(Roundings), weight = scale ?? 1;
        WideDouble error = relative < 1 ? (relative * WideDouble.Abs(sum.ToWideDouble())) + (2 * Floor * weight) : WideDouble.PositiveInfinity;
        return AbsoluteError is { IsFinite: true } absolute ? WideDouble.Min(error, absolute * weight) : error;
    }
}
