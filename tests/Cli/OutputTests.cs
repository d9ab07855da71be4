using System.Xml.Linq;

namespace MarkovSolver.Tests;

public class OutputTests
{
    private const string Hostile =
        "from,to,rate\n<script>&|_^{x},=1+1,1\n=1+1,\u001B[2J[red],2\n\u001B[2J[red],<script>&|_^{x},4";

    [Theory]
    [InlineData("csv", "\n1,'=1+1,")]
    [InlineData("json", "\"\\u001B[2J[red]\"")]
    [InlineData("markdown", @"\<script\>\&\|\_")]
    [InlineData("latex", @"$<$script$>$\&$|$\_\textasciicircum{}\{x\}")]
    [InlineData("table", "\uFFFD[2J[red]")]
    public void Names_stay_text(string format, string spelling) =>
        Assert.Contains(spelling, Tool.Run($"solve - --format {format}", Hostile, width: 100).Out, StringComparison.Ordinal);

    [Fact]
    public void A_screen_gets_bars_unless_it_is_narrow()
    {
        const string Line = "solve mm1k --lambda 1 --mu 2 --capacity 2";
        string[] wide = Tool.Run(Line, width: 120).Out.Split('\n'), narrow = Tool.Run(Line, width: 44).Out.Split('\n');
        Assert.Equal([24, 12, 6], wide.Select(row => row.Count('█')).Where(length => length > 0));
        Assert.All(narrow, row => Assert.InRange(row.Length, 0, 44));
        Assert.Contains(narrow, row => row.Contains("0.5714285714285", StringComparison.Ordinal) || row.Contains("0.57142857142857", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("solve mm1k --lambda 0.9 --mu 1 --capacity 1000000", "10−40000")]
    [InlineData("solve -", "<script>&|_^\u200B{x}")]
    [InlineData("sweep dm1 --rho 0.1:0.1:1.2 --m 2,3,44", "44")]
    [InlineData("sweep mm1k --lambda 0.5:0.1:1.6 --mu 1 --capacity 1:11 --measure meanSojourn", "meanSojourn")]
    [InlineData("transient examples/machine.csv --time 0:10", "Degraded")]
    [InlineData("passage examples/machine.csv --target Down --initial Up --time 0:100:900", "time")]
    [InlineData("table1", "−49.9%")]
    public void A_plot_is_a_small_svg_with_its_labels(string line, string label)
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Tool.Run($"{line} --plot {scratch["plot.svg"]}", Hostile).Exit);
        Assert.Contains(label, XDocument.Load(scratch["plot.svg"]).Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value));
        Assert.InRange(new FileInfo(scratch["plot.svg"]).Length, 1000, 60_000);
    }

    [Fact]
    public void A_run_that_fails_or_is_interrupted_leaves_the_old_file()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("out.json", "old");
        Assert.Equal(
            2, Tool.Run($"solve ekm1 --rho 1 --stages 2 --max-wait 1 --output {path} --plot {scratch["plot.svg"]}").Exit);
        Assert.Equal(130, Tool.Run($"table1 --output {path}", cancellation: new(canceled: true)).Exit);
        Assert.Equal(("out.json", "old"), (Assert.Single(scratch.Names), File.ReadAllText(path)));
        Assert.Equal(0, Tool.Run($"table1 --output {path}").Exit);
        Assert.Equal(Tool.Run("table1 --format json").Out, File.ReadAllText(path));
    }

    [Fact]
    public void The_figures_come_with_their_data_and_one_page()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Tool.Run($"figures --output {scratch.Folder}").Exit);
        string page = File.ReadAllText(scratch["index.html"]);
        Assert.Equal((11, 11, 11), (scratch.Names.Count(name => name.EndsWith(".svg", StringComparison.Ordinal)), scratch.Names.Count(name => name.EndsWith(".csv", StringComparison.Ordinal)), page.Split("<svg").Length - 1));
        Assert.DoesNotMatch("(src|href)=", page);
        Assert.Distinct(page.Split(" id=\"").Skip(1).Select(rest => rest[..rest.IndexOf('"', StringComparison.Ordinal)]));
        Near(Q("2/35"), Q(File.ReadLines(scratch["huebl-altendorfer-figure2.csv"]).Single(row => row.StartsWith("d = 0.1,0,", StringComparison.Ordinal)).Split(',')[2]), 1e-15);
    }
}
