using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The residual of balance equations in twice the working precision, with a bound on its own error. Each state's sum is
/// kept in the unit of its outflow, so the vector may be as wide as it likes.
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="lowParts">Those of their matrix.</param>
/// <param name="work">For threads and cancellation.</param>
internal sealed class Residual(BalanceEquations equations, LowParts lowParts, Work work)
{
    private const double Unit = 1.0 / (1L << 53);

    /// <summary>Fewer entries are not worth a thread.</summary>
    private const int EntriesPerTask = 1 << 16;

    private readonly SparseMatrix<WideDouble> matrix = equations.Matrix;
    private readonly Sum[] sums = LargeArray.Uninitialized<Sum>(equations.Matrix.StateCount);

    /// <summary>
    /// Writes r⁺ + pad · ρ and r⁻ + pad · ρ, where r is the residual of x · (1 + shares), and ρ bounds its error.
    /// Both are zero where x is, and where it is known.
    /// </summary>
    /// <param name="x">Within a few per cent of the solution.</param>
    /// <param name="shares">Each at most a rounding; null if all are zero.</param>
    /// <param name="pad">The weight of ρ.</param>
    /// <param name="into">The two vectors.</param>
    public void Split(WideDouble[] x, double[]? shares, double pad, VectorPair into)
    {
        int tasks = Math.Clamp(matrix.Pattern.EntryCount / EntriesPerTask, 1, work.Threads);
        work.For(tasks, task =>
        {
            // However the states are shared out, each sum gets its terms in the same order.
            int first = (int)((long)matrix.StateCount * task / tasks);
            int end = (int)((long)matrix.StateCount * (task + 1) / tasks);
            StartSums(x, shares, first, end);
            if (equations.FromLeft)
                AddInflows(x, shares, first, end);
            else
                AddProspects(x, shares, first, end);
            Finish(x, pad, into, first, end);
        });
    }

    /// <summary>Each sum starts as the given entry, less x times the exit rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartSums(WideDouble[] x, double[]? shares, int first, int end)
    {
        // A term errs by less than (4σ + 10) u² if its rate's share is below σ u, and the terms add up to twice the outflow.
        double termDoubt = 2 * ((4 * (matrix.EntryRoundings + lowParts.Roundings)) + 10) * Unit / Sum.DoubtWeight;
        WideDouble[]? given = equations.Given;
        for (int state = first; state < end; state++)
        {
            work.Check();
            Sum exit = ExitRate(state);
            WideDouble own = x[state];
            double high = own.Mantissa * exit.High;
            double low = Math.FusedMultiplyAdd(own.Mantissa, exit.High, -high) + (own.Mantissa * exit.Low);
            double carried = low;
            if (shares is not null)
                low += (high + carried) * shares[state];
            var sum = new Sum
            {
                High = -high,
                Low = -low,
                Doubt = (own.Mantissa * exit.Doubt) + Math.Abs(carried) + Math.Abs(low) + (high * termDoubt),
                Scale = own.Scale + exit.Scale,
            };
            if (given is not null && !given[state].IsZero)
                sum.Add(given[state].Mantissa, 0, given[state].Scale);
            sums[state] = sum;
        }
    }

