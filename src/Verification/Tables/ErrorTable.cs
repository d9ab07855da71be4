namespace MarkovSolver.Verification;

/// <summary>
/// The errors of one approximation in Cosmetatos and Prastacos (1985) over a grid, against the exact chain.
/// As it stands it is their Table I. A grid that is not given is one that suits the formula.
/// </summary>
/// <example>
/// <code>
/// foreach (ErrorCell cell in new ErrorTable { Formula = 18, Stages = [2, 4] }.Cells())
///     Console.WriteLine($"k = {cell.Stages}, m_q = {cell.M}: {cell.RelativeError.ToString(3)}");
/// </code>
/// </example>
public sealed record ErrorTable
{
    private const int MaxCells = 100_000;

    /// <summary>The approximations that there are tables of.</summary>
    public static IReadOnlyList<FormulaDescription> Formulas { get; } =
        [.. PaperFormula.All.Select(approximation => new FormulaDescription(approximation))];

    /// <summary>The approximation's number in the paper: 14 to 20, or 22 to 24.</summary>
    public int Formula { get; init; } = 20;

    /// <summary>The loads.</summary>
    public IReadOnlyList<Rational>? Rho { get; init; }

    /// <summary>The limits: m on the time in the system for (20), and m_q on the wait for the others.</summary>
    public IReadOnlyList<Rational>? M { get; init; }

    /// <summary>The stages of the arrivals, for the formulas that have them.</summary>
    public IReadOnlyList<int>? Stages { get; init; }

    /// <summary>How (20) gets m_q from m.</summary>
    public WaitConversion Conversion { get; init; }

    /// <summary>The cells, by load, then stages, then limit. A cell's chain is solved when its digits are asked for.</summary>
    /// <exception cref="ModelParameterException">The formula or the grid is out of range.</exception>
    public IReadOnlyList<ErrorCell> Cells(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        PaperFormula approximation = PaperFormula.Numbered(Formula);
        if (Conversion != default && Formula != 20)
            throw new ModelParameterException(
                Invariant($"({Formula}) has no use for {{conversion}}, as it is in terms of m_q already."));
        if (Stages is not null && approximation.Stages is null)
            throw new ModelParameterException(Invariant($"({Formula}) has no use for {{stages}}, as its arrivals are regular."));
        IReadOnlyList<Rational> loads = Rho ?? approximation.Rho;
        IReadOnlyList<int> stages = Stages ?? approximation.Stages ?? [1];
        IReadOnlyList<Rational> limits = M ?? approximation.M;
        if ((double)loads.Count * stages.Count * limits.Count > MaxCells)
        {
            throw new ModelParameterException(
                Invariant($"The grid has more than {MaxCells:N0} cells, which is the limit. Take larger steps."));
        }

        var work = new Work(options, cancellationToken);
        return
        [
            .. from rho in loads
               from k in stages
               from m in limits
               select Cell(approximation, new(DM1.RhoParameter.Check(rho), k, m, Conversion, work)),
        ];
    }

    private ErrorCell Cell(PaperFormula approximation, GridPoint point)
    {
        point.Work.Cancellation.ThrowIfCancellationRequested();
        if (point.Stages < 1)
            throw new ModelParameterException("{stages} must be 1 or more.");
        if (point.M.Sign < 0)
            throw new ModelParameterException("{m} must not be negative.");
        bool isTableOne = Formula == 20 && Conversion == WaitConversion.MeanService;
        try
        {
            return new(point, approximation, isTableOne ? PrintedTable.At(point.Rho, point.M) : null);
        }
        catch (DivideByZeroException)
        {
            string at = Invariant($"{{rho}} = {point.Rho.ToShortString()}, {{stages}} = {point.Stages}");
            throw new ModelParameterException(Invariant($"({Formula}) has a pole at {at}. Leave that point out."));
        }
    }
}
