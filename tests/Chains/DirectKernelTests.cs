using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>Every vector width and every path of state reduction, on the same input and on any processor.</summary>
public unsafe class DirectKernelTests
{
    private static readonly DoubleKernels[] AllWidths = [.. Widths.Select(DoubleKernels.OfWidth)];

    [Fact]
    public void Sums_of_every_length_take_every_term()
    {
        foreach (DoubleKernels kernels in AllWidths)
        {
            for (int length = 1; length <= 300; length++)
            {
                double[] terms = [.. Enumerable.Range(1, length).Select(k => (double)k), .. new double[DoubleKernels.Padding]];
                fixed (double* first = terms)
                    Assert.Equal(length * (length + 1) / 2, kernels.Sum(first, length));
            }
        }
    }

    [Fact]
    public void Sums_stay_within_the_roundings_that_the_bound_counts()
    {
        // Each small term is lost if it meets the 1 alone, so a sum in one pass would lose hundreds.
        const int Length = 5000;
        double roundoff = Math.ScaleB(1, -53);
        double[] terms = [1, .. Enumerable.Repeat(roundoff, Length - 1), .. new double[DoubleKernels.Padding]];
        foreach (DoubleKernels kernels in AllWidths)
        {
            fixed (double* first = terms)
            {
                double lost = Length - 1 - ((kernels.Sum(first, Length) - 1) / roundoff);
                Assert.InRange(Math.Abs(lost), 0, Summation<WideDouble>.Roundings(Length));
            }
        }
    }

    [Fact]
    public void Products_match_a_plain_loop_and_leave_the_rest_alone() =>
        Gen.Select(Gen.Int[1, 21], Gen.Int[1, 60], Gen.Int[1, 40]).ForAll(150, shape =>
        {
            // Small whole numbers, so that every order of summing is exact.
            (int rows, int columns, int depth) = shape;
            const int StrideA = 43, StrideB = 71, StrideC = 75;
            static double[] Matrix(int length, int salt) =>
                [.. Enumerable.Range(0, length).Select(at => (double)(at * salt % 101))];
            double[] a = Matrix(rows * StrideA, 7);
            double[] b = Matrix(depth * StrideB, 31);
            double[] start = Matrix((rows + 1) * StrideC, 59);
            double[] expected = [.. start];
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < columns; j++)
                {
                    for (int k = 0; k < depth; k++)
                        expected[(i * StrideC) + j] += a[(i * StrideA) + k] * b[(k * StrideB) + j];
                }
            }

