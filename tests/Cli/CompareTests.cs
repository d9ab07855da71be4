using System.Text.Json;
using System.Xml.Linq;

namespace MarkovSolver.Tests;

public class CompareTests
{
    private const string MM1 = "compare M/M/1 --measure meanWait";

    private static JsonElement Formula(string formula, string rho = "0.5") =>
        Tool.Json($"{MM1} --rho {rho} --formula 'f={formula}'").GetProperty("cells");

    private static string[] Verdicts(JsonElement report) =>
        [.. report.GetProperty("cells").EnumerateArray().Select(cell => cell.GetProperty("verdict").GetString())];

    [Fact]
    public void Errors_and_their_summary_are_those_of_fractions()
    {
        // The waits are 1/3, 1 and 3.
        JsonElement report = Tool.Json($"{MM1} --rho 0.25,0.5,0.75 --formula one=1 --formula 'twice=2*rho/(1-rho)' --exact");
        Assert.Equal(Rational.Parse("2/3"), report.Number("cells", 0, "error"));
        Assert.Equal(Rational.Parse("-2/3"), report.Number("cells", 4, "relativeError"));
        Assert.Equal("twice over", $"{report.At("summary", 0, "approximation")} {report.At("summary", 0, "side")}");
        Assert.Equal("both", report.At("summary", 1, "side").GetString());
        Assert.Equal(2, report.Number("summary", 1, "worstRelativeError"));
        Assert.Equal(0.25, report.Number("summary", 1, "worstAt", "rho"));
        Assert.Equal(0.75, report.Number("summary", 1, "worstErrorAt", "rho"));
        Assert.Equal(Rational.Parse("8/9"), report.Number("summary", 1, "meanRelativeError"));
    }

    [Theory]
    [InlineData("(exp(1e-60*rho)-1)*1e60", 0.5)]
    [InlineData("-2^2+2**3^0", -2)]
    [InlineData("(1-Phi(20))*1e89", 2.7536241186062337)]
    [InlineData("norminv(0.975)", 1.959963984540054)]
    [InlineData("erf(rho)+phi(0)*sqrt(2*pi)", 1.5204998778130465)]
    [InlineData("rho>0.3 ? log(8,2) : log(0)", 3)]
    [InlineData("max(lambda,mu,c)*factorial(4)+floor(-rho)+ca2+cs2", 25)]
    [InlineData("exact(M/D/1)", 0.5)]
    public void Formulas_are_mathematics(string formula, double value) =>
        Assert.InRange(Formula(formula).Number(0, "value").ToDouble() / value, 1 - 1e-13, 1 + 1e-13);

    [Fact]
    public void A_tiny_error_has_its_digits()
    {
        Assert.InRange(Formula("rho/(1-rho)+exp(-100)").Number(0, "error").ToDouble() / Math.Exp(-100), 1 - 1e-9, 1 + 1e-9);
        JsonElement digits = Tool.Json($"{MM1} --rho 0.5 --formula 'f=sqrt(2)' --digits 30");
        Assert.Equal("0.414213562373095048801688724210", digits.At("cells", 0, "error").GetString());
    }

    [Theory]
    [InlineData("1/(rho-0.5)")]
    [InlineData("log(rho-0.6)")]
    [InlineData("sqrt(rho-0.6)")]
    [InlineData("1/(sqrt(rho)^2-0.5)")]
    public void An_undefined_point_says_so_and_spares_the_others(string formula)
    {
        JsonElement cells = Formula(formula, "0.5,0.75,2");
        Assert.Equal(JsonValueKind.Null, cells.At(0, "value").ValueKind);
        Assert.StartsWith("Undefined", cells.At(0, "note").GetString());
        Assert.Equal(JsonValueKind.Number, cells.At(1, "error").ValueKind);
        Assert.Contains("unstable", cells.At(2, "note").GetString());
    }

