using System.Text;

namespace MarkovSolver.Tests;

/// <summary>Damaged files give a result or a clean refusal, never a crash or a hang.</summary>
public class MutationTests
{
    private static readonly string[] Splinters =
    [
        "\n", "\r", "\0", " ", "\t", ",", ";", "\"", "-", "%", "#", "/", "0", "1", "1e999", "1e-400",
            "99999999999999999999", "2147483647",
        "NaN", "(", ")", "[", "]", "'", "..", "->", "=", "?", ":", "&", "true", "pow(", "^", "init", "é",
    ];

    private static readonly ReadOptions Small = new()
    {
        Constants = new Dictionary<string, string> { ["K"] = "16", ["N"] = "3" },
        Solver = new() { MaxStates = 2000, MaxMemory = 200_000_000 }
    };

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate real general\n% a\n3 3 4\n1 2 1.0\n2 3 5e-1\n2 1 0.5\n3 1 1\n")]
    [InlineData("%%MatrixMarket matrix array integer symmetric\n3 3\n-3\n1\n2\n-1\n0\n-2\n")]
    [InlineData("# Transitions (CTMC)\n3 4\n0 1 1/3 go\n1 2 2\n1 0 0.5\n2 0 1\n")]
    [InlineData("dtmc\n0 1 1\n1 0 0.5\n1 1 0.5\n")]
    [InlineData("Title\n;a;b;c;Total\na;0,7;20%;0,1;1\nb;;1/2;0,5;1\nc;1;;;1\n")]
    [InlineData("\"a\" \"b\"\n\"a\" 0.5 0.5\n\"b\" 1 0\n")]
    [InlineData("0.5,0.5,0\n0,0,1\n1,0,0\n")]
    [InlineData("0,1,1\n1,2,0.5\n2,0,0.2\n2,1,0.8\n1,0,0.5\n")]
    [InlineData("Old\n,a,b,n\na,50,50,7\nb,100,NA,9\n\nNew,2020\nx,1,,y,2\n")]
    [InlineData("id;year;from;to;n\n;;;;1/h\n1;2020;a;b;0,5\n2;2020;b;a;1\n3;2021;a;b;0,5\nTotal;;;;2\n")]
    [InlineData("P = array([[0.5, 0.5],\n  [1, 0]])\n")]
    [InlineData("| a | b |\n|---|---|\n| x | y |\n| y | x |\n| x | x |\n")]
    [InlineData("weather.csv")]
    [InlineData("machine.csv")]
    [InlineData("mm1k.sm")]
    [InlineData("hysteresis.sm")]
    [InlineData(PrismTests.Everything)]
    public Task Of_a_chain(string sample)
    {
        bool isText = sample.Contains('\n', StringComparison.Ordinal);
        return Survive(isText
            ? Encoding.UTF8.GetBytes(sample)
            : File.ReadAllBytes(Tool.Example(sample)), 800, ReadAndSolve);
    }

    /// <summary>Damage to the zip file seldom gets past its checks, so the XML inside is damaged too.</summary>
    [Fact]
    public Task Of_a_worksheet()
    {
        const string Sheet = "<w><row r='1'><c r='B1' t='inlineStr'><is><t>a</t></is></c><c><v>7</v></c></row>"
            + "<row><c t='str'><v>a</v></c><c s='0'><f>1/2</f><v>0.5</v></c><c><v>0.5</v></c></row>"
            + "<row r='4'><c><v>7</v></c><c r='B4'><v>1</v></c></row><mergeCell ref='A2:A3'/></w>";
        return Survive(Encoding.UTF8.GetBytes(Sheet), 800, xml =>
            ReadAndSolve(new TestWorkbook().Raw("S", Encoding.UTF8.GetString(xml)).Bytes()));
    }

