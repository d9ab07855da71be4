namespace MarkovSolver.Chains;

/// <summary>
/// b + Pb + P²b + … for a non-negative P, with a proof. An approximate inverse refines x until b + Px = x(1 ± r). If some
/// h ≥ 0 has h − Ph ≥ x/2, the series converges, and its sum is within 2rh of x. Safe for several threads.
/// </summary>
internal sealed class GeometricSum<T>(SparseBlock<T> matrix) where T : struct, IScalar<T>
{
    private readonly Dictionary<Type, object> inverses = [];

    /// <summary>(I − P)⁻¹ b.</summary>
    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public EstimateVector<T> OfColumn(EstimateVector<T> column, Work work) =>
        Rough.Run<T, EstimateVector<T>>(new Attempt(this, column, isRow: false, work));

    /// <summary>b (I − P)⁻¹.</summary>
    /// <inheritdoc cref="OfColumn" path="/exception"/>
    public EstimateVector<T> OfRow(EstimateVector<T> row, Work work) =>
        Rough.Run<T, EstimateVector<T>>(new Attempt(this, row, isRow: true, work));

    private EstimateVector<T> Apply(T[] vector, bool isRow, Work work) =>
        isRow ? matrix.FromLeft(new EstimateVector<T>(vector, 0), work) : matrix.FromRight(new(vector, 0), work);

    private DenseMatrix<TRough> Inverse<TRough>(Work work) where TRough : struct, IScalar<TRough>
    {
        lock (inverses)
        {
            if (!inverses.TryGetValue(typeof(TRough), out object? inverse))
                inverses[typeof(TRough)] = inverse = BlockInverse.PowerSum(matrix.ToDense<TRough>(), work);
            return (DenseMatrix<TRough>)inverse;
        }
    }

    private sealed class Attempt(GeometricSum<T> sum, EstimateVector<T> source, bool isRow, Work work)
        : IScalarComputation<EstimateVector<T>>
    {
        /// <summary>A step that gains less than this factor has stalled.</summary>
        private const double LeastGain = 16;

        public EstimateVector<T> Run<TRough>() where TRough : struct, IScalar<TRough>
        {
            if (Array.TrueForAll(source.Values, value => value.IsZero))
                return source;
            DenseMatrix<TRough> inverse = sum.Inverse<TRough>(work);
            T[] x = Solve(inverse, source.Values);
            WideDouble before = 1;
            while (true)
            {
                EstimateVector<T> image = sum.Apply(x, isRow, work) + (source with { Roundings = 0 });
                T[] residual = [.. image.Values.Select((value, index) => value - x[index])];
                WideDouble share = residual.Select((value, index) => Rough.Share(value, x[index])).Max();
                WideDouble noise = Roundoff.ToBound<T>(image.Roundings + 2);
                if (!(share < before) || Array.Exists(x, value => value.Sign < 0))
                    throw Rough.Failure();
                if (share <= 2 * noise)
                    return Prove(x, Solve(inverse, x), 1.01 * (share + noise) / (1 - WideDouble.Min(noise, 0.5)));
                before = share / LeastGain;
                x = [.. Solve(inverse, residual).Select((step, index) => x[index] + step)];
            }
        }

        /// <summary>The vector is scaled for the way through the rough scalar, whose range may be small.</summary>
        private T[] Solve<TRough>(DenseMatrix<TRough> inverse, T[] vector) where TRough : struct, IScalar<TRough>
        {
            T scale = vector.Max(Scalar.Abs);
            TRough[] rough = Array.ConvertAll(vector, value => Rough.Convert<T, TRough>(value / scale));
            TRough[] solved = isRow ? inverse.FromLeft(rough, work) : inverse.FromRight(rough);
            return Array.ConvertAll(solved, value => Rough.Convert<TRough, T>(value) * scale);
        }

        private EstimateVector<T> Prove(T[] x, T[] h, WideDouble residualShare)
        {
            EstimateVector<T> image = sum.Apply(h, isRow, work);
            WideDouble reach = 0;
            for (int index = 0; index < x.Length; index++)
            {
                if (x[index].IsZero && h[index].IsZero && image.Values[index].IsZero)
                    continue;
                Bounded<T> drop = new Bounded<T>(h[index], 0) - image[index];
                if (h[index].Sign <= 0 || (drop + drop).Compare(new(x[index], 0)) is not > 0)
                    throw Rough.Failure();
                reach = WideDouble.Max(reach, Rough.Share(h[index], x[index]));
            }

            WideDouble error = Bounds.Times(reach, 2 * residualShare);
            return error < 0.5 ? new(x, source.Roundings + Roundoff.FromBound<T>(error)) : throw Rough.Failure();
        }
    }
}
