namespace MarkovSolver.Tests;

/// <summary>Models large enough for remembered moves, several threads, packets and a basis in floats.</summary>
public class LargeModelTests
{
    private const int Room = 7;

    /// <summary>Six queues in a row, of 262,144 states. A job that finds the next one full is lost.</summary>
    private static readonly string Line = "ctmc\n" + string.Concat(Enumerable.Range(0, 6).Select(k => $$"""
        module m{{k}}
          q{{k}} : [0..{{Room}}];
          [t{{k}}] true -> {{(k == 0 ? "0.7" : "1")}} : (q{{k}}'=min(q{{k}}+1, {{Room}}));
          [t{{k + 1}}] q{{k}}>0 -> 1.{{k}} : (q{{k}}'=q{{k}}-1);
        endmodule

        """));

    private static LabeledChain<WideDouble> Build(string text, int threads) =>
        PrismModel.Parse(text).Build(new() { Solver = new() { Threads = threads } });

    /// <summary>Independent birth–death processes; the last has a rate of its own in each state.</summary>
    private static string Independent(int modules, int size, string wide = "") =>
        $"ctmc\n{wide}" + string.Concat(Enumerable.Range(0, modules).Select(k => $$"""
        module m{{k}}
          x{{k}} : [-1..{{size - 2}}];
          [] x{{k}}<{{size - 2}} -> 0.{{k + 1}} : (x{{k}}'=x{{k}}+1);
          [] x{{k}}>=0 -> {{(k == modules - 1 ? $"(x{k}+1)/3" : "0.7")}} : (x{{k}}'=x{{k}}-1);
        endmodule

        """));

    [Theory]
    [InlineData("")]
    [InlineData("global a : [0..2000000000]; global b : [0..100000000];\n")]
    public void Iteration_gives_the_product_form_within_its_bound(string wide)
    {
        const int Modules = 5, Size = 11;
        var chain = Build(Independent(Modules, Size, wide), 2).Chain;
        var steady = chain.Stationary();
        Assert.Equal(SolverMethod.Iterative, steady.Method);
        Assert.InRange(steady.RelativeErrorBound.ToDouble(), 0, 1e-10);
        double[][] marginals = [.. Enumerable.Range(0, Modules).Select(k =>
        {
            Rational[] weights = [1, .. new Rational[Size - 1]];
            for (int n = 1; n < Size; n++)
                weights[n] = weights[n - 1] * new Rational(k + 1, 10) / (k == Modules - 1 ? new Rational(n, 3) : new Rational(7, 10));
            Rational total = weights.Aggregate((a, b) => a + b);
            return Array.ConvertAll(weights, weight => (weight / total).ToDouble());
        })];
        double worst = Enumerable.Range(0, chain.StateCount).Max(state =>
        {
            double truth = 1;
            for (int k = Modules - 1, rest = state; k >= 0; k--, rest /= Size)
                truth *= marginals[k][rest % Size];
            return Math.Abs((steady.Probabilities[state].ToDouble() / truth) - 1);
        });
        Assert.InRange(worst, 0, steady.RelativeErrorBound.ToDouble());
    }

    [Fact]
    public void Neither_the_matrix_nor_the_answer_depends_on_the_threads()
    {
        var (alone, together) = (Build(Line, 1).Chain, Build(Line, 3).Chain);
        Assert.True(alone.Transitions().SequenceEqual(together.Transitions()));
        var steady = together.Stationary(new() { Threads = 3 });
        Assert.True(alone.Stationary(new() { Threads = 1 }).Probabilities.SequenceEqual(steady.Probabilities));

        // The first queue is M/M/1/K.
        Near(Q("0.3") / (1 - Rational.Pow(Q("0.7"), Room + 1)), steady.Probability(state => state[1] == '0'), steady.RelativeErrorBound);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Sweeps_in_packets_on_several_threads_are_those_of_a_plain_loop(bool fromLeft)
    {
        SparseMatrix<WideDouble> rates = Build(Line, 2).Chain.Sparse(new Work());
        int n = rates.StateCount;
        var matrix = new SweepMatrix(rates, n, fromLeft, new Work(new() { Threads = 2 }));
        Assert.InRange(matrix.Blocks.SegmentCount, 8, 128);
        double[] b = [.. Enumerable.Range(0, n).Select(state => 1.0 + (state % 13))];
        double[] x = [.. Enumerable.Range(0, n).Select(state => 1.0 + (state % 29))];
        double[] expected = [.. x];
        const int Held = 70_001;
        foreach (int state in Enumerable.Range(0, n).Concat(Enumerable.Range(0, n).Reverse()).Where(state => state != Held))
            expected[state] += matrix.Residual(expected, b[state], state).Residual / matrix.Exit[state];
        matrix.Sweep(x, b, SweepOrder.Symmetric, Held);
        Assert.InRange(x.Zip(expected, (found, truth) => Math.Abs((found / truth) - 1)).Max(), 0, 1e-12);
    }

    [Fact]
    public void The_first_fault_is_reported_on_any_number_of_threads()
    {
        string faulty = Line + "module f z : [0..1]; [] q0+q1+q2+q3+q4+q5>=20 & q5>4 -> 1 : (z'=z+2); endmodule";
        string Fault(int threads) => Assert.Throws<ChainFormatException>(() => Build(faulty, threads)).Message;
        Assert.Contains("sets z to 2", Fault(1));
        Assert.Equal(Fault(1), Fault(3));
    }

    /// <summary>The codes of the rates outgrow one byte and then two, and moves to one state are merged.</summary>
    [Fact]
    public void Every_rate_is_right_however_many_there_are()
    {
        const string Grid = """
            ctmc module m x : [0..299]; y : [0..299];
              [] x<299 -> 300*x+y+1 : (x'=x+1);
              [] y<299 -> 0.25 : (y'=y+1) + 0.5 : (y'=y+1);
            endmodule
            """;
        var chain = Build(Grid, 2).Chain;
        Assert.Equal((2 * 299 * 300) + 1, chain.Transitions().Count());
        Assert.DoesNotContain(chain.Transitions(), move => move.Value != (move.To - move.From) switch { 300 => move.From + 1, 1 => 0.75, _ => 1 });
    }

    [Fact]
    public void A_rule_on_several_threads_gives_the_same_chain()
    {
        MarkovChain<int[], WideDouble> Explore(bool isParallel, HashSet<int> threads) => Ctmc.Explore(new int[3], (state, to) =>
        {
            lock (threads)
                threads.Add(Environment.CurrentManagedThreadId);
            for (int k = 0; k < 3; k++)
            {
                state[k] = (state[k] + 1) % 30;
                to.Add(state, k + state[0] + 1);
                state[k] = (state[k] + 29) % 30;
            }
        }, new SolverOptions { Threads = 3, ParallelRule = isParallel });
        HashSet<int> unasked = [];
        var (alone, together) = (Explore(false, unasked), Explore(true, []));
        Assert.Single(unasked);
        Assert.True(alone.Transitions().SequenceEqual(together.Transitions()));
        Assert.Equal(alone.States[12_345], together.States[12_345]);

        var fault = Assert.Throws<InvalidOperationException>(() => Ctmc.Explore(1, (state, to) =>
        {
            to.Add(state >= 700 ? throw new InvalidOperationException($"{state}") : 2 * state, 1);
            to.Add((2 * state) + 1, 1);
        }, new SolverOptions { Threads = 3, ParallelRule = true }));
        Assert.Equal("700", fault.Message);
    }
}