    /// <summary>A state that is never left counts as having the rate 1: its entry is what flows into it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sum ExitRate(int state)
    {
        int start = matrix.Pattern.RowStart[state];
        EntryValues<WideDouble> rates = matrix.RowValues(state);
        if (rates.IsEmpty || equations.IsEnd?[state] == true)
            return new() { High = 1 };

        int scale = rates[0].Scale;
        double high = 0;
        double low = 0;
        double doubt = 0;

        // Most rows have one scale, and their sums can then stay in registers.
        int k = 0;
        for (; k < rates.Length && rates[k].Scale == scale; k++)
        {
            double rate = rates[k].Mantissa;
            double sum = high + rate;
            low += Sum.Lost(high, rate, sum) + (rate * lowParts[start + k]);
            high = sum;
            doubt += Math.Abs(low);
        }

        var exit = new Sum { High = high, Low = low, Doubt = doubt, Scale = scale };
        for (; k < rates.Length; k++)
        {
            double rate = rates[k].Mantissa;
            if (rates[k].Scale > exit.Scale)
                exit.Rescale(rates[k].Scale);
            exit.Add(rate, rate * lowParts[start + k], rates[k].Scale);
        }

        return exit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddInflows(WideDouble[] x, double[]? shares, int first, int end)
    {
        int[] rowStart = matrix.Pattern.RowStart;
        int[] columns = matrix.Pattern.Columns;
        EntryValues<WideDouble> rates = matrix.Values;
        bool[]? isEnd = equations.IsEnd;
        Sum[] targets = sums;
        for (int state = 0; state < x.Length; state++)
        {
            int entry = rowStart[state];
            int last = rowStart[state + 1] - 1;
            if (last < entry || columns[last] < first || columns[entry] >= end || isEnd?[state] == true)
                continue;
            work.Check();
            WideDouble own = x[state];
            if (own.IsZero)
                continue;
            double share = shares is null ? 0 : shares[state];
            while (columns[entry] < first)
                entry++;
            for (; entry <= last && columns[entry] < end; entry++)
                targets[columns[entry]].AddProduct(own, rates[entry], share + lowParts[entry]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProspects(WideDouble[] h, double[]? shares, int first, int end)
    {
        int[] rowStart = matrix.Pattern.RowStart;
        int[] columns = matrix.Pattern.Columns;
        EntryValues<WideDouble> rates = matrix.Values;
        for (int state = first; state < end; state++)
        {
            work.Check();
            Sum sum = sums[state];
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
            {
                int next = columns[entry];
                double share = shares is null ? 0 : shares[next];
                if (!h[next].IsZero)
                    sum.AddProduct(h[next], rates[entry], share + lowParts[entry]);
            }

            sums[state] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(WideDouble[] x, double pad, VectorPair into, int first, int end)
    {
        bool[]? isKnown = equations.FromLeft ? null : equations.IsEnd;
        double weight = 1.01 * Sum.DoubtWeight * Unit * pad;
        for (int state = first; state < end; state++)
        {
            work.Tick<WideDouble>(state);
            int place = into.PlaceOf(state);
            if (x[state].IsZero || isKnown?[state] == true)
            {
                into.Gains[place] = default;
                into.Losses[place] = default;
                continue;
            }

            ref Sum sum = ref sums[state];
            double residual = sum.High + sum.Low;
            double padding = sum.Doubt * weight;
            into.Gains[place] = WideDouble.Create(double.MaxNative(residual, 0) + padding, sum.Scale);
            into.Losses[place] = WideDouble.Create(double.MaxNative(-residual, 0) + padding, sum.Scale);
        }
    }

    /// <summary>
    /// (High + Low) · 2^(512 Scale). Only the additions to Low round, and Doubt gathers the sizes of their results.
    /// </summary>
    private struct Sum
    {
        /// <summary>The error of a sum is at most so many roundings of its doubt.</summary>
        public const double DoubtWeight = 3;

        public double High;
        public double Low;
        public double Doubt;
        public int Scale;

        /// <summary>What rounding took from the sum of two doubles, exactly (Knuth).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double Lost(double left, double right, double sum)
        {
            double taken = sum - left;
            return left - (sum - taken) + (right - taken);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddProduct(WideDouble value, WideDouble rate, double share)
        {
            double product = value.Mantissa * rate.Mantissa;
            double rest = Math.FusedMultiplyAdd(value.Mantissa, rate.Mantissa, -product);
            Add(product, rest + (product * share), value.Scale + rate.Scale);
        }

        /// <summary>The outflow is at least 2^−512 units, so what underflows here is far below the doubt.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double high, double low, int scale)
        {
            if (scale != Scale)
            {
                high = Scaling.Shift(high, scale - Scale);
                low = Scaling.Shift(low, scale - Scale);
            }

            double sum = High + high;
            Low += Lost(High, high, sum) + low;
            High = sum;
            Doubt += Math.Abs(Low);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Rescale(int scale)
        {
            High = Scaling.Shift(High, Scale - scale);
            Low = Scaling.Shift(Low, Scale - scale);
            Doubt = Scaling.Shift(Doubt, Scale - scale);
            Scale = scale;
        }
    }
}