    [Theory]
    [InlineData("--formula f=2*foo", "column 3 of '2*foo': There is no 'foo' here. The names are rho, lambda")]
    [InlineData("--formula f=rho+", "column 5")]
    [InlineData("--formula f=system(1)", "There is no function 'system'")]
    [InlineData("--formula f=exact(x)", "Kendall")]
    [InlineData("--formula f=1 --formula f=2", "a name of its own")]
    [InlineData("--approximation smith", "gives blockingProbability")]
    [InlineData("--approximation erlang", "There are kingman")]
    [InlineData("", "nothing to compare")]
    [InlineData("--approximation all --printed none.csv", "Name one")]
    public void Mistakes_are_named(string options, string message)
    {
        Outcome outcome = Tool.Run($"{MM1} --rho 0.5 {options}");
        Assert.Equal(2, outcome.Exit);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void Use_outside_the_domain_gets_a_note() => Assert.Contains(
        "kingman was made for GI/G/1, and is used outside that at 1 of 2 points",
        Tool.Run("compare M/M/c --servers 1,2 --rho 0.5 --measure meanWait --approximation kingman").Error);

    [Fact]
    public void A_prism_model_is_compared_over_its_constants()
    {
        string full = "--property 'S=? [ \"full\" ]' --formula 'f=0.1*0.9^K/(1-0.9^(K+1))'";
        JsonElement report = Tool.Json($"compare {Tool.Example("mm1k.sm")} --const K=3,30 {full}");
        Assert.Equal("none", report.At("summary", 0, "side").GetString());
        Assert.Equal(2, report.Number("summary", 0, "points"));
    }

    /// <summary>The waits are 1/3, 1 and 3 with one server, and 1/15, 1/3 and 9/7 with two.</summary>
    [Theory]
    [InlineData("rho\\servers,1,2\n0.25,0.33,0.06\n0.5,1.020,-\n0.75,,1.3\n")]
    [InlineData("Mean waits\n\nρ;c = 1;c = 2\n0,25;0,33;0,06*\n0,5;1,020;—\n0,75;;1,3\n")]
    [InlineData("| servers | rho | meanWait |\n|---|---|---|\n| 1 | .25 | .33 |\n| 2 | .25 | 6e-2 |\n| 1 | .5 | 1.020 |\n| 2 | .75 | 9/7 |\n")]
    [InlineData("servers,rho,wait,remark\n-,-,[min],\n1,0.25,0.33,ours\n2,0.25,0.06,\n1,0.5,1.020,\n2,0.75,1.3,\n")]
    public void A_table_is_judged_at_the_precision_printed(string table)
    {
        using var scratch = new Scratch();
        JsonElement report = Tool.Json($"compare M/M/c --measure meanWait --printed {scratch.Write("table.txt", table)}");
        Assert.Equal(["right", "lastDigit", "wrong", "right"], Verdicts(report));
        Assert.Equal("1.020 1.000", $"{report.At("cells", 2, "printed").GetRawText()} {report.At("cells", 2, "rounded").GetRawText()}");
    }

    [Fact]
    public void A_tie_may_be_rounded_either_way_and_a_formula_may_be_the_truth()
    {
        using var scratch = new Scratch();
        string table = scratch.Write("table.csv", "rho,printed\n0.2,0.2\n0.2,0.3\n0.2,0.4\n0.2,0.5\n2,1\n");
        Assert.Equal(["right", "right", "lastDigit", "wrong", null], Verdicts(Tool.Json($"{MM1} --printed {table}")));
        Assert.Equal(["wrong", "lastDigit", "right"], Verdicts(Tool.Json($"{MM1} --printed {table} --formula 2*rho"))[..3]);
    }

    [Theory]
    [InlineData("--approximation all", "closest inexact approximation")]
    [InlineData("--approximation all --plot-kind curves", "the worst over servers")]
    [InlineData("--approximation allen-cunneen", "−6.86%")]
    [InlineData("--formula 'R&D=rho' --formula b=9 --plot-kind best", "A R&D")]
    public void Plots_are_well_formed(string options, string text)
    {
        using var scratch = new Scratch();
        Outcome outcome = Tool.Run(
            $"compare M/D/c --servers 2,10 --rho 0.5,0.8,0.9 --measure meanWait {options} --format latex --plot {scratch["a.svg"]}");
        Assert.Contains("\\toprule\nrho & servers = 2 & servers = 10 \\\\\n\\midrule", outcome.Out);
        Assert.Contains(text, XDocument.Load(scratch["a.svg"]).Root.Value);
    }
}
