using CsCheck;
using static MarkovSolver.Tests.KernelChecks;
using Edge = MarkovSolver.Chains.Transition<MarkovSolver.Chains.Rational>;

namespace MarkovSolver.Tests;

/// <summary>The certificate of state reduction: it must hold against fractions, and be nearly the last bit.</summary>
public class CertificateTests
{
    private const double Promised = 1e-14;

    private static readonly SolverOptions Uncertified = new() { Certify = false };

    [Theory]
    [InlineData(Shape.Sparse, SolverMethod.Sparse, true, 30)]
    [InlineData(Shape.Sparse, SolverMethod.Banded, false, 600)]
    [InlineData(Shape.Sparse, SolverMethod.Sparse, true, 600)]
    [InlineData(Shape.Dense, SolverMethod.Dense, true, 6)]
    [InlineData(Shape.NearlyDecomposable, SolverMethod.Dense, false, 4)]
    public void The_bound_holds_against_fractions(Shape shape, SolverMethod method, bool usesKernels, int orders) =>
        TestChains.Random(shape, 9, orders).ForAll(20, rates =>
        {
            var work = new Work(new() { Method = method, UseDoubleKernels = usesKernels });
            Oracle oracle = OracleOf(rates);
            Holds(oracle.Stationary(), StationarySolver.Solve(rates.Ctmc<WideDouble>().Sparse(work), work));

            using AbsorbingSystem<WideDouble> system = Stopped<WideDouble>(rates, 0, work);
            using AbsorbingSystem<Rational> exact = Stopped<Rational>(rates, 0, new Work());
            Holds(oracle.Gather(0, _ => 1), system.SolveRight(Ones<WideDouble>(rates.Count, but: 0)));
            Holds(exact.SolveLeft(Ones<Rational>(rates.Count, 0)).Values, system.SolveLeft(Ones<WideDouble>(rates.Count, 0)));
        });

    [Theory]
    [InlineData(SolverMethod.Sparse, 120, "1 1.1 1.3")]
    [InlineData(SolverMethod.Sparse, 120, "0.7 0.7 0.7")]
    [InlineData(SolverMethod.Sparse, 90, "1e-7 0.3 1.1e9")]
    [InlineData(SolverMethod.Banded, 50, "0.1 0.3 1e12")]
    [InlineData(SolverMethod.Dense, 25, "1e-20 0.3 0.7")]
    public void Decimal_rates_give_the_last_bits_on_any_number_of_threads(SolverMethod method, int customers, string stations)
    {
        Rational[] speeds = [.. stations.Split(' ').Select(Q)];
        (Rates rates, _, int[][] states) = TestChains.Cyclic(customers, speeds);
        Quad[][] powers = [.. speeds.Select(speed => Powers(1 / speed, customers))];
        Quad[] weights = [.. states.Select(state => powers[0][state[0]] * powers[1][state[1]] * powers[2][state[2]])];
        MarkovChain<int, WideDouble> chain = rates.Ctmc<WideDouble>();
        StateDistribution<int, WideDouble> steady = chain.Stationary(new() { Method = method, Threads = 1 });
        HasWeights(weights, steady, method);
        Assert.Equal(steady.Probabilities, chain.Stationary(new() { Method = method, Threads = 3 }).Probabilities);
        Assert.True(chain.Stationary(Uncertified with { Method = method }).RelativeErrorBound > 1e-12);
    }

    [Fact]
    public void Weakly_coupled_parts_are_proved()
    {
        (Rates rates, Quad[] weights) = TwoParts(side: 60, Q("1e-10"));
        HasWeights(weights, rates.Ctmc<WideDouble>().Stationary(new() { Method = SolverMethod.Sparse }), SolverMethod.Sparse);
    }

