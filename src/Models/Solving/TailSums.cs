namespace MarkovSolver.Models;

/// <summary>
/// What one stay in the far part of a queue amounts to. It spends w(j) times as long j states into that part as in its first,
/// where w is the product of the ratios of the rates up and down.
/// </summary>
/// <param name="Moments">Σ w(j) C(j, k), for k from 0.</param>
/// <param name="Deeper">Σ w(j) over j ≥ 1.</param>
/// <param name="ReturnRate">
/// The rate at which one state, standing for all those, is left if the stay is to keep its variance.
/// </param>
/// <param name="RelativeError">Bounds that of each number.</param>
internal sealed record TailSums(Rational[] Moments, Rational Deeper, Rational ReturnRate, WideDouble RelativeError)
{
    /// <param name="up">The rate up.</param>
    /// <param name="down">The rate down from the first state, which is larger.</param>
    /// <param name="growth">What each further state adds to it.</param>
    /// <param name="degree">The last moment wanted.</param>
    /// <param name="work">For cancellation.</param>
    public static TailSums Of<T>(Rational up, Rational down, Rational growth, int degree, Work work)
        where T : struct, IScalar<T>
    {
        if (growth.IsZero)
        {
            Rational idle = 1 - (up / down);
            Rational odds = up / (down - up);
            Rational[] moments = [.. Enumerable.Range(0, degree + 1).Select(order => Rational.Pow(odds, order) / idle)];
            return new(moments, odds, down * idle * idle, 0);
        }

        int bits = Elementary.BitsOf<T>(() => "an incomplete gamma function (give a capacity to get fractions)") + 32;
        int rung = PrecisionLadder.Rungs.FirstOrDefault(longer => longer >= bits, PrecisionLadder.Rungs[^1]);
        return PrecisionLadder.Run(rung, new Growing(up, down, growth, degree, work));
    }

    /// <summary>With S(j) the sum of w from j on, a stay's mean square is 2 Σ S(j)² / (w(j) down(j) down(0)).</summary>
    private sealed class Growing(Rational up, Rational down, Rational growth, int degree, Work work)
        : IScalarComputation<TailSums>
    {
        public TailSums Run<T>() where T : struct, IScalar<T>
        {
            var moments = new Estimate<T>[degree + 1];
            List<Estimate<T>> weights = Weights(moments);
            Estimate<T> deeper = default;
            Estimate<T> squares = default;
            for (int depth = weights.Count - 1; depth > 0; depth--)
            {
                work.Check();
                deeper += weights[depth];
                squares += deeper * deeper / (weights[depth] * Down(depth));
            }

            // Each S lacks less than a rounding of the first, and the mean time to come down a step falls with the depth.
            Estimate<T> returnRate = (deeper / squares).Plus((2.0 * weights.Count) + 4);
            WideDouble error = moments.Append(returnRate).Max(sum => sum.Plus(1).RelativeErrorBound);
            Rational[] exact = Array.ConvertAll(moments, moment => moment.Value.ToRational());
            return new(exact, deeper.Value.ToRational(), returnRate.Value.ToRational(), error);
        }

        private Rational Down(int depth) => down + (growth * depth);

        /// <summary>Goes on until the rest of every sum, even weighted by its depth, is below one rounding.</summary>
        private List<Estimate<T>> Weights<T>(Estimate<T>[] moments) where T : struct, IScalar<T>
        {
            List<Estimate<T>> weights = [];
            Estimate<T> weight = Rational.One;
            for (int depth = 0; ; depth++)
            {
                work.Check();
                work.CheckMemory(4.0 * depth * Scalar.Bytes<T>(), "Summing over the far states");
                weights.Add(weight);
                Estimate<T> term = weight;
                for (int order = 0; order <= Math.Min(degree, depth); order++)
                {
                    moments[order] += term;
                    term *= new Rational(depth - order, order + 1);
                }

                Rational ratio = up / Down(depth + 1);
                if (depth > degree + 1 && IsRestNegligible(weights, ratio * (depth + 1) / (depth + 1 - degree)))
                    return weights;
                weight *= ratio;
            }
        }

        /// <summary>Every sum has a term that is no smaller than w(degree + 1), and its later terms fall by this ratio.</summary>
        private bool IsRestNegligible<T>(List<Estimate<T>> weights, Rational ratio) where T : struct, IScalar<T>
        {
            if (ratio >= 1)
                return false;
            double logRest = WideDouble.Log10((weights[^1].Value / weights[degree + 1].Value).ToWideDouble())
                + (degree * Math.Log10(weights.Count))
                - (2 * WideDouble.Log10((1 - ratio).ToWideDouble()));
            return logRest + 1 < WideDouble.Log10(T.UnitRoundoff);
        }
    }
}
