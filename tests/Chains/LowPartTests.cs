using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>An entry with its low part is the entry as it was given, to some 23 digits.</summary>
public class LowPartTests
{
    [Fact]
    public void A_double_stands_for_the_decimal_that_it_prints_as() =>
        Gen.Select(Gen.Double[1, 10], Gen.Int[1, 17], Gen.Int[-320, 300]).ForAll(5000, drawn =>
        {
            var value = WideDouble.Parse($"{((WideDouble)drawn.Item1).ToString(drawn.Item2)}e{drawn.Item3}");
            double share = DecimalPowers.PrintedShare(value).Value;
            Near(Q(value.ToString()), value.ToRational() * (1 + ((WideDouble)share).ToRational()), Twofold.Error);
        });

    [Theory]
    [InlineData(ChainKind.Ctmc)]
    [InlineData(ChainKind.Dtmc)]
    public void Low_parts_follow_the_entries_into_every_derived_matrix(ChainKind kind) =>
        TestChains.Random(Shape.Dense, 7).ForAll(20, rates =>
    {
        // Each entry comes in two parts, and a DTMC's rows miss 1 by a little.
        (int, int, double)[] given =
        [
            .. from move in (kind == ChainKind.Ctmc ? rates.Ctmc<Rational>() : rates.Dtmc<Rational>()).Transitions()
               from share in new[] { 0.3, 0.7000000001 }
               select (move.From, move.To, move.Value.ToDouble() * share),
        ];
        Chains.Transition<Rational>[] meant =
            [.. given.Select(entry => new Chains.Transition<Rational>(entry.Item1, entry.Item2, entry.Item3))];
        var work = new Work();
        var rounded =
            (kind == ChainKind.Ctmc ? Ctmc.FromTriplets(rates.Count, given) : Dtmc.FromTriplets(rates.Count, given)).Sparse(work);
        var exact = (kind == ChainKind.Ctmc ? Ctmc.FromTransitions(rates.Count, meant) : Dtmc.FromTransitions(rates.Count, meant))
            .Sparse(work);
        bool[] isStopped = [.. Enumerable.Range(0, rates.Count).Select(state => state == 1)];

        Restores(rounded, exact);
        Restores(rounded.Stop(isStopped, kind), exact.Stop(isStopped, kind));
        Restores(rounded.Within([1, 0], kind, work), exact.Within([1, 0], kind, work));
        Restores(Discounting.Kill(rounded, kind, Q("0.03"), work), Discounting.Kill(exact, kind, Q("0.03"), work));
    });

    [Fact]
    public void A_models_chain_has_them() =>
        Restores(new MM1K(0.1, 0.7, 3).Chain().Sparse(new Work()), new MM1K(0.1, 0.7, 3).Chain<Rational>().Sparse(new Work()));

    internal static void Restores(SparseMatrix<WideDouble> rounded, SparseMatrix<Rational> exact)
    {
        LowParts low = rounded.LowParts(new Work());
        Assert.True(low.Roundings < 1e-5, $"{low.Roundings} roundings are left.");
        for (int entry = 0; entry < exact.Pattern.EntryCount; entry++)
        {
            Rational restored = rounded.Values[entry].ToRational() * (1 + ((WideDouble)low[entry]).ToRational());
            Near(exact.Values[entry], restored, Roundoff.ToBound<WideDouble>(low.Roundings));
        }
    }
}
