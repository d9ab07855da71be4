using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Detailed balance along a line of states: π(n + 1) = π(n) · up(n) / down(n + 1).</summary>
internal static class BirthDeathSolver
{
    private const string Stage = "Multiplying ratios";
    private const string Reason = "The states form a line, so each probability is a product of rate ratios.";

    /// <summary>The line, its rates and the distribution in doubles, with the low parts of both.</summary>
    private const double CertifiedBytesPerState = 68;

    /// <param name="rates">The line.</param>
    /// <param name="work">For limits and cancellation.</param>
    /// <param name="lowParts">What rounding to doubles took from the rates, if that is known.</param>
    public static Solution<T> Solve<T>(BirthDeathMatrix<T> rates, Work work, LinkShares? lowParts = null)
        where T : struct, IScalar<T>
    {
        int count = rates.StateCount;
        work.CheckMemory(count * Scalar.Bytes<T>(), "The distribution");
        if (rates is BirthDeathMatrix<Rational> exact)
            Admit(exact, work);
        T[] weights = LargeArray.Uninitialized<T>(count);
        weights[0] = T.One;
        double roundings = rates is BirthDeathMatrix<WideDouble> wide
            ? MultiplyCompensated(wide, lowParts?.Shares, (WideDouble[])(object)weights, work)
            : Multiply(rates, weights, work);
        double inherited = 2.0 * count * (lowParts?.Roundings ?? rates.EntryRoundings);
        return Solution<T>.Normalized(weights, new(SolverMethod.BirthDeath, Reason, roundings), work).Plus(inherited);
    }

    /// <summary>Solves a chain whose states form a line, in whatever order they are numbered; null for any other chain.</summary>
    public static Solution<T>? TrySolve<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        int count = matrix.StateCount;
        int[] start = matrix.Pattern.RowStart;
        int[] columns = matrix.Pattern.Columns;
        if (matrix.Pattern.EntryCount != 2L * (count - 1))
            return null;
        int state = 0;
        while (count > 1 && state < count && start[state + 1] - start[state] != 1)
            state++;
        if (state == count)
            return null;

        work.CheckMemory(count * (sizeof(int) + (4 * Scalar.Bytes<T>())), "Following the line of states");

        // Walk from that end. Each state must lead back to the one before, and on to just one other.
        int[] line = new int[count];
        var up = new T[count];
        var down = new T[count];
        line[0] = state;
        for (int n = 1, onward = start[state]; n < count; n++)
        {
            work.Step("Following the line of states", n, count);
            line[n] = columns[onward];
            up[n - 1] = matrix.Values[onward];
            int first = start[line[n]];
            int length = start[line[n] + 1] - first;
            if (length != (n == count - 1 ? 1 : 2))
                return null;
            int back = columns[first] == line[n - 1] ? first : first + length - 1;
            if (columns[back] != line[n - 1])
                return null;
            down[n] = matrix.Values[back];
            onward = back == first ? first + 1 : first;
        }

