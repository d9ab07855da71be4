using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using MarkovSolver.Cli;

namespace MarkovSolver.Tests;

public class CommandTests
{
    [Theory]
    [InlineData("solve mm1k --lambda 1 --mu 1", "unstable")]
    [InlineData("solve mm1k --lambda -1 --mu 1", "--lambda is -1")]
    [InlineData("solve mm1k --lambda NaN --mu 1", "not a number")]
    [InlineData("solve mm1k --lambda 0,9 --mu 1", "decimal mark is a point")]
    [InlineData("solve mm1k --lamda 1 --mu 2", "Did you mean '--lambda'?")]
    [InlineData("solve mm1 --lambda 1", "Did you mean 'mm1k'?")]
    [InlineData("solv", "Did you mean 'solve'?")]
    [InlineData("solve mm1k --mu 2", "--lambda is missing")]
    [InlineData("solve dm1 --rho 1 --m 1e12", "100,000,000")]
    [InlineData("solve dm1 --rho 1 --m 3 --exact", "--digits")]
    [InlineData("solve dm1 --rho 1 --m 3 --states 4", "from 0 to 3")]
    [InlineData("solve dm1 --rho 1 --m 1e7 --max-memory 100MB", "--max-memory")]
    [InlineData("solve hysteresis --lambda 1 --mu-low 1 --mu-high 2 --switch-down 9 --switch-up 3", "crossed")]
    [InlineData("solve nothing.csv", "no file")]
    [InlineData("solve examples/mm1k.sm", "--const K=")]
    [InlineData("passage examples/ruin.csv --target Wom", "Did you mean 'Won'?")]
    [InlineData("classify mm1k --lambda 1 --mu 2", "--capacity")]
    [InlineData("transient examples/weather.csv --initial Sunny --time 0.5", "whole steps")]
    [InlineData("table1 --output no/such/folder.csv", "folder does not exist")]
    [InlineData("sweep dm1 --rho 1:0:2 --m 3", "--rho")]
    public void Bad_input_gets_one_line_and_exit_code_2(string line, string cause)
    {
        Outcome outcome = Tool.Run(line);
        Assert.Equal((2, ""), (outcome.Exit, outcome.Out));
        Assert.Contains(
            cause, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("solve examples/machine.csv --method iterative --tolerance 1e-25", "tolerance of 1e-25 is below")]
    [InlineData("transient examples/machine.csv --initial Up --time 5 --tolerance 1e-25", "below the rounding")]
    [InlineData("optimize dm1 --rho 2 --m 1:20 --target rejectionProbability<=0.01", "Nothing is feasible")]
    public void A_goal_that_is_missed_gets_exit_code_1(string line, string cause)
    {
        Outcome outcome = Tool.Run(line);
        Assert.Equal(1, outcome.Exit);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_help_has_every_command_and_option_with_the_common_ones_first()
    {
        using var context = new Context(new(TextWriter.Null, TextWriter.Null, () => Stream.Null), default);
        string overview = Tool.Run("--help").Out;
        foreach (var command in App.Root(context).Subcommands)
        {
            Assert.Contains($"\n  {command.Name} ", overview);
            string help = Tool.Run($"{command.Name} --help").Out;
            Assert.All(command.Options, option => Assert.Contains($"\n  {option.Name}", help));
        }

        string[] first = Tool.Run("sweep --help").Out.Split("Options:\n")[1].Split("\n\n")[0].Split('\n');
        Assert.Equal(["--measure", "--const", "--property"], first.Select(line => line.Split(' ')[2]));
    }

    [Fact]
    public void Every_example_of_a_model_in_the_help_runs()
    {
        using var context = new Context(new(TextWriter.Null, TextWriter.Null, () => Stream.Null), default);
        App.Root(context);
        string[] examples = [.. context.Help.Values.SelectMany(help => help().Split('\n')).Where(line => line.StartsWith("  markov ", StringComparison.Ordinal)).Select(line => line[9..]).Distinct()
            .Where(line => BuiltInModels.All.Any(model => line.Contains($" {model.Name} ", StringComparison.Ordinal)) && !line.Contains("--plot", StringComparison.Ordinal))];
        Assert.InRange(examples.Length, 40, 200);
        Assert.All(examples, example => Assert.Equal((0, example), (Tool.Run(example).Exit, example)));
        Assert.Contains("rejectionProbability", Tool.Run("solve dm1 --help").Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_are_alike_in_every_culture()
    {
        string[] lines = ["table1", "solve mm1k --lambda 9/10 --mu 1e0 --capacity 12345 --format json --states 3", "passage examples/ruin.csv --target Won --initial Two --quantile 0.1", "sweep dm1 --rho 0.5:0.25:1 --m 2"];
        string[] Outputs() => [.. lines.Select(line => string.Join('\n', Tool.Run(line).Out.Split('\n').Where(row => !row.Contains("\"build\"", StringComparison.Ordinal) && !row.Contains("\"solve\"", StringComparison.Ordinal))))];
        (string[] plain, CultureInfo before, var german) =
            (Outputs(), CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator, german.NumberFormat.NegativeSign) =
            (",", ".", "−");
        try
        {
            CultureInfo.CurrentCulture = german;
            Assert.Equal(plain, Outputs());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_reducible_file_gives_each_class_or_the_long_run()
    {
        Assert.Equal(2, Tool.Json("solve examples/ruin.csv").At("classes").GetArrayLength());
        Assert.Equal(
            Q("4/13"), Tool.Json("solve examples/ruin.csv --initial Two --exact").Number("distribution", 4, "probability"));
        Near(
            Q("17/26"),
            Tool.Json("solve examples/ruin.csv --initial Two=0.5,Won=0.5 --digits 30").Number("distribution", 4, "probability"),
            1e-30);
        Assert.Equal(
            Q("50/13"), Tool.Json("passage examples/ruin.csv --target Won,Lost --exact").Number("states", 2, "meanTime"));
        Assert.Equal(2, Tool.Json("classify examples/ruin.csv").Number("classes", 2, "period"));
    }

    [Theory]
    [InlineData("S=?[n=3]")]
    [InlineData("T=?[F(n=20)]")]
    public void An_exact_answer_is_named_after_the_method_that_solved_it(string property) =>
        Assert.Equal("p-adic", Tool.Json($"check examples/hysteresis.sm --const K=20 --property {property} --exact").At("results", 0, "method").GetString());

    [Fact]
    public void No_warm_up_can_bring_the_tool_down() =>
        Assert.All(
            [.. BuiltInModels.All.Select(model => model.Name), "-", "no-such-model"],
            (string name) => Assert.Null(Record.Exception(Warmup.For(["solve", name])!)));

    [Fact]
    public void Standard_input_is_read_and_exports_come_back()
    {
        Near((1 - Real.Exp(Q("-0.6"))) / 6, Tool.Json("transient - --initial a --time 0.1 --reward a=1", "from,to,rate\na,b,6").Number("accumulatedReward").ToWideDouble(), 1e-14);
        foreach (string format in new[] { "mtx", "tra", "csv" })
            Assert.Equal(Q("4/7"), Tool.Json("solve - --exact", Tool.Run($"export mm1k --lambda 0.1 --mu 0.2 --capacity 2 --exact --format {format}").Out).Number("distribution", 0, "probability"));
    }

    [Fact]
    public void A_thousand_digits_are_right() =>
        Assert.Equal(
            Real.Exp(-2).ToString(1000),
            Tool.Json("solve dm1 --rho 0.5 --m 1 --digits 1000").Number("measures", "rejectionProbability").ToString(1000));

    [Fact]
    public void Lu_names_its_provider_and_owns_up_to_its_error()
    {
        JsonElement small = Tool.Json("solve dm1 --rho 0.9 --m 10 --method lu");
        Near(
            Tool.Json("solve dm1 --rho 0.9 --m 10").Number("measures", "rejectionProbability"),
            small.Number("measures", "rejectionProbability"),
            1e-13);
        Assert.Contains("Managed", small.At("reason").GetString(), StringComparison.Ordinal);
        Assert.Contains(
            "wrong in their leading digits",
            Tool.Run("solve mm1k --lambda 1 --mu 10 --capacity 400 --method lu").Error,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("n-policy --lambda 1 --service det:0.5 --holding-cost 1 --setup-cost 50 --n 1:100 --minimize costRate", "n", "7", false)]
    [InlineData("n-policy --lambda 1 --service det:0.5 --holding-cost 1 --setup-cost 50 --n 1:4 --minimize costRate", "n", "4", true)]
    [InlineData("mmc --lambda 10 --mu 1 --servers 1:100 --target allBusyProbability<=0.2", "servers", "14", false)]
    [InlineData("dm1 --rho 0.7 --m 1:100 --target rejectionProbability<=0.004", "m", "6", false)]
    [InlineData("mm1k --lambda 0.9 --mu 1 --lead-time 0:100 --target onTimeProbability>=0.95", "lead-time", "29.9573227355", false)]
    [InlineData("mm1k --lambda 1 --mu 1.1:10 --minimize 4*meanInSystem+mu", "mu", "3", false)]
    public void Optima_match_their_closed_forms(string arguments, string parameter, string best, bool isOnEdge)
    {
        JsonElement found = Tool.Json("optimize " + arguments);
        Near(Q(best), found.Number("parameters", parameter), parameter == "mu" ? 1e-6 : 1e-9);
        Assert.Equal(isOnEdge, found.At("onEdge").GetBoolean());
    }

    [Fact]
    public void The_best_pair_of_thresholds_is_the_least_of_all()
    {
        static Rational Cost(ModelSolution<Rational> solution) =>
            solution["meanInSystem"] + (20 * solution["highSpeedFraction"]) + (30 * solution["switchUpRate"]);
        (int, int) best = (from down in Enumerable.Range(0, 12) from up in Enumerable.Range(down, 12 - down) select (down, up))
            .MinBy(pair => Cost(new Hysteresis(0.9, 0.8, 1.4, pair.down, pair.up).Solve<Rational>()));
        JsonElement found = Tool.Json("optimize hysteresis --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --switch-down 0:11 --switch-up 0:11 --minimize meanInSystem+20*highSpeedFraction+30*switchUpRate").At("parameters");
        Assert.Equal(best, (found.At("switch-down").GetInt32(), found.At("switch-up").GetInt32()));
    }

    [Fact]
    public void A_closed_pipe_ends_the_run_quietly()
    {
        using Process process =
            Tool.Start(Tool.Root, "solve", "mm1k", "--lambda", "1", "--mu", "1", "--capacity", "1e6", "--states", "all");
        Assert.StartsWith("mm1k", process.StandardOutput.ReadLine(), StringComparison.Ordinal);
        process.StandardOutput.Close();
        string error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.Equal((0, ""), (process.ExitCode, error));
    }
}
