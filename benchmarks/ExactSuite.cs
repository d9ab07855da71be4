using System.Diagnostics;

namespace MarkovSolver.Benchmarks;

/// <summary>Fractions by p-adic lifting, beside elimination on the fractions themselves in the same sparse order.</summary>
internal static class ExactSuite
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static void Run()
    {
        int customers = Settings.Size(62, small: 8);
        var network = new CyclicNetwork(customers, CyclicNetwork.Plane);
        Rational[] weights = network.Weights<Rational>();
        Rational total = Summation<Rational>.Of(weights);
        string[] cyclic =
            Row($"Cyclic network, N = {customers}", network.Chain<Rational>(), [.. weights.Select(weight => weight / total)]);
        IEnumerable<string[]> tandems = Settings.Size<int[]>([19, 44], small: [6])
            .Select(room => Row($"Tandem with blocking, {room} places each", Tandem(room), truth: null));
        string[] columns = ["Chain", "States", "Longest denominator", "Lifting", "Elimination on fractions", "Speed-up"];
        Manual.Table("exact", 1, columns, tandems.Prepend(cyclic));
    }

    /// <summary>Two queues, where the first server stops while the second queue is full. It has no product form.</summary>
    private static MarkovChain<(int First, int Second), Rational> Tandem(int room) =>
        Ctmc.Explore<(int First, int Second), Rational>((0, 0), (jobs, to) =>
        {
            to.Add((jobs.First + 1, jobs.Second), jobs.First < room ? 1 : 0);
            to.Add((jobs.First - 1, jobs.Second + 1), jobs.First > 0 && jobs.Second < room ? 1.25 : 0);
            to.Add((jobs.First, jobs.Second - 1), jobs.Second > 0 ? 1.5 : 0);
        });

    /// <summary>The two answers must be equal, and equal to the product form where there is one.</summary>
    private static string[] Row<TState>(string name, MarkovChain<TState, Rational> chain, Rational[]? truth)
        where TState : notnull
    {
        Solved lifted = Command.Best(() => Solve(chain, SolverMethod.Auto), run => run.Seconds);
        Solved plain = Command.Best(() => Solve(chain, SolverMethod.Sparse), run => run.Seconds);
        IReadOnlyList<Rational> values = lifted.Values ?? throw new InvalidOperationException($"{name}: lifting gave no answer.");
        if (!values.SequenceEqual(plain.Values ?? values) || !values.SequenceEqual(truth ?? values))
            throw new InvalidOperationException($"{name}: the exact answers differ.");

        int digits = $"{values.Max(value => value.Denominator)}".Length;
        string over = plain.Values is null ? "over " : "";
        return
        [
            name,
            $"{chain.StateCount:N0}",
            $"{digits:N0} digits",
            Manual.Time(lifted.Seconds),
            over + Manual.Time(plain.Seconds),
            $"{over}{plain.Seconds / lifted.Seconds:0}×",
        ];
    }

    private static Solved Solve<TState>(MarkovChain<TState, Rational> chain, SolverMethod method) where TState : notnull
    {
        using var patience = new CancellationTokenSource(Patience);
        long started = Stopwatch.GetTimestamp();
        try
        {
            IReadOnlyList<Rational> values = chain.Stationary(new() { Method = method }, patience.Token).Probabilities;
            return new(Stopwatch.GetElapsedTime(started).TotalSeconds, values);
        }
        catch (OperationCanceledException)
        {
            return new(Patience.TotalSeconds, null);
        }
    }

    /// <summary>There are no values if the time ran out.</summary>
    private sealed record Solved(double Seconds, IReadOnlyList<Rational>? Values);
}
