using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Steps of a resolvent and windows, against closed forms and against squaring in 256 bits.</summary>
public class HorizonTests
{
    private static readonly SolverOptions BySteps = new() { Method = SolverMethod.Resolvent };

    [Theory]
    [InlineData(ChainKind.Ctmc)]
    [InlineData(ChainKind.Dtmc)]
    public void The_coefficients_are_the_polynomials(ChainKind kind)
    {
        Rational shift = Q("1/64");
        Rational Polynomial(int k, long steps) => Oracle.Sum(Enumerable.Range(0, k + 1).Select(j =>
        {
            Rational power = kind == ChainKind.Dtmc ? Binomial(steps, j) : Rational.Pow(steps, j) / Factorial(j);
            return Binomial(k, j) * power * Rational.Pow(-shift, j);
        }));

        WideDouble[] values = Laguerre.Values<WideDouble>(shift, 384, kind, 60);
        WideDouble[] means = Laguerre.Means<WideDouble>(shift, 384, kind, 60);
        foreach (int k in (int[])[0, 1, 2, 17, 59])
        {
            Near(Polynomial(k, 384), values[k], 3e-16);
            Near((Polynomial(k, 384) - Polynomial(k + 1, 384)) / 6, means[k], 3e-16);
        }
    }

    [Fact]
    public void The_growth_covers_the_sum_that_it_stands_for()
    {
        const int Terms = 40;
        Rational shift = Q("1/8");
        double[] sums = [.. Enumerable.Repeat(1.0, Terms)];
        for (int step = 0; step < 48; step++)
        {
            double partial = 0;
            foreach ((int k, WideDouble value) in Laguerre.Values<WideDouble>(shift, step, ChainKind.Dtmc, Terms).Index())
            {
                partial += value.ToDouble();
                sums[k] += Math.Abs(partial) / 8;
            }
        }

        // It is sharp enough that leaving out a factor shows.
        double[] shares = [.. sums.Select((sum, k) => sum / Laguerre.Growth(k, 0.125, 6, ChainKind.Dtmc))];
        Assert.InRange(shares.Max(), 0.3, 1);
    }

    [Theory]
    [InlineData(ChainKind.Ctmc, Shape.Sparse, true)]
    [InlineData(ChainKind.Ctmc, Shape.Reducible, true)]
    [InlineData(ChainKind.Ctmc, Shape.Reducible, false)]
    [InlineData(ChainKind.Ctmc, Shape.NearlyDecomposable, false)]
    [InlineData(ChainKind.Dtmc, Shape.Dense, true)]
    public void Every_entry_is_within_its_bound_on_stiff_chains(ChainKind kind, Shape shape, bool isForward) =>
        Gen.Select(TestChains.Random(shape, 6, orders: 10), Gen.Int[4, 13]).ForAll(8, drawn =>
        {
            (Rates rates, int decades) = drawn;
            rates = rates with { Entries = [.. rates.Entries, .. Enumerable.Range(0, rates.Count).Select(state => new Chains.Transition<Rational>(state, state, 1000))] };
            Direction direction = isForward ? Direction.Forward : Direction.Backward;
            Moment<T> At<T>(SolverMethod method) where T : struct, IScalar<T>
            {
                var work = new Work(new() { Method = method });
                SparseMatrix<T> matrix = (kind == ChainKind.Ctmc ? rates.Ctmc<T>() : rates.Dtmc<T>()).Sparse(work);
                using var trajectory =
                    new Trajectory<T>(matrix, kind, direction, Indices.Scatter([T.One], [0], rates.Count), true, work);
                return trajectory.At(3 * Rational.Pow(10, decades));
            }

            Moment<WideDouble> stepped = At<WideDouble>(SolverMethod.Resolvent);
            Moment<BigFloat<Bits256>> truth = At<BigFloat<Bits256>>(SolverMethod.Squaring);
            Agrees(stepped.Point, truth.Point, direction);
            Agrees(stepped.Integral, truth.Integral, direction);
            Assert.True(stepped.Point.Provenance.AbsoluteError < 1e-10);
        });

    [Fact]
    public void A_tail_keeps_its_digits_far_out()
    {
        // A fast start, and then two slow stages of rates 1e-9 and 2e-9.
        MarkovChain<int, WideDouble> chain = Ctmc.FromTriplets(4, [(0, 1, 1e6), (1, 2, 1e-9), (2, 3, 2e-9)]);
        using Passage<int, WideDouble> passage = chain.Passage(state => state == 3, options: BySteps);
        Rational lead = Q("1e6");
        Real truth = (2 * lead / (lead - Q("1e-9")) * Real.Exp(-200)) - (lead / (lead - Q("2e-9")) * Real.Exp(-400));
        Estimate<WideDouble> survival = passage.TimeDistribution(0).Survival(Q("2e11"));
        Near(truth, survival.Value, survival.RelativeErrorBound);
        Near(truth, survival.Value, 1e-11);

        // The proof pays for each of 125 steps, and a factor of 200 e for the stage that empties faster.
        Assert.True(survival.RelativeErrorBound < 1e-7, $"{survival.RelativeErrorBound}");
    }

    [Fact]
    public void So_does_that_of_equal_stages()
    {
        // Six stages of rate 1: fewer than six events of a Poisson stream.
        MarkovChain<int, WideDouble> chain =
            Ctmc.FromTriplets(7, Enumerable.Range(0, 6).Select(stage => (stage, stage + 1, 1.0)));
        using Passage<int, WideDouble> passage = chain.Passage(state => state == 6, options: BySteps);
        Real truth = Real.Exp(-150) * (Rational)(1 + 150 + 11_250 + 562_500 + 21_093_750 + 632_812_500);
        Estimate<WideDouble> survival = passage.TimeDistribution(0).Survival(150);
        Near(truth, survival.Value, survival.RelativeErrorBound);
        Assert.True(survival.RelativeErrorBound < 1e-6, $"{survival.RelativeErrorBound}");
    }

