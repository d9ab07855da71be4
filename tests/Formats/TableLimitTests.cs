using System.Text;
using CsCheck;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

/// <summary>Encodings, limits and cancellation, and random chains in random layouts.</summary>
public class TableLimitTests
{
    [Theory]
    [InlineData("windows-1251", 1251, "Работа", "Отказ")]
    [InlineData("koi8-r", 20866, "Работа", "Отказ")]
    [InlineData("cp932", 932, "稼働表", "ポンプ")]
    [InlineData("GBK", 936, "运行", "故障")]
    [InlineData("euc_kr", 51949, "가동", "고장")]
    public void A_code_page_is_read_by_its_name(string name, int page, string up, string down)
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(page)
            .GetBytes($"from,to,rate\n{up},{down},1\n{down},{up},4\n");
        LabeledChain<Rational> file = Read(bytes, new() { Encoding = name });
        Assert.Equal([up, down], file.Chain.States);
        Assert.Empty(file.Notes);
        Assert.Throws<ChainFormatException>(() => Read(bytes, new() { Encoding = "utf-8" }));
        Assert.Contains("no encoding", Assert.Throws<ChainFormatException>(() =>
            Read(bytes, new() { Encoding = "runes" })).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Tr\u00FCb", "Tru\u0308b")]
    [InlineData("Vi\u1EC7t", "Vie\u0302\u0323t")]
    [InlineData("\u0439", "\u0438\u0306")]
    [InlineData("\u30AC", "\u30AB\u3099")]
    [InlineData("\uACE0\uC7A5", "\u1100\u1169\u110C\u1161\u11BC")]
    [InlineData("\u00C5", "\u212B")]
    public void Composed_and_decomposed_names_are_one(string composed, string apart)
    {
        LabeledChain<Rational> file = Read($"from,to,rate\n{apart},b,1\nb,{composed},4\n");
        Assert.Equal([composed, "b"], file.Chain.States);
        Assert.Equal([0], new StateText<Rational>(file).States(apart, "set"));
    }

    [Theory]
    [InlineData("", "1,")]
    [InlineData("", "1 ")]
    [InlineData("", "x")]
    [InlineData("a,b,1\n\"", "x\n")]
    [InlineData("[[1", " 1\n")]
    [InlineData("", "a,b,1\n")]
    public void Endless_input_is_refused_within_the_limit(string start, string piece)
    {
        const int Limit = 10_000_000;
        using var stream = new Endless(start, piece);
        Assert.ThrowsAny<MarkovException>(() => ChainFile.Read(stream, new() { Solver = new() { MaxMemory = Limit } }));
        Assert.InRange(stream.Given, 1, Limit / 10);
    }

    [Fact]
    public void Endless_empty_lines_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        using var stream = new Endless("a,b,1", "\n") { After = (200_000, stop) };
        Assert.ThrowsAny<OperationCanceledException>(() => ChainFile.Read(stream, null, stop.Token));
        Assert.InRange(stream.Given, 200_000, 400_000);
    }

    [Fact]
    public void Nesting_and_the_number_of_tables_are_limited()
    {
        IsRefused("[[[[1]]]]", "nested more than 3");
        IsRefused(string.Concat(Enumerable.Repeat("1,0\n0,1\n\n", 1002)), "more than 1,000 tables");
    }

    [Fact]
    public void Notes_survive_an_error()
    {
        List<string> heard = [];
        var options = new ReadOptions { Solver = new() { OnNote = heard.Add } };
        ChainFormatException fault =
            Assert.Throws<ChainFormatException>(() => Read("Title\n,a,b\na,0.5,0.4\nb,1,0", options));
        Assert.Contains("'Title'", Assert.Single(heard), StringComparison.Ordinal);
        Assert.Equal(heard, fault.Notes);
    }

    [Fact]
    public void Counts_are_the_same_chain_in_any_layout()
    {
        Gen<int[][]> counts = Gen.Int[2, 5].SelectMany(size => Gen.Int[1, 60].Array[size].Array[size]);
        Gen.Select(counts, Gen.OneOfConst(",", ";", "\t", " ", "|"), Gen.Bool, Gen.Bool, Gen.Bool, Gen.Bool)
            .ForAll(300, drawn =>
        {
            (int[][] rows, string mark, bool isList, bool hasSums, bool hasTitle, bool hasGap) = drawn;
            int size = rows.Length;
            string[] names = [.. Enumerable.Range(0, size).Select(state => $"{(char)('P' + state)}x"), "Zusammen"];
            int Entry(int row, int column) => Enumerable.Range(0, size).Where(one => row == size || one == row)
                .Sum(one => column == size ? rows[one].Sum() : rows[one][column]);
            int[] shown = [.. Enumerable.Range(0, hasSums ? size + 1 : size)];
            List<string> lines = isList
                ? ["a,b,c", .. shown.SelectMany(row =>
                shown.Select(column => $"{names[row]},{names[column]},{Entry(row, column)}"))]
                : [$"state,{string.Join(',', names[..shown.Length])}",
                .. shown.Select(row => $"{names[row]},{string.Join(',', shown.Select(column => Entry(row, column)))}")];
            if (hasGap)
                lines.Insert(lines.Count - 1, "");
            if (hasTitle)
                lines = ["Observed in 2020", "", .. lines, "", "Source: own work"];

            LabeledChain<Rational> file = Read(string.Join('\n', lines).Replace(",", mark, StringComparison.Ordinal),
                new() { Normalize = true });
            Assert.Equal(names[..size], file.Chain.States);
            foreach (int state in Enumerable.Range(0, size))
                Assert.Equal(rows[state].Select(count => new Rational(count, rows[state].Sum())),
                    file.Chain.Transient(names[state], 1).Distribution.Probabilities);
        });
    }

    private sealed class Endless(string start, string piece) : ForwardStream
    {
        public long Given { get; private set; }

        public (long Bytes, CancellationTokenSource Stop) After { get; init; }

        public override int Read(Span<byte> buffer)
        {
            for (int at = 0; at < buffer.Length; at++, Given++)
                buffer[at] = (byte)(Given < start.Length
                    ? start[(int)Given]
                    : piece[(int)((Given - start.Length) % piece.Length)]);
            if (Given >= After.Bytes)
                After.Stop?.Cancel();
            return buffer.Length;
        }
    }
}
