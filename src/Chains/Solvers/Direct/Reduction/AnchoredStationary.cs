namespace MarkovSolver.Chains;

/// <summary>
/// A stationary distribution with its certificate. What that proves depends on the mean number of jumps to the state that
/// is not eliminated, so this is an anchor: one more state, a sink that only a busy one leads to.
/// </summary>
internal static class AnchoredStationary
{
    /// <summary>A state with so many times the flow of the anchored one is worth another factorisation.</summary>
    private const double FarBusier = 100;

    /// <param name="matrix">Irreducible, with two states at least.</param>
    /// <param name="plan">A plan for its pattern.</param>
    /// <param name="work">For threads, limits and cancellation.</param>
    /// <param name="kernels">The double kernels, if they are used; by default the widest.</param>
    /// <param name="isProved">Whether the certificate helped. If not, the answer is unrefined and its bound is counted.</param>
    public static Solution<WideDouble> Solve(
        SparseMatrix<WideDouble> matrix, EliminationPlan plan, Work work, DoubleKernels? kernels, out bool isProved)
    {
        int guess = Guess(matrix, plan, work);
        Attempt best = Try(matrix, plan, guess, plan.CanShorten, work, kernels);
        if (!best.IsSharp)
        {
            (int busiest, WideDouble lead) = JumpWalk.BusiestBy(matrix, best.Weights, guess, work);
            int state = lead > FarBusier ? busiest : guess;
            bool shortens = plan.CanShorten && plan.WholeCertifiedBytes > work.MemoryLimit;
            bool differs = state != guess || shortens != plan.CanShorten;
            Attempt second = differs ? Try(matrix, plan, state, shortens, work, kernels) : best;
            if (second.Total < best.Total)
                best = second;
        }

        isProved = best.IsProved;
        var provenance = new Provenance(plan.Method, plan.Reason, best.Roundings);
        return Solution<WideDouble>.Normalized(best.Weights, provenance, work).Plus(best.Inherited);
    }

    /// <summary>The walk and the low parts need no plan, so another thread can build its index structure meanwhile.</summary>
    private static int Guess(SparseMatrix<WideDouble> matrix, EliminationPlan plan, Work work)
    {
        int Walk()
        {
            matrix.LowParts(work);
            return JumpWalk.On(matrix, work).Busiest;
        }

        return work.Alongside(Walk, plan.Seconds > CostModel.WorthThreads ? () => plan.Tree(work) : null);
    }

    private static Attempt Try(
        SparseMatrix<WideDouble> matrix, EliminationPlan plan, int state, bool shortens, Work work, DoubleKernels? kernels)
    {
        // Only the correction reads most of the upper factor, and that needs few digits.
        double spareRoundings = shortens ? plan.SolveRoundings : 0;
        EliminationPlan anchored = plan.Anchored(state, LargestEntry(matrix, state), spareRoundings, work);
        using Factorization<WideDouble> factors = Factorization.Of(matrix, anchored, keepsUpper: true, work, kernels);
        var pair = new VectorPair(factors.Tree.PositionCount, factors.Tree.Position);
        WideDouble[] weights = factors.TimesToAnchor(state, pair.Gains, work);
        double SolvePair()
        {
            factors.SolveByPosition([pair.Gains, pair.Losses], fromLeft: true, work);
            return anchored.SolveRoundings + factors.ShortRoundings + matrix.InheritedRoundings;
        }

        // Normalising doubles the error of the weights, and the tree theorem's share has been doubled already.
        double perturbation = anchored.EliminationRoundings + matrix.InheritedRoundings;
        double counted = anchored.SubstitutionRoundings + (perturbation / 2);
        var equations = new BalanceEquations(matrix, Given: null, FromLeft: true);
        return Correction.Apply(equations, weights, counted, pair, SolvePair, work) is double proved
            ? new(weights, proved, Correction.Inherited(matrix, work), IsProved: true)
            : new(weights, anchored.SubstitutionRoundings, perturbation, IsProved: false);
    }

    private static int LargestEntry(SparseMatrix<WideDouble> matrix, int state)
    {
        int largest = matrix.Pattern.RowStart[state];
        for (int entry = largest; entry < matrix.Pattern.RowStart[state + 1]; entry++)
        {
            if (matrix.Values[entry] > matrix.Values[largest])
                largest = entry;
        }

        return largest;
    }

    /// <param name="Weights">The distribution, up to a factor.</param>
    /// <param name="Roundings">The error of each.</param>
    /// <param name="Inherited">What the rates' errors do to the distribution besides.</param>
    /// <param name="IsProved">Whether the certificate helped.</param>
    private sealed record Attempt(WideDouble[] Weights, double Roundings, double Inherited, bool IsProved)
    {
        public double Total => (2 * Roundings) + Inherited;

        public bool IsSharp => IsProved && Roundings <= Correction.Sharp;
    }
}
