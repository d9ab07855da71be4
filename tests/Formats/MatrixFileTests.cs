using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

public class MatrixFileTests
{
    private const string Banner = "%%MatrixMarket matrix ";

    [Theory]
    [InlineData(Banner + "coordinate real general\n%\n2 2 3\n1 1 5.000000000000000e-01\n1 2 5e-1\n2 1 1\n", "2/3 1/3")]
    [InlineData(Banner + "array real general\r\n2 2\r\n0.5\r\n1\r\n0.5\r\n0\r\n", "2/3 1/3")]
    [InlineData(Banner + "COORDINATE Integer General\n\n  2 2 4\n2 2 -2\n2 1 2\n1 2 1\n1 1 -1", "2/3 1/3")]
    [InlineData(Banner + "coordinate integer symmetric\n3 3 5\n1 1 -3\n2 1 1\n3 1 2\n2 2 -1\n3 3 -2\n", "1/3 1/3 1/3")]
    [InlineData(Banner + "array real symmetric\n3 3\n-3\n1\n2\n-1\n0\n-2\n", "1/3 1/3 1/3")]
    [InlineData("# Transitions (CTMC)\n2 3\n0 1 1/2 go\n0 1 0.5 go\n1 0 2\n", "2/3 1/3")]
    [InlineData("2 3\n0 1 0.5\n0 0 0.5\n1 0 1\n", "2/3 1/3")]
    [InlineData("ctmc\n0 1 1\n1 0 2\n", "2/3 1/3")]
    [InlineData(Banner + "array real general\n2 2\n0.5\n1.D0\n5.0000d-01\n0.0Q+00\n", "2/3 1/3")]
    [InlineData("ctmc\n0 1 0.1000-100\n1 0 +2e-101\n", "2/3 1/3")]
    public void Matrix_Market_and_explicit_files_are_read(string text, string steady) =>
        Assert.Equal(steady, Read(text).Steady());

    [Theory]
    [InlineData(Banner + "coordinate real general\n10000000000 10000000000 1\n1 1 1\n", "200,000,000")]
    [InlineData("# Transitions (DTMC)\n10000000000 1\n0 0 1\n", "200,000,000")]
    [InlineData(Banner + "array real general\n40000 40000\n1\n", "too short")]
    [InlineData(Banner + "coordinate real general\n2 3 1\n1 1 1\n", "square")]
    [InlineData(Banner + "coordinate real general\n2 2 3\n1 2 1\n2 1 1\n", "cut off")]
    [InlineData(Banner + "coordinate real general\n2 2 2\n0 1 1\n1 0 1\n", "counts from 1")]
    [InlineData(Banner + "coordinate complex general\n1 1 1\n1 1 1 0\n", "complex")]
    [InlineData(Banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "one triangle")]
    [InlineData(Banner + "array real general\n1 1\n2-1\n", "'2-1' is not")]
    [InlineData(Banner + "array real general\n1 1\n1D\n", "'1D' is not")]
    [InlineData("# Transitions (MDP)\n1 1 1\n0 0 0 1\n", "'MDP'")]
    public void Faulty_files_are_refused(string text, string cause) => IsRefused(text, cause);