    [Theory]
    [InlineData("1e3")]
    [InlineData("1e9")]
    [InlineData("1e300")]
    public void Independent_machines_follow_their_closed_form_at_any_horizon(string time)
    {
        // Seven machines, each a hundred times slower than the one before, that fail at 3 and are repaired at 7 times their pace.
        const int Machines = 7;
        static double Pace(int machine) => Q($"1e{2 - (2 * machine)}").ToDouble();
        MarkovChain<int, WideDouble> chain = Ctmc.Explore(0, (down, to) =>
        {
            for (int machine = 0; machine < Machines; machine++)
                to.Add(down ^ (1 << machine), (Pace(machine) * Q((down >> machine & 1) == 0 ? "3" : "7")).ToDouble());
        });
        StateDistribution<int, WideDouble> then = chain.Transient(0, Q(time)).Distribution;
        Real allDown = Enumerable.Range(0, Machines)
            .Select(machine => Q("0.3") * (1 - Real.Exp(-Scalar.Min(10 * Q(time) * Pace(machine), 1000))))
            .Aggregate((product, factor) => product * factor);
        Bounded<WideDouble> found = then.ProbabilityOf(down => down == (1 << Machines) - 1);
        Near(allDown, found.Value, found.RelativeErrorBound);
        Assert.True(found.RelativeErrorBound < 1e-7, $"{found.RelativeErrorBound}");
    }

    [Fact]
    public void More_digits_can_be_had()
    {
        MarkovChain<int, BigFloat<Bits256>> chain =
            new Rates(3, [new(0, 1, 1000), new(1, 2, Q("1e-9"))]).Ctmc<BigFloat<Bits256>>();
        Bounded<BigFloat<Bits256>> alive = chain.Transient(0, Q("1e9"), BySteps).Distribution.At(1);
        Assert.True(alive.ProvenDigits >= 50, $"{alive.ProvenDigits}");
        Assert.Equal((1000 / (1000 - Q("1e-9")) * Real.Exp(-1)).ToString(50), alive.Value.ToString(50));
    }

    [Fact]
    public void A_periodic_chain_is_left_to_squaring()
    {
        MarkovChain<int, WideDouble> ring =
            Dtmc.FromTriplets(60, Enumerable.Range(0, 60).Select(state => (state, (state + 1) % 60, 1.0)));
        Assert.Throws<AccuracyException>(() => ring.Transient(0, 1_000_000_007, BySteps));
        Near(1, ring.Transient(0, 1_000_000_007).Distribution[1_000_000_007 % 60], 1e-12);
    }

    [Fact]
    public void A_window_counts_the_runs_that_leave_it()
    {
        // A machine fails at a rate of 1e-6, whatever the 20,000 places of the queue beside it hold.
        const int Places = 20_000;
        var work = new Work();
        SparseMatrix<WideDouble> matrix = Ctmc.FromTriplets(Places + 1, Enumerable.Range(0, Places).SelectMany(jobs =>
            new[] { (jobs, Math.Min(jobs + 1, Places - 1), 0.97), (jobs, Math.Max(jobs - 1, 0), 1), (jobs, Places, 1e-6) })).Sparse(work);
        WideDouble[] Unit(int state) => Indices.Scatter([WideDouble.One], [state], Places + 1);
        using var window = new Window<WideDouble>(matrix, ChainKind.Ctmc, Unit(0), [Unit(Places)], keepsIntegral: true, work);
        Moment<WideDouble> moment = window.TryAt(20_000, mostSearchSeconds: 10);

        Bounded<WideDouble> failed = moment.Point.Weigh(Unit(Places));
        Near(1 - Real.Exp(Q("-0.02")), failed.Value, failed.RelativeErrorBound);
        Assert.True(failed.RelativeErrorBound < 1e-9);

        // The first state outside has some probability, of which nothing was computed.
        int outside = Array.IndexOf(moment.Point.Values, WideDouble.Zero);
        Assert.InRange(outside, 512, Places / 3);
        Assert.True(moment.Point.ErrorAt(outside).Sign > 0 && moment.Integral.ErrorAt(outside).Sign > 0);
    }

    private static Rational Factorial(int n) => Enumerable.Range(1, n).Aggregate(Rational.One, (product, k) => product * k);

    private static Rational Binomial(long n, int k) =>
        Enumerable.Range(0, k).Aggregate(Rational.One, (product, j) => product * (n - j) / (j + 1));

    private static void Agrees(Solution<WideDouble> found, Solution<BigFloat<Bits256>> truth, Direction direction)
    {
        var errors = new WideDouble[found.Values.Length];
        for (int state = 0; state < errors.Length; state++)
        {
            var gap = new Bounded<BigFloat<Bits256>>(
                Scalar.Convert<WideDouble, BigFloat<Bits256>>(found.Values[state]), 0) - truth.At(state);
            errors[state] = Bounds.Least(gap.Size, gap.AbsoluteErrorBound);
            Assert.True(errors[state] <= found.ErrorAt(state), $"State {state}: {found.At(state)} is off by {gap.Size}.");
        }

        Assert.True(Norms.Of(errors, direction) <= found.Provenance.AbsoluteError);
    }
}
