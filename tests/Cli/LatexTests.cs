using System.Text;
using MarkovSolver.Cli;

namespace MarkovSolver.Tests;

public class LatexTests
{
    [Theory]
    [InlineData("age ≥ 65", @"age $\ge$ 65")]
    [InlineData("α₁", @"$\alpha$$_1$")]
    [InlineData("Größe naïve", @"Gr\""{o}\ss{}e na\""{\i}ve")]
    [InlineData("e\u0301", @"\'{e}")]
    [InlineData("Жар", @"\v{Z}ar")]
    [InlineData("晴😀", "{[}U+6674]{[}U+1F600]")]
    [InlineData("a--b 5% \\x", @"a-{}-b 5\% \textbackslash{}x")]
    public void Names_become_commands(string name, string latex) => Assert.Equal(latex, LatexText.Of(name));

    [Theory]
    [InlineData("<1e-13", @"$<1\times 10^{-13}$")]
    [InlineData("±1e-13", @"$\pm 1\times 10^{-13}$")]
    [InlineData("0.3±0.11", @"$0.3\pm 0.11$")]
    [InlineData("-Infinity", @"$-\infty$")]
    [InlineData("12.5%*", @"$12.5\%^*$")]
    public void Numbers_become_mathematics(string number, string latex) =>
        Assert.Equal(latex, LatexText.OfNumber(number));

    [Fact]
    public void Every_character_becomes_printable_ascii()
    {
        string all = string.Concat(Enumerable.Range(0, 0x10000).Select(code => (char)code));
        Assert.DoesNotContain(LatexText.Of(all), letter => letter is < ' ' or > '~');
    }

    [Fact]
    public void A_name_that_was_altered_stands_in_a_comment()
    {
        string[] lines = Tool.Run("solve - --format latex", "from,to,rate\nЖар,β,1\nβ,Жар,2\n").Out.Split('\n');
        Assert.Contains("% Жар", lines);
        Assert.All(lines.Where(line => !line.StartsWith('%')), line => Assert.True(Ascii.IsValid(line)));
    }
}
