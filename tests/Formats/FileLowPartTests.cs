using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>One reading of a file gives its low parts, and they agree with a reading in fractions.</summary>
public class FileLowPartTests
{
    private const int States = 6;

    private static readonly string[] Formats = ["mtx", "tra", "storm", "rows", "drn", "csv"];

    private static readonly Func<double, string>[] Spellings =
    [
        value => Spell(value, "0.000"),
        value => Spell(value, "R"),
        value => Spell(value, "G17"),
        value => Spell(value, "e18"),
        value => Spell(value, "e45"),
        value => Spell(value / 1000, "F19"),
        value => Spell(value * 1e25, "F0"),
        value => Spell(value, "0.0") + "e21",
        value => Spell(value, "0.00") + "e-200",
        value => Spell(value * 100, "0") + "/7",
        value => Spell(value * 100, "0"),
    ];

    /// <summary>In any order, with repeats and self-loops, and with rows both short and long.</summary>
    private static readonly Gen<Entry[]> Entries = Gen.Select(
        Gen.Int[0, States - 1], Gen.Int[0, States - 1], Gen.Double[0.1, 10], Gen.Int[0, Spellings.Length - 1],
        (from, to, value, spelling) => new Entry(from, to, Spellings[spelling](value))).Array[0, 200];

    public static TheoryData<string> AllFormats => [.. Formats];

    [Theory]
    [MemberData(nameof(AllFormats))]
    public void Rates_and_counts_have_them(string format) => Entries.ForAll(15, drawn =>
    {
        Entry[] entries = [.. drawn, .. Ring("0.1")];
        bool isTransposed = format != "drn" && drawn.Length % 2 == 1;
        Restores(Text(format, entries, "ctmc"), Options(format) with { Kind = ChainKind.Ctmc, Transpose = isTransposed });
        Restores(Text(format, entries, "dtmc"), Options(format) with { Normalize = true, Transpose = isTransposed });
    });

    [Theory]
    [InlineData("0.1", "0.2", "0.7")]
    [InlineData("1/3", "1/6", "1/2")]
    [InlineData("0.3333333333333333", "0.33333333333333331", "0.3333333333333333")]
    [InlineData("0.333", "0.333", "0.333")]
    public void Probabilities_stand_for_their_rows_divided_by_the_exact_sums(string stay, string next, string other)
    {
        Entry[] entries = [.. Ring(stay, step: 0), .. Ring(next), .. Ring(other, step: 2)];
        Assert.All(Formats, format => Restores(Text(format, entries, "dtmc"), Options(format)));
    }

