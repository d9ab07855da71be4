using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The least solution of a <see cref="QuadraticEquation{T}"/>, with a proved bound on every entry.</summary>
/// <param name="Rows">Its rows that are not zero.</param>
/// <param name="Entries">Those rows.</param>
/// <param name="Roundings">The error of each entry.</param>
internal sealed record LeastSolution<T>(int[] Rows, DenseMatrix<T> Entries, double Roundings) where T : struct, IScalar<T>
{
    /// <summary>R: the time at the next level for each unit of time at this one, before the chain comes back.</summary>
    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public static LeastSolution<T> Rate(LevelBlocks chain, Work work) =>
        Rough.Run<T, LeastSolution<T>>(new Attempt(chain, isTransposed: false, work));

    /// <summary>The transpose of G, the phase on first reaching the level below.</summary>
    /// <inheritdoc cref="Rate" path="/exception"/>
    public static LeastSolution<T> TransposedPassage(LevelBlocks chain, Work work) =>
        Rough.Run<T, LeastSolution<T>>(new Attempt(chain, isTransposed: true, work));

    public Estimate<T> At(int row, int column) =>
        Array.BinarySearch(Rows, row) is >= 0 and int place ? new(Entries[place, column], Roundings) : default;

    /// <summary>
    /// The proof. F is monotone, and convex along non-negative directions. Let |F(X) − X| ≤ rX, and let U ≥ X have
    /// U − F(U) &gt; 2rX. Then F maps the matrices between 2X − U and U to themselves, and the least solution is among them.
    /// </summary>
    /// <returns>The relative error of X.</returns>
    /// <exception cref="AccuracyException">U is not such a matrix.</exception>
    internal static WideDouble Enclose(
        QuadraticEquation<T> equation, DenseMatrix<T> x, WideDouble residualShare, DenseMatrix<T> upper, Work work)
    {
        (DenseMatrix<T> image, double roundings) = equation.Apply(upper, work);
        WideDouble noise = Roundoff.ToBound<T>(roundings + 2);
        WideDouble margin = 1.01 * ((2 * residualShare) + noise);
        var widths = new WideDouble[x.Rows];
        x.ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
        {
            for (int column = 0; column < x.Columns; column++)
            {
                T top = upper[row, column];
                if (top.IsZero && image[row, column].IsZero && x[row, column].IsZero)
                    continue;
                T width = top - x[row, column];
                if (width.Sign < 0 || !((top - image[row, column]).ToWideDouble() > margin * top.ToWideDouble()))
                    throw Rough.Failure();
                widths[row] = WideDouble.Max(widths[row], Rough.Share(width, x[row, column]));
            }
        });
        WideDouble error = widths.DefaultIfEmpty().Max();
        return error < 0.5 ? 1.01 * error : throw Rough.Failure();
    }

    /// <summary>Approximates in a rough scalar, and refines by Newton's method with residuals in the fine one.</summary>
    private sealed class Attempt(LevelBlocks chain, bool isTransposed, Work work) : IScalarComputation<LeastSolution<T>>
    {
        /// <summary>A step that gains less than this factor has stalled.</summary>
        private const double LeastGain = 16;

        private readonly SparseBlock<T> up = SparseBlock<T>.Of(chain.PhaseCount, chain.Up);
        private readonly SparseBlock<T> local = SparseBlock<T>.Of(chain.PhaseCount, chain.Local);
        private readonly SparseBlock<T> down = SparseBlock<T>.Of(chain.PhaseCount, chain.Down);

        public LeastSolution<T> Run<TRough>() where TRough : struct, IScalar<TRough>
        {
            EstimateVector<T> leaving = up.RowSums(work) + local.RowSums(work) + down.RowSums(work);
            QuadraticEquation<T> equation = isTransposed
                ? new(down.Transposed(), local.Transposed(), up.Transposed(), leaving)
                : new(up, local, down, leaving);
            if (equation.Rows.Length == 0)
                return new([], new(0, chain.PhaseCount), 0);

            DenseMatrix<TRough> times = CyclicReduction.TimesBeforeFalling<T, TRough>(up, local, down, work);
            times = isTransposed ? times.Transposed() : times;
            (SparseBlock<T> constant, _, SparseBlock<T> quadratic, _) = equation;
            DenseMatrix<TRough> first =
                constant.ToDense<TRough>(constant.Rows, constant.Columns).Multiply(times.Part(constant.Columns, null), work);
            DenseMatrix<TRough> falls =
                times.Part(null, quadratic.Rows).Multiply(quadratic.ToDense<TRough>(quadratic.Rows, quadratic.Columns), work);
            TRough[] diagonal = Array.ConvertAll(leaving.Values, Rough.Convert<T, TRough>);
            return Refine(equation, first, new(first, times, falls, constant.Rows, quadratic.Columns, diagonal));
        }

        private LeastSolution<T> Refine<TRough>(QuadraticEquation<T> equation, DenseMatrix<TRough> first, NewtonStep<TRough> step)
            where TRough : struct, IScalar<TRough>
        {
            DenseMatrix<T> x = first.Map(work, Rough.Convert<TRough, T>);
            DenseMatrix<TRough>? direction = null;
            WideDouble before = 1;
            while (true)
            {
                (DenseMatrix<T> residual, double roundings) = equation.Apply(x, work);
                WideDouble share = Subtract(residual, x);
                WideDouble noise = Roundoff.ToBound<T>(roundings + 2);
                if (!(share < before))
                    throw Rough.Failure();

                // An approximation in the fine scalar itself cannot be improved, and has no kernel for signed products.
                if (share <= 2 * noise || typeof(TRough) == typeof(T))
                {
                    direction ??= step.Solve([first], work)[0];
                    WideDouble proved = 1.01 * (share + noise + (share * noise));
                    DenseMatrix<T> upper = Moved(x, direction, 6 * proved, residual);
                    return new(equation.Rows, x, Roundoff.FromBound<T>(Enclose(equation, x, proved, upper, work)));
                }

                before = share / LeastGain;
                T scale = Rough.Convert<WideDouble, T>(1 / share);
                DenseMatrix<TRough> side = residual.Map(work, entry => Rough.Convert<T, TRough>(entry * scale));
                DenseMatrix<TRough>[] solved = step.Solve(direction is null ? [first, side] : [side], work);
                direction ??= solved[0];
                Moved(x, solved[^1], share, x);
            }
        }

        /// <summary>Takes X from its image, and returns the largest share of an entry that is left.</summary>
        private WideDouble Subtract(DenseMatrix<T> image, DenseMatrix<T> x)
        {
            var shares = new WideDouble[x.Rows];
            x.ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
            {
                for (int column = 0; column < x.Columns; column++)
                {
                    image[row, column] -= x[row, column];
                    shares[row] = WideDouble.Max(shares[row], Rough.Share(image[row, column], x[row, column]));
                }
            });
            return shares.Max();
        }

        /// <summary>Writes X plus a multiple of a direction over the target.</summary>
        private DenseMatrix<T> Moved<TRough>(
            DenseMatrix<T> x, DenseMatrix<TRough> direction, WideDouble multiple, DenseMatrix<T> target)
            where TRough : struct, IScalar<TRough>
        {
            T factor = Rough.Convert<WideDouble, T>(multiple);
            x.ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
            {
                for (int column = 0; column < x.Columns; column++)
                {
                    T moved = x[row, column] + (factor * Rough.Convert<TRough, T>(direction[row, column]));
                    target[row, column] = moved.Sign >= 0 ? moved : throw Rough.Failure();
                }
            });
            return target;
        }
    }
}
