using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The last rounds of an iteration whose tolerance is beyond a vector of doubles. The iterate is held as a pair, high + low.
/// The low part solves the same equations, in plain doubles, with the residual of the high part as its right-hand side.
/// </summary>
/// <param name="matrix">The equations.</param>
/// <param name="iterate">Its values are the high part, and are improved in place.</param>
/// <param name="refinement">Solves for the low part.</param>
/// <param name="work">For limits and cancellation.</param>
internal sealed class Polishing(SweepMatrix matrix, Iterate iterate, IterativeRefinement refinement, Work work)
{
    /// <summary>The most that one round asks of plain doubles.</summary>
    private const double MostReduction = 1e-10;

    private readonly double[] high = iterate.Values;
    private readonly double[] low = LargeArray.Zeroed<double>(matrix.Length);
    private readonly double[] residuals = LargeArray.Zeroed<double>(matrix.Length);

    /// <summary>Goes on while the bound halves and can still meet the goal. Returns the certificate of the high part.</summary>
    /// <param name="goal">The bound to reach.</param>
    /// <param name="found">The certificate of the iterate as it stands.</param>
    public Certificate Reach(Goal goal, Certificate found)
    {
        bool absolute = goal.IsAbsolute;
        if (found.Floor(absolute) > goal.Enough / 2)
        {
            LowerFloor(goal, found.Floor(absolute));
            found = Certify();
        }

        double previous = double.PositiveInfinity;
        while (true)
        {
            double bound = found.Bound(absolute);
            double floor = found.Floor(absolute);
            if (bound <= goal.Enough || floor > goal.Tolerance || !(bound < previous / 2))
                return found.Widened(SweepMatrix.UnitRoundoff);

            Improve(Math.Max(Math.Max(goal.Enough, floor / 8) / bound / 4, MostReduction));
            found = Certify();
            previous = bound;
        }
    }

    /// <summary>
    /// The floor is what the rates' own errors could do. The tree theorem may bound that better, and the rates' low parts,
    /// which can be costly to find, take most of it away.
    /// </summary>
    private void LowerFloor(Goal goal, double floor)
    {
        bool isTreeBetter = matrix.TreeError < floor;
        if (matrix.TreeError > goal.Enough)
            matrix.IncludeLowParts(work);
        if (isTreeBetter && matrix.TreeError <= goal.Tolerance / 4)
            matrix.TrustRates();
    }

    private void Improve(double reduction)
    {
        work.ForRanges(matrix.Count, 1 << 12, FindResiduals);
        double residual = refinement.Largest(low, residuals, iterate.Units, iterate.Held).Residual;
        refinement.Run(low, residuals, iterate.Units, residual * reduction, afterCycle: null, iterate.Held);
        Carry();
    }

    private void FindResiduals(int from, int to)
    {
        for (int state = from; state < to; state++)
        {
            work.Check();
            residuals[state] = matrix.Residual(high, iterate.Given?[state] ?? 0, state).Residual;
        }
    }

    /// <summary>Leaves in each low part less than a rounding of its high part, and no entry below zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Carry()
    {
        for (int state = 0; state < matrix.Count; state++)
        {
            double sum = high[state];
            double rest = 0;
            SweepMatrix.Add(ref sum, ref rest, low[state]);
            high[state] = sum > 0 ? sum : 0;
            low[state] = sum > 0 ? rest : 0;
        }
    }

    private Certificate Certify() =>
        Certificate.Of(matrix, high, iterate.Given, iterate.Majorant, iterate.Held, work, low);
}

/// <summary>An iterate with all that its proof needs.</summary>
/// <param name="Values">The unknowns.</param>
/// <param name="Given">The right-hand side; null for zero.</param>
/// <param name="Units">What each unknown is measured in.</param>
/// <param name="Majorant">See <see cref="Certificate"/>.</param>
/// <param name="Held">A state whose entry is right by definition, or −1.</param>
internal sealed record Iterate(double[] Values, double[]? Given, double[] Units, double[] Majorant, int Held);
