using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Solvers;

namespace MarkovSolver.Benchmarks;

/// <summary>
/// Building and solving D/M/1;m and M/M/1/K by decades, beside Math.NET on the same chains, as far as each of its
/// solvers can go.
/// </summary>
[SuppressMessage("Performance", "CA1822", Justification = "BenchmarkDotNet needs instance methods.")]
public class ScalingBenchmarks
{
    public static IEnumerable<object[]> All => Sizes(6, 7);

    public static IEnumerable<object[]> DenseSizes => Sizes(3, 3);

    /// <summary>Written out, the rows of D/M/1;m fill half of the matrix.</summary>
    public static IEnumerable<object[]> SparseSizes => Sizes(3, 5);

    [Benchmark]
    [ArgumentsSource(nameof(All))]
    public Estimate<WideDouble> Markov(string model, int size) => Queue(model, size).Solve().ProbabilityAt(size);

    [Benchmark]
    [ArgumentsSource(nameof(DenseSizes))]
    public double Lu(string model, int size) => LuSolver.Solve(Queue(model, size).Chain().Sparse(new Work()))[size];

    /// <summary>With state 0 pinned and an incomplete LU as the preconditioner.</summary>
    [Benchmark]
    [ArgumentsSource(nameof(SparseSizes))]
    public double BiCGStab(string model, int size)
    {
        Matrix<double> system =
            Matrix<double>.Build.SparseOfIndexed(size + 1, size + 1, PinnedTranspose(Queue(model, size)));
        Vector<double> given = Vector<double>.Build.Dense(size + 1, row => row == 0 ? 1 : 0);
        var iterator = new Iterator<double>(
            new ResidualStopCriterion<double>(1e-14),
            new IterationCountStopCriterion<double>(1000),
            new FailureStopCriterion<double>());
        Vector<double> weights =
            system.SolveIterative(given, new BiCgStab(), iterator, new MILU0Preconditioner(modified: false));
        return weights[size] / weights.Sum();
    }

    /// <summary>The transposed generator, with x(0) = 1 as its first equation.</summary>
    private static List<(int Row, int Column, double Value)> PinnedTranspose(QueueModel queue)
    {
        List<(int Row, int Column, double Value)> entries = [];
        IEnumerable<Transition<WideDouble>> moves = queue.Chain().Transitions().Where(move => move.From != move.To);
        foreach (IGrouping<int, Transition<WideDouble>> exits in moves.GroupBy(move => move.From))
        {
            entries.AddRange(exits.Select(move => (move.To, move.From, move.Value.ToDouble())));
            entries.Add((exits.Key, exits.Key, -exits.Sum(move => move.Value.ToDouble())));
        }

        entries.RemoveAll(entry => entry.Row == 0 || entry.Value == 0);
        entries.Add((0, 0, 1));
        return entries;
    }

    private static QueueModel Queue(string model, int size) => model == "mm1k" ? new MM1K(0.9, 1, size) : new DM1(0.9, size);

    private static IEnumerable<object[]> Sizes(int decadesOfM, int decadesOfK) =>
        from model in (string[])["dm1", "mm1k"]
        let decades = model == "dm1" ? decadesOfM : decadesOfK
        from decade in Enumerable.Range(1, Settings.Size(decades, small: 1))
        select new object[] { model, (int)Math.Pow(10, decade) };
}