    [Theory]
    [Trait("Size", "Large")]
    [InlineData("0.1")]
    [InlineData("1e-10")]
    public void A_chain_whose_upper_factor_is_kept_in_32_bits_is_proved(string coupling)
    {
        (Rates rates, Quad[] weights) = TwoParts(side: 450, Q(coupling));
        MarkovChain<int, WideDouble> chain = rates.Ctmc<WideDouble>();
        var work = new Work(new() { Method = SolverMethod.Sparse });
        Assert.True(new Planner(chain.Sparse(work).Pattern, keepsLast: false, work).Plan.CanShorten);
        HasWeights(weights, chain.Stationary(work.Options), SolverMethod.Sparse);
    }

    [Fact]
    public void Parts_that_are_hardly_coupled_keep_the_unrefined_answer_and_its_counted_bound()
    {
        (Rates rates, Quad[] weights) = TwoParts(side: 30, Q("1e-30"));
        MarkovChain<int, WideDouble> chain = rates.Ctmc<WideDouble>();
        StateDistribution<int, WideDouble> steady = chain.Stationary();
        StateDistribution<int, WideDouble> plain = chain.Stationary(Uncertified);
        Assert.Equal(plain.Probabilities, steady.Probabilities);
        Assert.Equal(plain.RelativeErrorBound, steady.RelativeErrorBound);
        Assert.True(ErrorOf(weights, steady) < 1e-13);

        // A passage has the sink in one part, and regenerates in the other.
        using Passage<int, WideDouble> passage = chain.Passage(state => state == 0);
        using Passage<int, Quad> precise = rates.Ctmc<Quad>().Passage(state => state == 0);
        IsProved(precise.MeanTime()[7], passage.MeanTime(), 7);
    }

    [Fact]
    public void A_walk_that_stays_in_a_shallow_well_is_overruled()
    {
        // The walk starts in a well of depth 1e-12, and the far end is 1e200 times as likely.
        Rational Up(int n) => n < 6 ? Q("0.01") : Q("10.1");
        (Rates rates, Quad[] weights) = Line(220, Up, _ => 1);
        MarkovChain<int, WideDouble> chain = rates.Ctmc<WideDouble>();
        Assert.InRange(JumpWalk.On(chain.Sparse(new Work()), new Work()).Busiest, 0, 1);
        HasWeights(weights, chain.Stationary(new() { Method = SolverMethod.Banded }), SolverMethod.Banded);
    }

    [Fact]
    public void An_anchor_may_stand_in_any_branch_of_a_star()
    {
        // The hub is kept last, so each ray is a tree of its own.
        const int Rays = 500;
        foreach (int busy in (int[])[0, 250, Rays - 1])
        {
            IEnumerable<Edge> Ray(int ray) =>
                [new(Rays, ray, ray == busy ? Q("1e9") : Q("0.3")), new(ray, Rays, ray == busy ? Q("0.1") : Q("0.7"))];
            var rates = new Rates(Rays + 1, [.. Enumerable.Range(0, Rays).SelectMany(Ray)]);
            Quad[] weights =
                [.. Enumerable.Range(0, Rays).Select(ray => Quad.FromRational(ray == busy ? Q("1e10") : Q("3/7"))), Quad.One];
            var options = new SolverOptions { Method = SolverMethod.Sparse, UseDoubleKernels = busy != 0 };
            HasWeights(weights, rates.Ctmc<WideDouble>().Stationary(options), SolverMethod.Sparse);
        }
    }

    [Theory]
    [InlineData(700)]
    [InlineData(21_000)]
    public void The_passage_to_a_very_rare_target_is_proved_from_both_sides(int count)
    {
        (Rates rates, Quad[] weights) = Line(count, _ => Q("0.3"), _ => Q("1.1"));
        Quad up = Quad.FromRational(Q("0.3"));
        Quad below = Quad.Zero;
        Quad time = Quad.Zero;
        Quad atBottom = Quad.Zero;
        foreach (Quad weight in weights[..^1])
        {
            below += weight;
            time += below / (weight * up);
            atBottom += Quad.One / (weight * up);
        }

        using Passage<int, WideDouble> passage = rates.Ctmc<WideDouble>().Passage(state => state == count - 1);
        IsProved(time, passage.MeanTime(), 0);
        IsProved(atBottom, passage.TimeSpent(0), 0);
    }