            foreach (DoubleKernels kernels in AllWidths)
            {
                double[] c = [.. start];
                fixed (double* left = a, right = b, sum = c)
                    kernels.MultiplyAdd(rows, columns, depth, left, StrideA, right, StrideB, sum, StrideC);
                Assert.True(expected.AsSpan().SequenceEqual(c), kernels.ToString());
            }
        });

    [Fact]
    public void A_small_entry_is_found_wherever_it_stands_inside_the_block()
    {
        const int Stride = 32;
        foreach (DoubleKernels kernels in AllWidths)
        {
            for (int columns = 1; columns <= 20; columns++)
            {
                for (int at = 0; at < 3 * Stride; at++)
                {
                    // Neither a zero nor the threshold itself is small.
                    double[] block = [.. Enumerable.Range(0, 3 * Stride).Select(k => (double)(k % 3))];
                    block[at] = 0.5;
                    bool isInside = at / Stride < 2 && at % Stride < columns;
                    fixed (double* first = block)
                        Assert.Equal(isInside, kernels.HasSmallEntry(first, rows: 2, columns, Stride, threshold: 1));
                }
            }
        }
    }

    [Theory]
    [InlineData(37, 20, false)]
    [InlineData(37, 3000, true)]
    [InlineData(70, 3000, true)]
    public void A_small_dense_front_is_right_on_every_path(int count, int bits, bool isWide) =>
        HoldOnEveryPath(Circulation.Dense(count, bits), SolverMethod.Dense, isWide ? Fronts.Wide : Fronts.Doubles);

    [Theory]
    [Trait("Size", "Large")]
    [InlineData(257, 20, false)]
    [InlineData(391, 20, false)]
    [InlineData(261, 3000, true)]
    public void A_front_of_several_panels_is_right_on_every_path(int count, int bits, bool isWide) =>
        HoldOnEveryPath(Circulation.Dense(count, bits), SolverMethod.Dense, isWide ? Fronts.Wide : Fronts.Doubles);

    [Theory]
    [InlineData(SolverMethod.Sparse, 1, false)]
    [InlineData(SolverMethod.Banded, 1, false)]
    [InlineData(SolverMethod.Sparse, 300, true)]
    public void A_tree_of_fronts_is_right_on_every_path(SolverMethod method, int bitsPerStep, bool underflows) =>
        HoldOnEveryPath(Circulation.Grid(24, bitsPerStep), method, underflows ? Fronts.Mixed : Fronts.Doubles);

    [Theory]
    [Trait("Size", "Large")]
    [InlineData(1, false)]
    [InlineData(60, true)]
    public void A_tree_that_is_shared_among_threads_is_right_on_every_path(int bitsPerStep, bool underflows) =>
        HoldOnEveryPath(Circulation.Grid(70, bitsPerStep), SolverMethod.Sparse, underflows ? Fronts.Mixed : Fronts.Doubles);

    [Fact]
    public void Passage_times_match_fractions_at_every_width() => TestChains.Random(Shape.Sparse, 9).ForAll(12, rates =>
    {
        int last = rates.Count - 1;
        Rational[] expected = OracleOf(rates).Gather(last, state => state + 1);

        var work = new Work(new() { UseDoubleKernels = true, Method = SolverMethod.Sparse });
        SparseMatrix<WideDouble> matrix = rates.Ctmc<WideDouble>().Sparse(work);
        EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: true, work).Plan;
        foreach (DoubleKernels kernels in AllWidths)
        {
            using var solver = new ReductionSolver<WideDouble>(matrix, plan, isAbsorbing: true, work, kernels);
            AllNear(expected, solver.SolveRight([.. Enumerable.Range(1, rates.Count).Select(k => (WideDouble)k)]).Values, 1e-14);
        }
    });

    [Fact]
    public void An_arena_never_hands_out_memory_twice_and_joins_what_comes_back() =>
        Gen.Int[-20, 300].Array[1, 60].ForAll(60, steps =>
        {
            const int Length = 1024;
            using var arena = new Arena(Length);
            List<Lease> held = [arena.Rent(1)];
            double* lowest = held[0].Start;
            foreach (int step in steps)
            {
                if (step % 3 == 0 && held.Count > 0)
                {
                    int index = Math.Abs(step) % held.Count;
                    arena.Return(held[index]);
                    held.RemoveAt(index);
                    continue;
                }

                Lease lease = arena.Rent(Math.Abs(step) + 1);
                Assert.True(lease.Length > Math.Abs(step) && (nint)lease.Start % 64 == 0);
                Assert.DoesNotContain(
                    held, other => lease.Start < other.Start + other.Length && other.Start < lease.Start + lease.Length);
                held.Add(lease);
            }

            Assert.Equal(8 * held.Sum(lease => lease.Length), arena.RentedBytes);
            held.ForEach(arena.Return);
            Assert.True(arena.Rent(Length).Start == lowest);
        });

    private static void HoldOnEveryPath(Circulation chain, SolverMethod method, Fronts expected)
    {
        SparseMatrix<WideDouble> matrix = chain.Matrix();
        EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: true, new Work(new() { Method = method })).Plan;
        foreach (DoubleKernels kernels in AllWidths)
        {
            WideDouble[] alone = Solve(chain, matrix, plan, kernels, threads: 1, expected);
            Assert.True(alone.AsSpan().SequenceEqual(Solve(chain, matrix, plan, kernels, threads: 3, expected)));
        }

        Solve(chain, matrix, plan, kernels: null, threads: 3, Fronts.Plain);
    }

    /// <summary>Checks all three questions, and returns their answers end to end.</summary>
    private static WideDouble[] Solve(
        Circulation chain, SparseMatrix<WideDouble> matrix, EliminationPlan plan, DoubleKernels kernels, int threads,
        Fronts expected)
    {
        const double Tolerance = 1e-13;
        var work = new Work(new() { UseDoubleKernels = kernels is not null, Threads = threads });
        using Factorization<WideDouble> factors = Factorization.Of(matrix, plan, keepsUpper: true, work, kernels);
        Assert.Equal(expected, factors.Lower.Aggregate(default(Fronts), (kinds, block) => kinds | KindOf(block)));

        // Started by the flow out of the last state, the times until the return are the weights. The return is certain.
        int last = chain.Count - 1;
        WideDouble[] weights = chain.Weights;
        WideDouble Rate(int from, int to) => matrix.Pattern.Find(from, to) is >= 0 and int entry ? matrix.Values[entry] : 0;
        WideDouble[] balanced = factors.NullVector(work);
        WideDouble[] times = factors.SolveLeft([.. weights.Select((_, state) => weights[last] * Rate(last, state))], work);
        WideDouble[] returns = factors.SolveRight([.. weights.Select((_, state) => Rate(state, last))], work);
        static bool IsNear(WideDouble actual, WideDouble truth) => WideDouble.Abs(actual - truth) <= Tolerance * truth;
        Assert.DoesNotContain(Enumerable.Range(0, last), state =>
            !IsNear(balanced[state] * weights[last], weights[state]) || !IsNear(times[state], weights[state])
                || !IsNear(returns[state], 1));
        return [.. balanced, .. times, .. returns];
    }

    private static Fronts KindOf(Block<WideDouble> block) => block switch
    {
        ScaledFactor => Fronts.Doubles,
        WideBlock => Fronts.Wide,
        _ => Fronts.Plain,
    };

    [Flags]
    private enum Fronts
    {
        Plain = 1,
        Doubles = 2,
        Wide = 4,
        Mixed = Doubles | Wide,
    }
}