    [Theory]
    [InlineData("Costs\nstate,cost,risk\nSunny,1,0.5\nCloudy,$2,\nRainy,3,1/2\nTotal,6,1\n")]
    [InlineData(",Sunny,Cloudy,Rainy\nstart,0.5,0.5,0\n")]
    [InlineData("1,0.5\n2,0.25\n3,0.25\n")]
    public async Task Of_numbers_for_states(string sample)
    {
        using var scratch = new Scratch();
        var text = new StateText<WideDouble>(ChainFile.Read(Tool.Example("weather.csv")));
        await Survive(Encoding.UTF8.GetBytes(sample), 800, content =>
        {
            File.WriteAllBytes(scratch["r.csv"], content);
            Assert.True(Record.Exception(() => ObservationFile.Read(scratch["r.csv"])) is null or MarkovException);
            Assert.All(text.Rewards(scratch["r.csv"], "reward"), reward => Assert.Equal(3, reward.Rates.Count));
        });
    }

    [Fact]
    public Task Of_a_workbook() => Survive(TableTests.Workbook(), 400, ReadAndSolve);

    [Fact]
    public Task Of_properties()
    {
        LabeledChain<WideDouble> queue =
            ChainFile.Read(Tool.Example("mm1k.sm"), new() { Constants = new Dictionary<string, string> { ["K"] = "3" } });
        return Survive("const double T = 2; \"a\": filter(max, P=? [ n<3 U[1,T] \"empty\" ], n>0); R{\"jobs\"}=? [ C<=T ] / \"a\"; S>0.1 [ P<0.5 [ X n=1 ] ]; T=? [ F n=2 ]"u8.ToArray(), 1500,
            content => queue.Check(Encoding.UTF8.GetString(content)));
    }

    [Theory]
    [InlineData(".lab", "0=\"init\" 1=\"a\"\n0: 0\n1: 1\n")]
    [InlineData(".sta", "(x,b)\n0:(0,true)\n1:(1,false)\n")]
    [InlineData(".srew", "# Reward structure \"r\"\n2 1\n0 2.5\n")]
    [InlineData(".trew", "2 1\n0 1 2\n")]
    public async Task Of_a_companion(string extension, string sample)
    {
        using var scratch = new Scratch();
        string chain = scratch.Write("m.tra", "2 2\n0 1 1\n1 0 1\n");
        await Survive(Encoding.UTF8.GetBytes(sample), 400, content =>
        {
            File.WriteAllBytes(scratch["m" + extension], content);
            Assert.Equal(2, ChainFile.Read(chain).Chain.States.ToArray().Length);
        });
    }

    private static void ReadAndSolve(byte[] content)
    {
        LabeledChain<WideDouble> file = ChainFile.Read(new MemoryStream(content), Small);
        Close(1, file.Chain.LongRun(file.Chain.States[0]).Probability(_ => true), 1e-12);
        Assert.All(Enumerable.Range(0, file.RewardNames.Count).Select(file.RewardRates).ToArray(), rates =>
            Assert.Equal(file.Chain.StateCount, rates.Count));
    }

    private static async Task Survive(byte[] sample, int count, Action<byte[]> use)
    {
        var random = new Random(1);
        (int refused, byte[] content) = (0, sample);
        Task all = Task.Factory.StartNew(() =>
        {
            use(sample);
            for (int trial = 0; trial < count; trial++)
            {
                try
                {
                    use(content = Enumerable.Range(0, random.Next(1, 4))
                        .Aggregate(sample, (bytes, _) => Mutate(bytes, random)));
                }
                catch (MarkovException)
                {
                    refused++;
                }
            }
        }, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (await Record.ExceptionAsync(() => all.WaitAsync(TimeSpan.FromMinutes(3))) is { } fault)
            Assert.Fail($"{Encoding.UTF8.GetString(content).ReplaceLineEndings("⏎")}\n{fault}");
        Assert.InRange(refused, 1, count - 1);
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length + 1),
            end = Math.Min(bytes.Length, at + random.Next(random.Next(2) == 0 ? 3 : 20));
        return random.Next(10) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], (byte)random.Next(256), .. bytes[Math.Min(at + 1, bytes.Length)..]],
            2 or 3 => [.. bytes[..at], .. bytes[end..]],
            4 => [.. bytes[..end], .. bytes[at..]],
            _ => [.. bytes[..at], .. Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
                .. bytes[(random.Next(2) == 0 ? at : end)..]],
        };
    }
}
