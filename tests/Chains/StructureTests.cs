namespace MarkovSolver.Tests;

public class StructureTests
{
    /// <summary>0 leads to a cycle 1, 2, 3 or to the absorbing 4.</summary>
    private static readonly Rates Fork =
        new(5, [new(0, 0, 2), new(0, 1, 1), new(0, 4, 3), new(1, 2, 1), new(2, 3, 1), new(3, 1, 1)]);

    [Fact]
    public void Classes_have_their_kinds_and_periods()
    {
        Classification<int> found = Fork.Dtmc<Rational>().Classify();
        Assert.Equal(
            [(true, (int?)3, false, "1 2 3"), (true, 1, true, "4"), (false, 1, false, "0")],
            found.Classes.Select(one => (one.IsClosed, one.Period, one.IsReversible, string.Join(' ', one.States))));
        Assert.Equal(
            (false, false, 2, 1), (found.IsIrreducible, found.IsAperiodic, found.ClosedClassCount, found.TransientStateCount));
        Assert.Null(Fork.Ctmc<Rational>().Classify().ClassOf(2).Period);
    }

    [Fact]
    public void Classes_are_the_sets_that_reach_each_other() => TestChains.Random(Shape.Reducible, 30).ForAll(60, rates =>
    {
        bool[,] reaches = new bool[rates.Count, rates.Count];
        Array.ForEach(rates.Entries, entry => reaches[entry.From, entry.To] = true);
        int[] all = Indices.Identity(rates.Count);
        foreach ((int k, int i, int j) in from k in all from i in all from j in all select (k, i, j))
            reaches[i, j] |= i == j || (reaches[i, k] && reaches[k, j]);
        Classification<int> found = rates.Ctmc<WideDouble>().Classify();
        Assert.All(all, i => Assert.Equal(all.Where(j => reaches[i, j] && reaches[j, i]), found.ClassOf(i).States));
        Assert.All(all, i => Assert.Equal(all.All(j => !reaches[i, j] || reaches[j, i]), found.ClassOf(i).IsClosed));
    });

    [Fact]
    public void Reversibility_follows_Kolmogorov()
    {
        static bool Ring(double last) => Ctmc.FromTriplets(
            3, [(0, 1, 0.1), (1, 2, 0.7), (2, 0, 0.3), (1, 0, 0.3), (2, 1, 0.1), (0, 2, last)]).Classify().IsReversible;
        Assert.True(Ring(0.7));
        Assert.False(Ring(0.7000000001));
    }

    [Fact]
    public void A_deep_chain_needs_no_stack()
    {
        Assert.True(BirthDeath.Finite(2_000_000, _ => 1, _ => 2).Classify().IsReversible);
        Assert.Equal(2_000_001, BirthDeath.Finite(2_000_000, _ => 1, _ => 0).Classify().Classes.Count);
    }

    [Fact]
    public void The_long_run_weights_each_closed_class()
    {
        var chain = Fork.Dtmc<Rational>();
        Assert.Throws<InvalidChainException>(() => chain.Stationary());
        Assert.Equal([0, Q("1/12"), Q("1/12"), Q("1/12"), Q("3/4")], chain.LongRun(0).Probabilities);
        Assert.Equal(Q("3/8"), chain.LongRun(new Dictionary<int, Rational> { [0] = 0.5, [2] = 0.5 })[4]);
        Assert.Equal([Q("1/3"), 1], chain.StationaryByClass().Select(steady => steady.Probabilities[0]));
        Assert.Equal(
            [0, Q("2/3"), Q("1/3")],
            new Rates(3, [new(0, 1, 1), new(1, 2, 1), new(2, 1, 2)]).Ctmc<Rational>().Stationary().Probabilities);
    }

    [Fact]
    public void The_long_run_is_within_its_bound() => TestChains.Random(Shape.Reducible, 20).ForAll(50, rates =>
    {
        var steady = rates.Ctmc<WideDouble>().LongRun(0);
        IReadOnlyList<Rational> exact = rates.Ctmc<Rational>().LongRun(0).Probabilities;
        Assert.Equal(1, Summation<Rational>.Of([.. exact]));
        AllNear(exact, steady.Probabilities, WideDouble.Min(steady.RelativeErrorBound, 1e-13));
    });
}
