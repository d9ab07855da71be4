using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The certificate of docs/accuracy.md. A solver whose error is a share δ of each entry is applied to the residual of its
/// own answer. That corrects the answer, and leaves δ of the correction as the proven error.
/// </summary>
internal static class Correction
{
    /// <summary>A result with no more roundings has all that a certificate can be expected to give.</summary>
    public const double Sharp = 4;

    /// <summary>The memory for each state: a sum, the pair's entries, and a share.</summary>
    public const int BytesPerState = 64;

    private const double Unit = 1.0 / (1L << 53);

    /// <summary>An error of so many roundings is not worth another step.</summary>
    private const double Enough = 2;

    /// <summary>A step must gain this factor for another to follow.</summary>
    private const double LeastGain = 8;

    /// <summary>The proof takes squares of relative errors to be negligible, and an answer to be this close already.</summary>
    private const double LargestError = 1e-3;

    /// <summary>In roundings: far more than the few u² that adding a share loses.</summary>
    private const double ShareError = 1e-6;

    private const int Range = 1 << 16;

    /// <summary>Whether a certificate is wanted for results in this scalar.</summary>
    public static bool IsWanted<T>(Work work) => typeof(T) == typeof(WideDouble) && work.Options.Certify;

    /// <summary>Whether a solver with this count is close enough for a correction to be proved.</summary>
    public static bool CanStartFrom(double roundings) => roundings * Unit < LargestError;

    /// <summary>Corrects a solution in place, for as long as that lowers its bound.</summary>
    /// <param name="equations">What it solves. A solution of x Q = 0 is one up to a factor.</param>
    /// <param name="x">The solution, with exact zeros.</param>
    /// <param name="roundings">Its error.</param>
    /// <param name="pair">Working space.</param>
    /// <param name="solve">Replaces both vectors of the pair by their solutions, and returns the roundings of those.</param>
    /// <param name="work">For threads and cancellation.</param>
    /// <returns>
    /// The error of x against the chain with its low parts, which may itself be <see cref="Inherited"/> off; null if x is
    /// unchanged.
    /// </returns>
    public static double? Apply(
        BalanceEquations equations, WideDouble[] x, double roundings, VectorPair pair, Func<double> solve, Work work)
    {
        if (!CanStartFrom(roundings))
            return null;
        SparseMatrix<WideDouble> matrix = equations.Matrix;
        LowParts lowParts = matrix.LowParts(work);
        double inherited = Inherited(matrix, work);
        if (1 + Enough + inherited >= roundings)
            return null;

        // The solver is that much further from the chain with its low parts. The rest rounds the vectors and the correction.
        double extra = (lowParts.Shares is null ? 0 : inherited) + 12;
        double pad = 1 / (2 * (roundings + extra) * Unit);
        var residual = new Residual(equations, lowParts, work);
        double[]? shares = null;
        double? proved = null;
        for (double before = roundings - inherited; ; before = proved.Value)
        {
            residual.Split(x, shares, pad, pair);
            double solved = solve() + extra;
            if (!CanStartFrom(solved))
                return proved;

            // Each vector holds pad · ρ, so their sum over 2 · pad covers what the residual's error becomes.
            double size = LargestSize(x, pair, work);
            double error = (1.01 * size * (solved + (1 / (2 * pad * Unit)))) + ShareError;
            double after = 1 + error;
            if (!(after < before && CanStartFrom(after)))
                return proved;

            bool isLast = error <= Enough || after * LeastGain > before;
            double[]? next = isLast ? null : shares ?? LargeArray.Zeroed<double>(x.Length);
            work.ForRanges(x.Length, Range, (first, end) => Correct(x, shares, next, pair, first, end));
            shares = next;
            proved = after;
            if (isLast)
                return proved;
        }
    }

    /// <summary>What the entries' errors beyond their low parts can do to a result, by the tree theorem.</summary>
    public static double Inherited(SparseMatrix<WideDouble> matrix, Work work) =>
        2.0 * matrix.StateCount * matrix.LowParts(work).Roundings;

    /// <summary>The largest sum of the pair's entries, as a share of x. No correction is larger.</summary>
    private static double LargestSize(WideDouble[] x, VectorPair pair, Work work)
    {
        double[] largest = new double[((x.Length - 1) / Range) + 1];
        work.ForRanges(x.Length, Range, (first, end) => largest[first / Range] = LargestSize(x, pair, first, end));
        double size = 0;
        foreach (double inRange in largest)
            size = Math.Max(size, inRange);
        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LargestSize(WideDouble[] x, VectorPair pair, int first, int end)
    {
        double largest = 0;
        for (int state = first; state < end; state++)
        {
            int place = pair.PlaceOf(state);
            if (!x[state].IsZero)
                largest = double.MaxNative(largest, Ratio(pair.Gains[place], x[state]) + Ratio(pair.Losses[place], x[state]));
        }

        return largest;
    }

    /// <summary>Adds the correction, and keeps what rounding takes from each entry as its next share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correct(WideDouble[] x, double[]? shares, double[]? next, VectorPair pair, int first, int end)
    {
        for (int state = first; state < end; state++)
        {
            WideDouble old = x[state];
            if (old.IsZero)
                continue;
            int place = pair.PlaceOf(state);
            double change = Ratio(pair.Gains[place], old) - Ratio(pair.Losses[place], old);
            double step = old.Mantissa * (shares is null ? change : change + shares[state]);
            double sum = old.Mantissa + step;
            next?[state] = (old.Mantissa - sum + step) / sum;
            x[state] = WideDouble.Create(sum, old.Scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Ratio(WideDouble part, WideDouble whole)
    {
        double ratio = part.Mantissa / whole.Mantissa;
        return part.Scale == whole.Scale ? ratio : Scaling.Shift(ratio, part.Scale - whole.Scale);
    }
}
