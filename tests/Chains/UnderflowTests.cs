using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>Nothing that underflows in doubles may reach a result: each guard has a case that needs it.</summary>
public unsafe class UnderflowTests
{
    private static readonly DoubleKernels[] AllWidths = [.. Widths.Select(DoubleKernels.OfWidth)];

    [Theory]
    [InlineData(5, 400, 600)]
    [InlineData(5, 900, 600)]
    [InlineData(12, 300, 200)]
    [InlineData(12, 700, 200)]
    [InlineData(80, 200, 25)]
    [InlineData(80, 1500, 25)]
    public void Rates_at_the_edge_of_the_range_lose_nothing(int mostStates, int bits, int cases) =>
        Circulation.Random(mostStates, bits).ForAll(cases, chain =>
        {
            SparseMatrix<WideDouble> matrix = chain.Matrix();
            foreach (SolverMethod method in new[] { SolverMethod.Dense, SolverMethod.Sparse })
            {
                var work = new Work(new() { UseDoubleKernels = true, Method = method, Threads = 1 });
                EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: false, work).Plan;
                foreach (DoubleKernels kernels in AllWidths)
                {
                    using var solver = new ReductionSolver<WideDouble>(matrix, plan, isAbsorbing: false, work, kernels);
                    WideDouble error = chain.ErrorOf(solver.Stationary().Values);
                    Assert.True(error < 1e-14, $"{method} errs by {error}.");
                }
            }
        });

    /// <summary>
    /// A finished front of two pivots and two more states, in binary exponents. Both pivots are 2^512, so that the floor is
    /// 2^−500 in the upper factor and the update, and 2^−1012 in the lower factor. One entry is changed.
    /// </summary>
    [Theory]
    [InlineData(0, 2, -500, true)]
    [InlineData(0, 2, -501, false)]
    [InlineData(1, 0, -1012, true)]
    [InlineData(1, 0, -1013, false)]
    [InlineData(3, 1, -1012, true)]
    [InlineData(3, 1, -1013, false)]
    [InlineData(3, 2, -500, true)]
    [InlineData(3, 2, -501, false)]
    [InlineData(2, 2, -1070, true)]
    public void An_entry_is_trusted_down_to_its_floor(int row, int column, int exponent, bool isSound)
    {
        double[,] entries = Filled();
        entries[0, 1] = Math.ScaleB(1, -300);
        entries[row, column] = Math.ScaleB(1, exponent);
        AssertSoundness(isSound, entries);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(3, 0)]
    public void A_small_entry_in_either_factor_calls_for_the_full_check(int row, int column)
    {
        double[,] entries = Filled();
        entries[2, 3] = Math.ScaleB(1, -502);
        entries[row, column] = Math.ScaleB(1, -251);
        AssertSoundness(false, entries);
    }

    [Fact]
    public void The_upper_floor_follows_the_pivot()
    {
        double[,] entries = Filled();
        entries[0, 2] = Math.ScaleB(1, -900);
        AssertSoundness(true, entries, pivotExponent: 912);
        AssertSoundness(false, entries, pivotExponent: 911);
    }

    [Fact]
    public void A_zero_is_trusted_only_if_it_had_no_term()
    {
        double[,] entries = Filled();
        entries[0, 1] = Math.ScaleB(1, -300);
        entries[2, 3] = 0;
        AssertSoundness(false, entries);
        entries[2, 0] = 0;
        AssertSoundness(false, entries);

        // Now no path leads from 2 to 3, by way of either pivot; nor from 1 to 3 by way of the first.
        entries[1, 3] = 0;
        entries[1, 0] = 0;
        AssertSoundness(true, entries);
    }

    [Theory]
    [InlineData(-500, true)]
    [InlineData(-501, false)]
    public void A_pivot_below_the_floor_stops_the_elimination(int exponent, bool isSound)
    {
        foreach (DoubleKernels kernels in AllWidths)
        {
            double pivot = 0;
            fixed (double* start = new double[2 * DoubleKernels.Stride(2)])
            {
                var front = new DoubleFront(start, size: 2, pivots: 1, &pivot);
                front.Row(0)[1] = Math.ScaleB(1, exponent);
                Assert.Equal(isSound, kernels.Eliminate(front, team: null));
                Assert.Equal(Math.ScaleB(1, exponent), pivot);
            }
        }
    }

    private static double[,] Filled() => new double[,] { { 0, 1, 1, 1 }, { 1, 0, 1, 1 }, { 1, 1, 0, 1 }, { 1, 1, 1, 0 } };

    private static void AssertSoundness(bool expected, double[,] entries, int pivotExponent = 512)
    {
        const int Size = 4;
        double[] space = new double[Size * DoubleKernels.Stride(Size)];
        double[] pivots = [Math.ScaleB(1, pivotExponent), Math.ScaleB(1, pivotExponent)];
        fixed (double* start = space, pivotValues = pivots)
        {
            var front = new DoubleFront(start, Size, pivots.Length, pivotValues);
            for (int at = 0; at < Size * Size; at++)
                front.Row(at / Size)[at % Size] = entries[at / Size, at % Size];
            foreach (DoubleKernels kernels in AllWidths)
                Assert.Equal(expected, UnderflowCheck.IsSound(front, kernels, out _, default));
        }
    }
}