    [Fact]
    public void A_long_path_of_classes_is_proved_as_a_whole()
    {
        // Pairs of states, each left for the next pair: from its first, a pair takes (0.3 + 0.7 + 0.1) / (0.3 · 0.1).
        const int Pairs = 1000;
        IEnumerable<Edge> Pair(int k) =>
            [new(2 * k, (2 * k) + 1, Q("0.3")), new((2 * k) + 1, 2 * k, Q("0.7")), new((2 * k) + 1, (2 * k) + 2, Q("0.1"))];
        var rates = new Rates((2 * Pairs) + 1, [.. Enumerable.Range(0, Pairs).SelectMany(Pair)]);
        using Passage<int, WideDouble> passage = rates.Ctmc<WideDouble>().Passage(state => state == 2 * Pairs);
        IsProved(Quad.FromRational(Pairs * Q("110/3")), passage.MeanTime(), 0);
        IsProved(Quad.FromRational(Q("80/3")), passage.TimeSpent(0), 2 * (Pairs - 1));
        Assert.Equal(0, passage.TimeSpent(10)[9]);
    }

    [Fact]
    public void A_line_keeps_its_method_and_is_proved()
    {
        (Rates rates, Quad[] weights) = Line(20_000, n => Q("0.1") + (n % 3), _ => Q("3.3"));
        HasWeights(weights, rates.Ctmc<WideDouble>().Stationary(), SolverMethod.BirthDeath);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_skip_free_chain_keeps_its_method_and_is_proved(bool isMirrored)
    {
        const int Count = 5000;
        int At(int n) => isMirrored ? Count - 1 - n : n;
        var rates = new Rates(Count, [.. from n in Enumerable.Range(0, Count)
                                         from step in (int[])[-1, 1, 4]
                                         where n + step is >= 0 and < Count
                                         select new Edge(At(n), At(n + step), step < 0 ? Q("7.7") : Q("0.1"))]);
        Quad[] weights = [.. rates.Ctmc<Quad>().Stationary(new() { Method = SolverMethod.Banded }).Probabilities];
        HasWeights(weights, rates.Ctmc<WideDouble>().Stationary(), SolverMethod.SkipFree);
    }

    [Fact]
    public void A_rough_solve_errs_by_a_share_of_the_solution_for_the_sizes() =>
        Gen.Select(TestChains.Random(Shape.Reducible, 10), Gen.Int[-9, 9].Array[10], Gen.Bool).ForAll(30, drawn =>
        {
            (Rates rates, int[] entries, bool fromLeft) = drawn;
            int[] signed = entries[..rates.Count];
            using AbsorbingSystem<WideDouble> system = Stopped<WideDouble>(rates, 0, new Work(new() { UseDoubleKernels = true }));
            using AbsorbingSystem<Rational> exact = Stopped<Rational>(rates, 0, new Work());
            Rational[] Exact(IEnumerable<int> vector) =>
                (fromLeft ? exact.SolveLeft([.. vector.Select(entry => (Rational)entry)]) : exact.SolveRight([.. vector.Select(entry => (Rational)entry)])).Values;
            Rational[] sizes = Exact(signed.Select(Math.Abs));
            Rational[] gains = Exact(signed.Select(entry => Math.Max(entry, 0)));
            Solution<WideDouble> rough = system.SolveRough([.. signed.Select(entry => (WideDouble)entry)], fromLeft);
            Rational share = rough.Provenance.RelativeBound<WideDouble>().ToRational();
            for (int state = 0; state < rates.Count; state++)
                Assert.True(
                    Rational.Abs(rough.Values[state].ToRational() - ((2 * gains[state]) - sizes[state])) <= share * sizes[state]);
        });

    [Fact]
    public void A_chain_that_fits_only_without_the_certificate_is_solved_with_a_note()
    {
        MarkovChain<int, WideDouble> chain = TestChains.Cyclic(40, 1, 2, 3).Rates.Ctmc<WideDouble>();
        var dense = new SolverOptions { Method = SolverMethod.Dense };
        long needed = chain.Analyze(dense).MemoryBytes;
        Assert.True(chain.Stationary(dense with { MaxMemory = needed + 1 }).RelativeErrorBound < Promised);
        List<string> notes = [];
        Assert.True(chain.Stationary(dense with { MaxMemory = needed - 1, OnNote = notes.Add }).RelativeErrorBound > Promised);
        Assert.Contains("counted bound", Assert.Single(notes), StringComparison.Ordinal);
    }

    private static void Holds(Rational[] truth, Solution<WideDouble> found) =>
        AllNear(truth, found.Values, found.Provenance.RelativeBound<WideDouble>());

    private static void HasWeights(Quad[] weights, StateDistribution<int, WideDouble> steady, SolverMethod method)
    {
        Assert.Equal(method, steady.Method);
        Between(steady.RelativeErrorBound, ErrorOf(weights, steady), Promised);
    }

    private static WideDouble ErrorOf(Quad[] weights, StateDistribution<int, WideDouble> steady)
    {
        Quad total = Summation<Quad>.Of(weights);
        return weights.Select((weight, state) => ErrorOf(weight / total, steady[state])).Max();
    }

    private static WideDouble ErrorOf(Quad truth, WideDouble found) =>
        WideDouble.Abs(((Scalar.Convert<WideDouble, Quad>(found) - truth) / truth).ToWideDouble());

    private static void IsProved(Quad truth, StateValues<int, WideDouble> found, int state) =>
        Between(found.AbsoluteErrorBound(state) / found[state], ErrorOf(truth, found[state]), Promised);

    private static AbsorbingSystem<T> Stopped<T>(Rates rates, int target, Work work) where T : struct, IScalar<T>
    {
        bool[] isTarget = Indices.Scatter([true], [target], rates.Count);
        return new(rates.Ctmc<T>().Sparse(work).Stop(isTarget, ChainKind.Ctmc), work);
    }

    private static T[] Ones<T>(int count, int but) where T : struct, IScalar<T> =>
        [.. Enumerable.Range(0, count).Select(state => state == but ? T.Zero : T.One)];

    private static Quad[] Powers(Rational ratio, int most) =>
        [.. Enumerable.Range(0, most + 1).Select(exponent => Quad.FromRational(Rational.Pow(ratio, exponent)))];

    private static (Rates Rates, Quad[] Weights) Line(int count, Func<int, Rational> up, Func<int, Rational> down)
    {
        List<Edge> links = [];
        var weights = new Quad[count];
        weights[0] = Quad.One;
        for (int n = 0; n + 1 < count; n++)
        {
            links.AddRange([new(n, n + 1, up(n)), new(n + 1, n, down(n + 1))]);
            weights[n + 1] = weights[n] * Quad.FromRational(up(n) / down(n + 1));
        }

        return (new(count, [.. links]), weights);
    }

    /// <summary>Rows that are rings, run round one way, between which the chain moves as on a line with one weak link.</summary>
    private static (Rates Rates, Quad[] Weights) TwoParts(int side, Rational coupling)
    {
        (Rates line, Quad[] rowWeights) =
            Line(side, n => n == side / 2 ? coupling : Q("0.7"), n => n == (side / 2) + 1 ? 3 * coupling : Q("0.7"));
        Rational Speed(int column) => Q("1.1") + (column % 3);
        IEnumerable<int> places = Enumerable.Range(0, side);
        IEnumerable<Edge> across = from link in line.Entries
                                   from column in places
                                   select new Edge((link.From * side) + column, (link.To * side) + column, link.Value);
        IEnumerable<Edge> around = from row in places
                                   from column in places
                                   select new Edge((row * side) + column, (row * side) + ((column + 1) % side), Speed(column));
        Quad[] weights = [.. from row in places from column in places select rowWeights[row] / Quad.FromRational(Speed(column))];
        return (new(side * side, [.. across, .. around]), weights);
    }
}
