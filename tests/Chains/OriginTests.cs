namespace MarkovSolver.Tests;

/// <summary>A caller's chain can be rebuilt in any scalar, from the decimals that its doubles print as.</summary>
public class OriginTests
{
    [Fact]
    public void Repeats_are_added_as_decimals()
    {
        Transition<Rational>[] expected = [new(0, 1, Q("3/10")), new(1, 0, Q("7/10"))];
        Assert.Equal(expected, Exact(Ctmc.FromTriplets(2, [(1, 0, 0.7), (0, 1, 0.1), (0, 0, -0.3), (0, 1, 0.2)])));
        Assert.Equal(expected, Exact(Ctmc.Explore(0, (state, to) =>
        {
            to.Add(1 - state, 0.1);
            to.Add(1 - state, state == 0 ? 0.2 : 0.6);
        })));
    }

    [Fact]
    public void Rows_are_scaled_exactly()
    {
        // The first row misses 1 by more than rounding, and the second by less.
        var chain =
            Dtmc.FromTriplets(2, [(0, 0, 0.1), (0, 1, 0.7), (0, 0, 0.2000000001), (1, 0, 1.0 / 3), (1, 1, 2.0 / 3)]);
        Transition<Rational>[] expected =
        [
            new(0, 0, Q("0.3000000001/1.0000000001")), new(
                0, 1, Q("0.7/1.0000000001")), new(1, 0, Q("1/3")), new(1, 1, Q("2/3")),
        ];
        Assert.Equal(expected, Exact(chain));
    }

    [Theory]
    [InlineData(0.5000000000000003)]
    [InlineData(0.4999999999999997)]
    [InlineData(0.5000000001)]
    public void An_entry_is_within_its_roundings_of_the_scaled_row(double stay)
    {
        var chain = Dtmc.FromTriplets(3, [(0, 0, stay), (0, 1, 0.25), (0, 2, 0.25), (1, 0, 1), (2, 0, 1)]);
        SparseMatrix<WideDouble> matrix = chain.Sparse(new Work());
        Near(Q("1/4") / (Q("1/2") + stay), matrix.Values[0], Roundoff.ToBound<WideDouble>(matrix.EntryRoundings));
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(2, 6)]
    [InlineData(1000, 5)]
    public void The_count_of_a_row_is_as_derived(int miss, double roundings)
    {
        // The entry's own rounding, three for the row's sum, and then either the miss or the division.
        double stay = 0.5 + Math.ScaleB(miss, -53);
        var chain = Dtmc.FromTriplets(3, [(0, 0, stay), (0, 1, 0.25), (0, 2, 0.25), (1, 0, 1), (2, 0, 1)]);
        Assert.Equal(roundings, chain.Sparse(new Work()).EntryRoundings, 1e-9);
    }

    [Fact]
    public void Entries_outside_the_range_of_a_double_are_decimals_too()
    {
        static MarkovChain<int, WideDouble> With(string rate) =>
            Ctmc.FromTransitions<WideDouble>(2, [new(0, 1, WideDouble.Parse(rate))]);
        Assert.Equal([new(0, 1, Q("3e-1389"))], Exact(With("3e-1389")));
        Assert.Throws<NotRefinableException>(() => Exact(With("3e-1000000")));
    }

    [Fact]
    public void Lines_and_laws_are_rebuilt()
    {
        Assert.Equal([new(0, 1, Q("0.9")), new(1, 0, Q("1.1"))], Exact(BirthDeath.Finite(1, _ => 0.9, _ => 1.1)));
        Assert.Equal([new(0, 1, Q("1/3")), new(1, 0, 1)], Exact(BirthDeath.Infinite<Quad>(1, _ => Q("1/3"), _ => 1).Head));
        CountDistribution law = CountDistribution.Finite(Q("1/3"), Q("1/7"), Q("11/21"));
        Assert.Equal(SkipFree.Upward<Rational>(3, law).Transitions(), Exact(SkipFree.Upward<WideDouble>(3, law)));
    }

    [Fact]
    public void Only_what_is_known_is_an_origin()
    {
        static MarkovChain<int, WideDouble> Repeated(int times) =>
            Ctmc.FromTriplets(2, Enumerable.Repeat((0, 1, 2.0), times));
        Assert.Equal([new(0, 1, 1 << 19)], Exact(Repeated(1 << 18)));
        Assert.Null(Repeated(1 << 19).Origin);
        Assert.Null(Ctmc.FromTransitions<Quad>(2, [new(0, 1, Quad.One / 3)]).Origin);
    }

    private static Transition<Rational>[] Exact<TState, T>(MarkovChain<TState, T> chain) where T : struct, IScalar<T>
    {
        SparseMatrix<Rational> matrix = chain.Origin.In<Rational>(chain.Sparse(new Work()).Pattern, new Work());
        var exact = new MarkovChain<int, Rational>(chain.Kind, StateSpace.Numbered(chain.StateCount), matrix);
        return [.. exact.Transitions()];
    }
}
