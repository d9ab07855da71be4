using System.IO.Compression;
using System.Text;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

public class TableTests
{
    private const string Weather = "51/110 7/22 12/55";
    private const string Named = ",Sonne,Trüb,Regen\nSonne,0.7,0.2,0.1\nTrüb,0.3,0.4,0.3\nRegen,0.2,0.45,0.35\n";

    [Theory]
    [InlineData("0.7 0.2 0.1\n0.3  0.4 0.3\n .2 .45 .35")]
    [InlineData("0,1,2\n0.7,0.2,0.1\n0.3,0.4,0.3\n0.2,0.45,0.35\n")]
    [InlineData(",0,1,2\n0,0.7,0.2,0.1\n1,0.3,0.4,0.3\n2,0.2,0.45,0.35\n")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.7,0.2,0.1\n\"2\",0.3,0.4,0.3\n\"3\",0.2,0.45,0.35\n")]
    [InlineData("\"\",\"a.b\",\"c\",\"d\"\n\"a b\",0.7,0.2,0.1\n\"c\",0.3,0.4,0.3\n\"d\",0.2,0.45,0.35\n")]
    [InlineData("\"a\" \"b\" \"c\"\n\"a\" 0.7 0.2 0.1\n\"b\" 0.3 0.4 0.3\n\"c\" 0.2 0.45 0.35\n")]
    [InlineData(";a;b;c\r\na;0,7;0,2;0,1\r\nb;0,3;0,4;0,3\r\nc;0,2;0,45;0,35\r\n;;;\r\n")]
    [InlineData("sep=|\na|b|c\n70%|20%|10%\n30 %|2/5|3/10\n20%|45%|35%")]
    [InlineData("Weather, 2020\n\n\tc\ta\tb\na\t0.1\t0.7\t0.2\n\nb\t0.3\t0.3\t0.4\nc\t0.35\t0.2\t0.45\nSource: none\n")]
    [InlineData("c,b,a,,Remarks\n0.1,0.2,0.7,a,ok\n0.3,0.4,0.3,b,\n0.35,0.45,0.2,c,ok\n")]
    [InlineData(",a,b,c,Total\na,0.7,0.2,0.1,1\nb,0.3,0.4,0.3,1\nc,0.2,0.45,0.35,1\n")]
    [InlineData("a,a,0.7\na,b,0.2\na,c,0.1\nb,a,0.3\nb,b,0.4\nb,c,0.3\nc,a,0.2\nc,b,0.45\nc,c,0.35\n")]
    [InlineData(",,0\na,a,0.7\na,b,0.2\na,c,0.1\nb,a,0.3\nb,b,0.4\nb,c,0.3\nc,a,0.2\nc,b,0.45\nc,c,0.35\n")]
    [InlineData("rate,to,from\n2,2,1\n1,3,1\n3,1,2\n3,3,2\n2,1,3\n4,2,3\n0.5,2,3\n")]
    [InlineData("a,b,c\n-3,2,1\n3,-6,3\n2,4.5,-6.5\n")]
    public void Every_layout_gives_the_clean_result(string text) => Assert.Equal(Weather, Read(text).Steady());

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public void Every_encoding_keeps_the_names(string name, bool hasMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        LabeledChain<Rational> file = Read([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Named)]);
        Assert.Equal(("Trüb", Weather, name == "iso-8859-1" ? 1 : 0), (file.Chain.States[1], file.Steady(), file.Notes.Count));
    }

    [Fact]
    public void Gzip_and_workbooks_are_opened()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(Named));
        Assert.Equal(Weather, Read(packed.ToArray()).Steady());
        Assert.Equal(Weather, Read(Workbook()).Steady());
        Assert.Contains("'About'", Assert.Throws<ChainFormatException>(() => Read(Workbook(), new() { Sheet = "Other" })).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Blank_cells_are_zero_and_counts_are_normalized()
    {
        Assert.Equal("2/3 1/3", Read(",a,b\na,0.5,0.5\nb,1,\n").Steady());
        Assert.Equal("2/3 1/3", Read(",a,b\na,40,40\nb,7,\n", new() { Normalize = true }).Steady());
        IsRefused(",a,b\na,40,40\nb,7,\n", "ReadOptions.Normalize", "ReadOptions.Kind = Ctmc");
    }

    [Fact]
    public void Rounding_is_judged_by_the_size_of_the_row()
    {
        Assert.Empty(ChainFile.Read(new MemoryStream("0.7,0.2,0.1\n0.1,0.7,0.2\n0.2,0.1,0.7"u8.ToArray())).Notes);
        Assert.Empty(ChainFile.Read(new MemoryStream("-1000.3,1000.1,0.2\n1,-1,0\n1,0,-1"u8.ToArray())).Notes);
        LabeledChain<Rational> thirds = Read("0.333,0.333,0.333\n1,0,0\n1,0,0");
        Assert.Equal("3/5 1/5 1/5", thirds.Steady());
        Assert.Contains("divided by its sum", Assert.Single(thirds.Notes), StringComparison.Ordinal);
        Assert.Contains("last digits", Assert.Single(Read("0.69999999999999996,0.3\n1,0").Notes),
            StringComparison.Ordinal);
        IsRefused(",a,b\na,0.5,0.5\nb,0.5,0.3\n", "line 3", "'b'", "0.8");
    }

    [Fact]
    public void Columns_that_sum_to_one_are_not_taken_for_rows()
    {
        const string ByColumns = "0.7,0.3,0.2\n0.2,0.4,0.45\n0.1,0.3,0.35";
        IsRefused(ByColumns, "ReadOptions.Transpose");
        IsRefused("0.501,0.5\n0.499,0.5", "ReadOptions.Transpose");
        Assert.Equal(Weather, Read(ByColumns, new() { Transpose = true }).Steady());
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData(",a,b\na,NaN,1\nb,1,0", "line 2, column 2")]
    [InlineData(",a,b,c\na,0,1,0\nb,1,0,0\nd,1,0,0", "'c' has no row")]
    [InlineData("from\tto\trate\na\tb\t1,500\nb\ta\t2", "thousands")]
    [InlineData("from;to;rate\na;b;1,5\nb;a;2.5", "one decimal mark")]
    [InlineData("0,1,2\n1,2,3\n2,0,1", "ReadOptions.Layout")]
    [InlineData("from,to,rate\na,b,-1\nb,a,1", "negative")]
    [InlineData("from,to,rate,count\na,b,1,5\nb,a,1,6", "Keep only one")]
    public void What_is_ambiguous_or_faulty_is_named(string text, string cause) => IsRefused(text, cause);

    [Theory]
    [InlineData("Down.")]
    [InlineData("DOWN")]
    [InlineData("Ｄｏｗｎ")]
    public void Names_that_look_alike_are_pointed_out(string name) =>
        Assert.Contains("look alike", Assert.Single(Read($"from,to,rate\nUp,Down,1\n{name},Up,1").Notes),
            StringComparison.Ordinal);

    [Fact]
    public void A_faulty_first_value_is_no_header()
    {
        using var scratch = new Scratch();
        Outcome Solve(string times) =>
            Tool.Run($"solve n-policy --lambda 1 --n 1 --exact --format json --service file:{scratch.Write("times.csv", times)}");
        Assert.Equal(Q("1/4"), Solve("time,remark\n0.5,first\n1,\n").Json.Number("measures", "emptyProbability"));
        Assert.All(["time\nNaN\n0.5\n", "0,5\n0,25\n"], times => Assert.Equal(2, Solve(times).Exit));
    }

    [Fact]
    public void A_column_of_observations_can_be_named()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("times.csv", "old,new\n0.5,0.25\n0.7,0.15\n");
        string solve = "solve n-policy --lambda 1 --n 1 --exact --format json --service file:";
        Assert.Equal(Q("2/5"), Tool.Run($"{solve}old:{file}").Json.Number("measures", "emptyProbability"));
        Assert.Contains("file:COLUMN:PATH", Tool.Run(solve + file).Error, StringComparison.Ordinal);
    }

    /// <summary>A sheet of remarks, and then the matrix.</summary>
    internal static byte[] Workbook() =>
        new TestWorkbook().Sheet("About", "Title\nThree kinds of day").Sheet("Chain", Named).Bytes();
}
