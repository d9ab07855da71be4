using System.Text.Json;

namespace MarkovSolver.Tests;

public class JsonTests
{
    private static readonly MarkovChain<string, WideDouble> Machine =
        Ctmc.FromTriplets(3, [(0, 1, 0.01), (1, 0, 0.5), (1, 2, 0.02), (2, 0, 0.1)]).Relabel(state => "UDF"[state].ToString());

    [Fact]
    public void Scalars_come_back_as_they_were()
    {
        ComesBack(WideDouble.Parse("2.959581627196155e-1389"), "2.959581627196155e-1389");
        ComesBack(-WideDouble.PositiveInfinity, "\"-Infinity\"");
        ComesBack(Q("-2/35"), "\"-2/35\"");
        Assert.Equal(1, Q("1e100000") * 10 * JsonSerializer.Deserialize<Rational>($"\"1/1{new string('0', 100_001)}\""));
        ComesBack(BigFloat<Bits256>.FromRational(Q("1/3")));
        ComesBack(Elementary.Exp<BigFloat<Bits512>>(-1_000_000));
        ComesBack(new Estimate<WideDouble>(0.1, 17.3));
        ComesBack(new Bounded<WideDouble>(-0.1, 3e-17));
        Assert.Equal(Q("1/10"), JsonSerializer.Deserialize<Rational>("0.1"));
        Assert.Equal("{\"1/2\":1}", JsonSerializer.Serialize(new Dictionary<Rational, int> { [Q("1/2")] = 1 }));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("\"half\"")]
    [InlineData("null")]
    public void What_is_no_number_is_refused(string json) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<WideDouble>(json));

    [Fact]
    public void A_snapshot_comes_back_with_its_bounds()
    {
        Snapshot<string, WideDouble> before = Machine.Transient("U", 10);
        Snapshot<string, WideDouble> after = Copy(before);
        Assert.Equal(before.Distribution.Probabilities, after.Distribution.Probabilities);
        Assert.Equal(before.Distribution.RelativeErrorBound, after.Distribution.RelativeErrorBound);
        Assert.Equal((before.Time, before.Distribution.Method), (after.Time, after.Distribution.Method));
        Assert.Equal(before.TimeSpent.At(2), after.TimeSpent.At(2));
        Assert.Equal(before.Distribution["F"], after.Distribution["F"]);
    }

    [Fact]
    public void Values_come_back_in_fractions_too()
    {
        using Passage<string, Rational> passage =
            new MM1K(1, 2, 3).Chain<Rational>().Passage(state => state == "2", state => state == "3");
        Assert.Equal([4, 3, 0, Rational.PositiveInfinity], Copy(passage.MeanTime()).Values);
    }

    private static TValue Copy<TValue>(TValue value) =>
        JsonSerializer.Deserialize<TValue>(JsonSerializer.Serialize(value, JsonSerializerOptions.Web), JsonSerializerOptions.Web);

    private static void ComesBack<TValue>(TValue value, string expected = null)
    {
        Assert.Equal(value, Copy(value));
        if (expected is not null)
            Assert.Equal(expected, JsonSerializer.Serialize(value));
    }
}
