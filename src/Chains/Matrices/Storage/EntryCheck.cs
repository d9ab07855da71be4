using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>What the builders demand of the entries they are given.</summary>
internal static class EntryCheck
{
    /// <summary>A caller's 0.9 stands for 9/10, so each entry is taken to be one rounding off.</summary>
    public const double CallerRoundings = 1;

    /// <summary>Covers an initial distribution's own rounding and its scaling to sum to 1.</summary>
    public const double InitialRoundings = 40;

    /// <summary>How far a row may be from its due sum, relative to its size.</summary>
    public const double RowTolerance = 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require<T, TState>(T value, TState from, TState to) where T : struct, IScalar<T>
    {
        if (value.Sign < 0 || !value.IsFinite)
            throw Refusal(value, from, to);
    }

    /// <summary>Solvers never read the diagonal, so a DTMC's row that misses 1 would go unnoticed without this. A near miss is scaled away.</summary>
    public static SparseMatrix<T> RequireRows<T, TState>(SparseMatrix<T> matrix, ChainKind kind, IReadOnlyList<TState> states) where T : struct, IScalar<T> =>
        kind == ChainKind.Ctmc ? matrix : ScaleRows(matrix, (state, sum) =>
        {
            if (WideDouble.Abs(sum.ToWideDouble() - 1) > RowTolerance)
                throw new InvalidChainException(Invariant($"The probabilities out of state {states[state]} sum to {sum.ToString(12)}, not 1. Give every outcome, staying put included."));
        });

    /// <summary>Divides each row of a freshly built matrix by its sum, in place. A row that misses 1 by more than rounding is first shown to the callback.</summary>
    public static SparseMatrix<T> ScaleRows<T>(SparseMatrix<T> matrix, Action<int, T> onMiss) where T : struct, IScalar<T>
    {
        (double added, T largest) = (0, T.Zero);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            Span<T> row = matrix.Values.AsSpan(matrix.Pattern.RowStart[state]..matrix.Pattern.RowStart[state + 1]);
            T sum = matrix.ExitRate(state) + matrix.SelfLoop(state);
            double noise = matrix.EntryRoundings + Summation<T>.Roundings(row.Length) + 1;
            bool misses = Scalar.Abs(sum - T.One).ToWideDouble() > noise * T.UnitRoundoff;
            if (misses)
            {
                onMiss(state, sum);
                added = Math.Max(added, noise + 1);
                matrix.SelfLoops?[state] /= sum;
            }

            foreach (ref T value in row)
                largest = Scalar.Max(largest, misses ? value /= sum : value);
        }

        return new(matrix.Pattern, matrix.Values, matrix.SelfLoops, largest, matrix.EntryRoundings + added);
    }

    private static InvalidChainException Refusal<T, TState>(T value, TState from, TState to) =>
        new(Invariant($"The transition from {from} to {to} has the value {value}. Rates and probabilities must be finite and not negative."));
}
