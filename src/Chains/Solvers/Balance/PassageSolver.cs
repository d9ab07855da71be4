namespace MarkovSolver.Chains;

/// <summary>
/// An absorbing block in doubles, solved so that its certificate holds. That needs a sink that is not too many jumps away,
/// so a rare one is reached by regeneration at a busy state.
/// </summary>
internal sealed class PassageSolver : IBalanceSolver<WideDouble>
{
    /// <summary>
    /// A smaller block is factored as it is, and again if that proves too little. A larger one is walked first.
    /// </summary>
    private const int WorthWalking = 20_000;

    /// <summary>A state with so many times the flow of the pin is worth another factorisation.</summary>
    private const double FarBusier = 100;

    /// <summary>Regeneration combines three certified results, with about as many roundings again.</summary>
    private const double Parts = 8;

    private readonly SparseMatrix<WideDouble> matrix;
    private readonly Work work;
    private IBalanceSolver<WideDouble>? solver;

    // Null where the block is solved as it is.
    private int? pin;
    private bool isSettled;

    public PassageSolver(SparseMatrix<WideDouble> matrix, Work work)
    {
        this.matrix = matrix;
        this.work = work;
        if (matrix.StateCount >= WorthWalking && JumpWalk.On(matrix, work) is { IsTrapped: true } walk)
            pin = walk.Busiest;
    }

    private IBalanceSolver<WideDouble> Solver =>
        solver ??= pin is int state ? new RegeneratingSolver(matrix, state, Plain, work) : Plain(matrix);

    public Solution<WideDouble> Stationary() => throw new InvalidOperationException("An absorbing block has none.");

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(() => Solver.SolveLeft(c));

    public Solution<WideDouble> SolveRight(WideDouble[] b) => Solve(() => Solver.SolveRight(b));

    public Solution<WideDouble> SolveRough(WideDouble[] given, bool fromLeft) => Solver.SolveRough(given, fromLeft);

    public void Dispose() => solver?.Dispose();

    private IBalanceSolver<WideDouble> Plain(SparseMatrix<WideDouble> block) =>
        BalanceSolver.For(block, new(block.Pattern, keepsLast: true, work), work);

    private Solution<WideDouble> Solve(Func<Solution<WideDouble>> question)
    {
        Solution<WideDouble> first = question();
        if (isSettled || first.Provenance.Method == SolverMethod.Iterative || IsSharp(first))
            return first;
        isSettled = true;

        WideDouble[] ones = Vectors.Tabulate(matrix.StateCount, _ => WideDouble.One, work);
        WideDouble[] times = Solver.SolveRough(ones, fromLeft: true).Values;
        (int busiest, WideDouble lead) = JumpWalk.BusiestBy(matrix, times, pin ?? 0, work);
        if (pin is not null && lead <= FarBusier)
            return first;

        int? firstPin = pin;
        MovePin(busiest);
        Solution<WideDouble> second = question();
        if (second.Provenance.Roundings < first.Provenance.Roundings)
            return second;
        MovePin(firstPin);
        return first;
    }

    /// <summary>No pin can mend what the rates' own errors do.</summary>
    private bool IsSharp(Solution<WideDouble> solution) =>
        solution.Provenance.Roundings <= (pin is null ? 1 : Parts) * (Correction.Sharp + Correction.Inherited(matrix, work));

    private void MovePin(int? state)
    {
        solver?.Dispose();
        solver = null;
        pin = state;
    }
}