        var rates = BirthDeathMatrix<T>.FromRates(count, n => up[n], n => down[n], matrix.EntryRoundings, work);
        bool certifies = work.Options.Certify && count * CertifiedBytesPerState <= work.MemoryLimit;
        LinkShares? lowParts = certifies && matrix is SparseMatrix<WideDouble> wide ? SharesAlong(line, wide, work) : null;
        Solution<T> solution = Solve(rates, work, lowParts);
        return solution with { Values = Indices.Scatter(solution.Values, line, count) };
    }

    /// <summary>The low parts of a line that a caller gave in doubles; null for any other, or if they are not wanted.</summary>
    public static LinkShares? PrintedShares<T>(BirthDeathMatrix<T> rates, Work work) where T : struct, IScalar<T>
    {
        bool isWanted = work.Options.Certify && rates.StateCount * (Scalar.Bytes<T>() + sizeof(double)) <= work.MemoryLimit;
        if (!isWanted || rates is not BirthDeathMatrix<WideDouble> { Origin.IsPrintedLine: true } line)
            return null;
        double[]? shares = null;
        int first = 0;
        foreach ((int links, WideDouble up, WideDouble down) in line.Runs)
        {
            work.Check();
            double? ofUp = up.IsZero ? 0 : DecimalPowers.PrintedShare(up);
            if (ofUp - DecimalPowers.PrintedShare(down) is not { } share)
                return null;
            if (share != 0)
                Array.Fill(shares ??= LargeArray.Zeroed<double>(line.StateCount - 1), share, first, links);
            first += links;
        }

        return new(shares, Roundoff.FromBound<WideDouble>(8 * Twofold.Error));
    }

    private static LinkShares SharesAlong(int[] line, SparseMatrix<WideDouble> matrix, Work work)
    {
        LowParts lowParts = matrix.LowParts(work);
        if (lowParts.Shares is null)
            return new(null, lowParts.Roundings);

        // No row has more than two entries.
        double ShareOf(int from, int to)
        {
            int first = matrix.Pattern.RowStart[from];
            return lowParts[matrix.Pattern.Columns[first] == to ? first : first + 1];
        }

        double ShareOfLink(int n) => ShareOf(line[n], line[n + 1]) - ShareOf(line[n + 1], line[n]);
        return new(Vectors.Tabulate(line.Length - 1, ShareOfLink, work), lowParts.Roundings);
    }

    private static void Admit(BirthDeathMatrix<Rational> rates, Work work)
    {
        double bits = 0;
        foreach (BirthDeathMatrix<Rational>.Run run in rates.Runs)
        {
            work.Check();
            bits += run.Links * ExactWork.Bits(run.Up / run.Down);
        }

        ExactWork.Admit(rates.StateCount, bits, work);
    }

    /// <summary>Returns the roundings: each ratio and each product has one.</summary>
    private static double Multiply<T>(BirthDeathMatrix<T> rates, T[] weights, Work work) where T : struct, IScalar<T>
    {
        int n = 0;
        foreach (BirthDeathMatrix<T>.Run run in rates.Runs)
        {
            T ratio = run.Up / run.Down;
            for (int end = n + run.Links; n < end; n++)
            {
                work.Tick<T>(n);
                if ((n & 0xFF) == 0xFF)
                    work.Report(Stage, (double)n / weights.Length);
                weights[n + 1] = weights[n] * ratio;
            }
        }

        return 2.0 * n;
    }

    /// <summary>Carries the product as high + low, so that ten million factors cost one rounding in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MultiplyCompensated(
        BirthDeathMatrix<WideDouble> rates, double[]? shares, WideDouble[] weights, Work work)
    {
        double high = 1;
        double low = 0;
        int scale = 0;
        int n = 0;
        foreach (BirthDeathMatrix<WideDouble>.Run run in rates.Runs)
        {
            double ratio = run.Up.Mantissa / run.Down.Mantissa;
            double ratioLow = Math.FusedMultiplyAdd(-ratio, run.Down.Mantissa, run.Up.Mantissa) / run.Down.Mantissa;
            int ratioScale = run.Up.Scale - run.Down.Scale;
            for (int end = n + run.Links; n < end; n++)
            {
                work.Step(Stage, n, weights.Length);
                double product = high * ratio;
                double productLow = Math.FusedMultiplyAdd(high, ratio, -product);
                low = Math.FusedMultiplyAdd(low, ratio, Math.FusedMultiplyAdd(high, ratioLow, productLow));
                if (shares is not null)
                    low = Math.FusedMultiplyAdd(product, shares[n], low);
                high = product;
                scale += ratioScale;
                WideDouble weight = WideDouble.Create(high + low, scale);
                weights[n + 1] = weight;

                // Refold now and then, to keep both parts in range and the low one small.
                if (weight.Scale != scale || (n & 63) == 0)
                {
                    double sum = high + low;
                    int shift = Math.Clamp(scale - weight.Scale, -2, 2) * WideDouble.RadixBits;
                    low = Math.ScaleB(low - (sum - high), shift);
                    high = weight.Mantissa;
                    scale = weight.Scale;
                }
            }
        }

        // The low part stays below 129u of the high one, so a step errs by less than 500u².
        // With shares of σu in the rates, it stays below 129 (1 + σ) u, and a step errs by less than 700 (1 + σ)² u².
        double step = shares is null ? 500 : 700 * Math.Pow(1 + rates.EntryRoundings, 2);
        return 1 + (step * WideDouble.UnitRoundoff.ToDouble() * n);
    }

    /// <summary>The low parts of a line.</summary>
    /// <param name="Shares">For each link, the share of its rate up less that of its rate down; null if all are zero.</param>
    /// <param name="Roundings">How far a rate may still be from what it stands for.</param>
    public sealed record LinkShares(double[]? Shares, double Roundings);
}
