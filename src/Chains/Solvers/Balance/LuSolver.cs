using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Providers.LinearAlgebra;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// The balance equations, with the last replaced by Σπ = 1, through Math.NET's dense LU. LU has no useful bound of its own,
/// so its distance from state reduction is measured, and that plus the bound of state reduction is reported.
/// </summary>
internal static class LuSolver
{
    public const int MaxStates = 5000;

    private const string Cure = "Let the method be chosen automatically.";

    public static Solution<T> Solve<T>(TransitionMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (matrix is not TransitionMatrix<WideDouble> wide)
            throw new InvalidChainException($"The lu method works in doubles only. {Cure}");
        if (matrix.StateCount > MaxStates)
        {
            throw new LimitExceededException(Invariant(
                $"The lu method is dense and takes at most {MaxStates:N0} states, but this chain has {matrix.StateCount:N0}. ")
                + Cure);
        }

        work.CheckMemory(16.0 * matrix.StateCount * matrix.StateCount, "Dense LU");
        Solution<WideDouble> reference = StationarySolver.Solve(wide, work.With(SolverMethod.Auto));
        work.Report("LU in Math.NET");

        // Math.NET cannot be interrupted, so it runs aside and is abandoned on cancellation.
        SparseMatrix<WideDouble> sparse = wide.ToSparse(work);
        double[] values = Task.Run(() => Solve(sparse)).WaitAsync(work.Cancellation).GetAwaiter().GetResult();
        if (!values.All(double.IsFinite))
            throw new AccuracyException($"LU broke down: in doubles this system is singular. {Cure}");
        return (Solution<T>)(object)Measure([.. values.Select(value => (WideDouble)value)], reference);
    }

    /// <summary>The plain LU solution, with no check.</summary>
    public static double[] Solve(SparseMatrix<WideDouble> matrix)
    {
        int count = matrix.StateCount;
        Matrix<double> system = Matrix<double>.Build.Dense(count, count);
        for (int from = 0; from < count; from++)
        {
            for (int entry = matrix.Pattern.RowStart[from]; entry < matrix.Pattern.RowStart[from + 1]; entry++)
                system[matrix.Pattern.Columns[entry], from] = (matrix.Values[entry] / matrix.Largest).ToDouble();
            system[from, from] = matrix.Largest.IsZero ? 0 : -(matrix.ExitRate(from) / matrix.Largest).ToDouble();
            system[count - 1, from] = 1;
        }

        return system.LU().Solve(Vector<double>.Build.Dense(count, row => row == count - 1 ? 1 : 0)).ToArray();
    }

    private static Solution<WideDouble> Measure(WideDouble[] values, Solution<WideDouble> reference)
    {
        WideDouble distance = 0;
        WideDouble worst = 0;
        for (int state = 0; state < values.Length; state++)
        {
            WideDouble truth = reference.Values[state];
            WideDouble error = WideDouble.Abs(values[state] - truth);
            distance += error;
            if (!error.IsZero)
                worst = WideDouble.Max(worst, truth.IsZero ? 1 : error / truth);
        }

        string reason = $"LU was asked for. It ran on Math.NET's provider \"{LinearAlgebraControl.Provider}\", "
            + $"and its error was measured against the {reference.Provenance.Method.Name()} method.";
        double inherited = reference.Provenance.Roundings + values.Length + 2;
        double roundings = Roundoff.FromBound<WideDouble>(worst) + inherited;
        WideDouble absolute = distance + ((1 + distance) * Roundoff.ToBound<WideDouble>(inherited));
        return new(values, new(SolverMethod.Lu, reason, roundings, absolute));
    }
}