    [Fact]
    public void Decimals_are_rounded_as_the_runtime_rounds_them()
    {
        var random = new Random(5);
        double Rate() => (random.NextDouble() * Math.Pow(10, random.Next(-30, 30))) + 1e-40;
        string Format() => $"{"EG"[random.Next(2)]}{random.Next(1, 20)}";
        string[] rates =
            [.. Enumerable.Range(0, 3000).Select(_ => Rate().ToString(Format(), CultureInfo.InvariantCulture))];
        string text = "ctmc\n" + string.Concat(rates.Select((rate, k) => $"{k} {k + 1} {rate}\n")) + "3000 0 3e-1389";
        var chain = ChainFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text))).Chain;
        IEnumerable<WideDouble> expected =
            rates.Select(rate => (WideDouble)double.Parse(rate, CultureInfo.InvariantCulture));
        Assert.Equal([.. expected, WideDouble.Parse("3e-1389")], chain.Transitions().Select(move => move.Value));
    }

    [Theory]
    [InlineData("# Transitions (DTMC)\n2 3\n", "0=\"init\" 1=\"deadlock\" 2=\"done\"\n0: 0\n1: 2\n", "2 1\n")]
    [InlineData("dtmc\n", "#DECLARATION\ninit done\n#END\n0 init\n1 done\n", "")]
    public void Labels_variables_and_rewards_come_from_the_files_beside(
        string header, string labels, string rewardHeader)
    {
        using var scratch = new Scratch();
        scratch.Write("m.lab", labels);
        scratch.Write("m.sta", "(x,busy)\n0:(-1,true)\n1:(4,false)\n");
        scratch.Write("m.srew", rewardHeader + "0 2\n");
        scratch.Write("m.trew", rewardHeader + "0 1 10\n");
        LabeledChain<Rational> file = ChainFile.Read<Rational>(scratch.Write("m.tra", header + "0 0 0.75\n0 1 0.25\n1 1 1\n"));
        Assert.Equal(["(-1,true)", "(4,false)"], file.Chain.States);
        Assert.Equal([1], file.Where("x > 0 & !busy & \"done\""));
        Assert.Equal((4 * 2) + 10, file.Check("R=? [ F \"done\" ]")[0].Value);
    }

    [Theory]
    [InlineData(ExportFormat.MatrixMarket)]
    [InlineData(ExportFormat.Tra)]
    [InlineData(ExportFormat.Csv)]
    [InlineData(ExportFormat.Pexp)]
    [InlineData(ExportFormat.Drn)]
    [InlineData(ExportFormat.Npy)]
    [InlineData(ExportFormat.Npz)]
    public void What_is_exported_reads_back_as_the_same_chain(ExportFormat format) =>
        ChainsFor(format).ForAll(20, rates =>
    {
        void Check<T>(MarkovChain<int, T> chain) where T : struct, IScalar<T>
        {
            using var content = new MemoryStream();
            ChainFile.Write(chain, content, format);
            content.Position = 0;

            // An array of zeros cannot say that it is a generator.
            bool isSilent = IsNumPy(format) && chain.Transitions().All(move => move.From == move.To);
            MarkovChain<string, T> back =
                ChainFile.Read<T>(content, new() { Kind = isSilent ? chain.Kind : null }).Chain;
            Assert.Equal((chain.Kind, chain.StateCount), (back.Kind, back.StateCount));

            // A generator has no place for a self-loop.
            bool isGenerator = chain.Kind == ChainKind.Ctmc && (format == ExportFormat.MatrixMarket || IsNumPy(format));
            Assert.Equal(chain.Transitions().Where(move => move.From != move.To || !isGenerator), back.Transitions());
        }

        Check(rates.Ctmc<WideDouble>());
        Check(rates.Dtmc<WideDouble>());
        if (!IsNumPy(format))
            Check(rates.Dtmc<Rational>());
    });

    [Theory]
    [InlineData(Banner + "coordinate real general\n2 2 1000000\n", "1 2 1\n")]
    [InlineData("# Transitions (CTMC)\n2 1000000\n", "0 1 1\n")]
    [InlineData("ctmc\n", "0 1 1\n")]
    [InlineData("@type: CTMC\n@nr_states\n2\n@model\nstate 0\n", "1 : 1\n")]
    public void A_long_file_is_stopped_by_the_memory_limit_and_by_cancelling(string header, string line)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
            zip.Write(Encoding.ASCII.GetBytes(header + string.Concat(Enumerable.Repeat("        " + line, 1_000_000))));
        var small = new ReadOptions { Solver = new() { MaxMemory = 10_000_000 } };
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<LimitExceededException>(() => ChainFile.Read(new MemoryStream(packed.ToArray()), small));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 12_500_000);

        using var stop = new CancellationTokenSource();
        var watched = new ReadOptions { Solver = new() { Progress = new CancelOnReport(stop) } };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ChainFile.Read(new MemoryStream(packed.ToArray()), watched, stop.Token));
    }

    [Fact]
    public void Names_stay_text_in_csv_and_dot()
    {
        string[] names = ["=1+1", "a \"b\", c", "\\N<b>&"];
        var chain = Ctmc.FromTriplets(3, [(0, 1, 1), (1, 2, 1), (2, 0, 1)]).Relabel(state => names[state]);
        using StringWriter csv = new(), dot = new();
        ChainFile.Write(chain, csv, ExportFormat.Csv);
        ChainFile.Write(chain, dot, ExportFormat.Dot);
        Assert.Equal(names, Read(csv.ToString()).Chain.States);
        Assert.Contains("\n'=1+1,", csv.ToString(), StringComparison.Ordinal);
        Assert.Contains(@"""\\N<b>&amp;""", dot.ToString(), StringComparison.Ordinal);
    }

    private static bool IsNumPy(ExportFormat format) => format is ExportFormat.Npy or ExportFormat.Npz;

    private static Gen<Rates> ChainsFor(ExportFormat format) =>
        TestChains.Random(Shape.Reducible, 12, IsNumPy(format) ? 100 : 700);
}