    [Theory]
    [InlineData("from,to,p\na,b,33.3%\na,a,66.7%\nb,a,0.1%\nb,b,99.9%\n")]
    [InlineData(",a,b\na,66.7,33.3\nb,0.1,99.9\n")]
    [InlineData(";a;b\na;-0,3;0,3\nb;1.000,1;-1.000,1\n")]
    [InlineData("from,to\na,b\na,a\na,a\nb,a\n")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 -1.0D-01\n2 1 1.0D-01\n2 2 -1.0D-01\n")]
    [InlineData("%%MatrixMarket matrix array real general\n2 2\n0.9\n0.3\n+.1\n0.7\n")]
    public void Other_spellings_and_layouts_have_them(string text) => Restores(Encoding.UTF8.GetBytes(text), new());

    [Fact]
    public void Doubles_stand_for_the_decimals_that_they_print_as() => Gen.Select(
        Gen.Int[0, States - 1], Gen.Int[0, States - 1],
        Gen.OneOf(Gen.Double[0.1, 10], Gen.OneOfConst(0.1, 0.5, 3, 1e-60, 1e-320)))
        .Array[1, 100].ForAll(30, drawn =>
        {
            string shape = $"({drawn.Length},)";
            byte[] archive = NumPyTests.Zip(
                CompressionLevel.NoCompression,
                ("row", NumPyTests.Npy("<i4", shape, [.. drawn.Select(entry => (double)entry.Item1)])),
                ("col", NumPyTests.Npy("<i4", shape, [.. drawn.Select(entry => (double)entry.Item2)])),
                ("data", NumPyTests.Npy("<f8", shape, [.. drawn.Select(entry => entry.Item3)])),
                ("format", NumPyTests.Word("coo")),
                ("shape", NumPyTests.Npy("<i4", "(2,)", [(double)States, States])));
            Restores(archive, new() { Kind = ChainKind.Ctmc });
            Restores(archive, new() { Normalize = true });
        });

    [Theory]
    [InlineData("3e-1389")]
    [InlineData("1.1e-305")]
    [InlineData("100000000000000000001/300000000000000000000")]
    public void A_number_out_of_reach_is_left_to_the_second_reading(string word)
    {
        foreach (int step in new[] { 0, 1, 2 })
        {
            byte[] content = Text("mtx", [.. Ring("0.1"), .. Ring(word, step)], "dtmc");
            var options = new ReadOptions { Normalize = true };
            LowPartTests.Restores(Read<WideDouble>(content, options), Read<Rational>(content, options));
        }
    }

    [Fact]
    public void A_whole_number_that_was_rounded_is_left_to_the_second_reading()
    {
        byte[] content = NumPyTests.Npy("<u8", "(2, 2)", [0, 12345678901234567168.0, 1, 0]);
        var options = new ReadOptions { Kind = ChainKind.Ctmc };
        LowPartTests.Restores(Read<WideDouble>(content, options), Read<Rational>(content, options));
    }

    [Fact]
    public void None_are_kept_where_no_certificate_is_wanted()
    {
        var options = new ReadOptions { Kind = ChainKind.Ctmc, Solver = new() { Certify = false } };
        SparseMatrix<WideDouble> matrix = Read<WideDouble>(Text("mtx", Ring("0.1"), "ctmc"), options);
        matrix.Origin = null;
        Assert.Null(matrix.LowParts(new Work()).Shares);
    }

    [Theory]
    [InlineData("0.5000000000000002", 1)]
    [InlineData("0.0001", 5000)]
    public void The_roundings_cover_a_row_that_is_left_unscaled_and_a_diagonal_in_many_parts(string stay, int parts)
    {
        IEnumerable<Entry> loops = Enumerable.Repeat(Ring(stay, step: 0), parts).SelectMany(ring => ring);
        byte[] content = Text("mtx", [.. loops, .. Ring("0.5")], "dtmc");
        SparseMatrix<WideDouble> rounded = Read<WideDouble>(content, new());
        Rational exact = Read<Rational>(content, new()).Values[0];
        Near(exact, rounded.Values[0], Roundoff.ToBound<WideDouble>(rounded.EntryRoundings));
        Near(1 - exact, rounded.SelfLoop(0), Roundoff.ToBound<WideDouble>(rounded.EntryRoundings));
    }

    [Fact]
    public void A_decimal_file_is_solved_to_the_last_digits()
    {
        const int Count = 2000;
        var random = new Random(1);
        var text = new StringBuilder("%%MatrixMarket matrix coordinate real general\n% kind: ctmc\n");
        text.Append(FormattableString.Invariant($"{Count} {Count} {3 * Count}\n"));
        for (int state = 0; state < Count; state++)
        {
            foreach (int step in new[] { 1, Count - 1, Count - 2 })
            {
                string rate = Spellings[state % 4](1 + random.NextDouble());
                text.Append(FormattableString.Invariant($"{state + 1} {((state + step) % Count) + 1} {rate}\n"));
            }
        }

        JsonElement quick = Tool.Json("solve - --states all", text.ToString());
        JsonElement precise = Tool.Json("solve - --states all --digits 30", text.ToString());
        Rational bound = quick.Number("relativeErrorBound");
        Assert.True(bound <= Q("1e-14"), $"The bound is {bound}.");
        AllNear(Probabilities(precise), Probabilities(quick), bound.ToWideDouble());
    }

    private static Rational[] Probabilities(JsonElement report) =>
        [.. report.At("distribution").EnumerateArray().Select(state => state.Number("probability"))];

    private static string Spell(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static Entry[] Ring(string value, int step = 1) =>
        [.. Enumerable.Range(0, States).Select(state => new Entry(state, (state + step) % States, value))];

    private static ReadOptions Options(string format) => format == "csv" ? new() { Layout = TableLayout.Edges } : new();

    private static byte[] Text(string format, Entry[] entries, string kind)
    {
        IEnumerable<IGrouping<int, Entry>> rows = entries.GroupBy(entry => entry.From).OrderBy(row => row.Key);
        IEnumerable<string> triples = entries.Select(entry => $"{entry.From} {entry.To} {entry.Value}");
        string[] lines = format switch
        {
            "mtx" =>
            [
                "%%MatrixMarket matrix coordinate real general", $"{States} {States} {entries.Length}",
                .. entries.Select(entry => $"{entry.From + 1} {entry.To + 1} {entry.Value}"),
            ],
            "tra" => [$"{States} {entries.Length}", .. triples],
            "storm" => [kind, .. triples],
            "rows" =>
            [
                $"{States} {entries.Length}",
                .. rows.Select(row => $"{row.Key} {string.Join(' ', row.Select(entry => $"{entry.Value}:{entry.To}"))}"),
            ],
            "drn" =>
            [
                $"@type: {kind.ToUpperInvariant()}", "@nr_states", $"{States}", "@model",
                .. rows.SelectMany(
                    row => row.Select(entry => $"{entry.To} : {entry.Value}").Prepend($"state {row.Key}\naction 0")),
            ],
            _ => ["from,to,value", .. entries.Select(entry => $"s{entry.From},s{entry.To},{entry.Value}")],
        };
        return Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n");
    }

    private static SparseMatrix<T> Read<T>(byte[] content, ReadOptions options) where T : struct, IScalar<T>
    {
        string name = char.IsAsciiDigit((char)content[0]) || content.AsSpan(1).StartsWith("tmc"u8) ? "input.tra" : "input";
        return ChainFile.Read<T>(new MemoryStream(content), name, options, default).Chain.Sparse(new Work());
    }

    /// <summary>With no origin, as for a long pipe.</summary>
    private static void Restores(byte[] content, ReadOptions options)
    {
        SparseMatrix<WideDouble> rounded = Read<WideDouble>(content, options);
        rounded.Origin = null;
        LowPartTests.Restores(rounded, Read<Rational>(content, options));
    }

    private sealed record Entry(int From, int To, string Value);
}
