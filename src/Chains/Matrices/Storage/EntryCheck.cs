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
    public static bool IsValid<T>(T value) where T : struct, IScalar<T> => value.Sign >= 0 && value.IsFinite;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require<T, TState>(T value, TState from, TState to) where T : struct, IScalar<T>
    {
        if (!IsValid(value))
            throw Refusal(value, from, to);
    }

    public static InvalidChainException Refusal<T, TState>(T value, TState from, TState to) => new(
        Invariant($"The transition from {StateSpace.Describe(from)} to {StateSpace.Describe(to)} has the value {value}. ")
        + "Rates and probabilities must be finite and not negative.");

    /// <summary>
    /// Solvers never read the diagonal, so a DTMC's row that misses 1 would go unnoticed. A near miss is scaled away.
    /// </summary>
    public static SparseMatrix<T> RequireRows<T, TState>(
        SparseMatrix<T> matrix, ChainKind kind, IReadOnlyList<TState> states,
        RawEntries<T>? raw = null, Work? work = null)
        where T : struct, IScalar<T>
    {
        return kind == ChainKind.Ctmc ? matrix : ScaleRows(matrix, OnMiss, work);

        void OnMiss(int state, T sum)
        {
            if (WideDouble.Abs(sum.ToWideDouble() - 1) > RowTolerance)
            {
                throw new InvalidChainException(
                    $"The probabilities out of state {StateSpace.Describe(states[state])} sum to {sum.ToString(12)}, not 1. "
                    + "Give every outcome, staying put included.");
            }

            raw?.KeepUnscaled(matrix, state);
        }
    }

    /// <summary>
    /// Divides each row of a freshly built matrix by its sum, in place. A row that misses 1 by more than rounding is first shown
    /// to the callback. Any other is left alone, yet it too stands for its exactly scaled form, which its error must cover.
    /// </summary>
    public static SparseMatrix<T> ScaleRows<T>(SparseMatrix<T> matrix, Action<int, T> onMiss, Work? work = null)
        where T : struct, IScalar<T>
    {
        double added = 0;
        bool isScaled = false;
        T largest = T.Zero;
        for (int state = 0; state < matrix.StateCount; state++)
        {
            work?.Check();
            Span<T> row = matrix.RowValues(state).Plain;
            T sum = matrix.ExitRate(state) + matrix.SelfLoop(state);
            double sumRoundings = matrix.EntryRoundings + Summation<T>.Roundings(row.Length) + 1;
            WideDouble miss = Scalar.Abs(sum - T.One).ToWideDouble();
            if (miss > sumRoundings * T.UnitRoundoff)
            {
                onMiss(state, sum);
                added = Math.Max(added, sumRoundings + 1);
                isScaled = true;
                matrix.SelfLoops?[state] /= sum;
                foreach (ref T value in row)
                    value /= sum;
            }
            else
            {
                added = Math.Max(added, sumRoundings + Roundoff.FromBound<T>(miss));
            }

            foreach (T value in row)
                largest = Scalar.Max(largest, value);
        }

        return new(matrix.Pattern, matrix.Values, matrix.SelfLoops, largest, matrix.EntryRoundings + added)
        {
            RatioRoundings = matrix.RatioRoundings + (isScaled ? 1 : 0),
        };
    }
}
