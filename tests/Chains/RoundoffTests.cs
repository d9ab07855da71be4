using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>The arithmetic of counts and bounds, on which every proof rests, against its definitions.</summary>
public class RoundoffTests
{
    private static readonly Rational U = Rational.Pow(2, -53);

    /// <summary>A value, with a count that is large enough to outweigh its operation's own rounding.</summary>
    private static readonly Gen<Estimate<WideDouble>> Estimates =
        Gen.Select(Gen.Double[0.01, 100], Gen.Int[0, 40], (value, count) => new Estimate<WideDouble>(value, count));

    [Fact]
    public void A_bound_covers_its_roundings_and_little_more()
    {
        // (1 − u)^−k by squaring in 120 bits, whose own error stays below 2^−58.
        Quad factor = Quad.FromRational(1 / (1 - U));
        for (int doublings = 0; doublings <= 62; doublings++)
        {
            WideDouble worst = (factor - Quad.One).ToWideDouble();
            Between(Roundoff.ToBound<WideDouble>(Math.ScaleB(1, doublings)), worst * (1 + 1e-7), worst * 1.001);
            factor *= factor;
        }
    }

    [Fact]
    public void A_bound_covers_the_rounding_of_its_own_exponential()
    {
        // The margin on the count is far larger, so this term is pinned.
        double logarithm = Math.ScaleB(1 + 1e-6, -20);
        Between(Roundoff.ToBound<WideDouble>(Math.ScaleB(1, 33)) - (Math.Exp(logarithm) - 1), 9e-16, 11e-16);
    }

    [Fact]
    public void Counts_beyond_all_use_give_no_bound_and_exact_arithmetic_has_no_error()
    {
        Assert.False(Roundoff.ToBound<WideDouble>(Math.ScaleB(1, 63)).IsFinite);
        Assert.False(Roundoff.ToBound<WideDouble>(double.PositiveInfinity).IsFinite);
        Assert.False(Roundoff.ToBound<WideDouble>(double.NaN).IsFinite);
        Assert.Equal(0, Roundoff.ToBound<WideDouble>(0));
        Assert.Equal(0, Roundoff.ToBound<Rational>(double.PositiveInfinity));
        Assert.Equal(0, Roundoff.FromBound<Rational>(0.5));
        Assert.Equal(0, Roundoff.FromBound<WideDouble>(0));
        Assert.All([1, 1.5, WideDouble.PositiveInfinity], (WideDouble error) =>
            Assert.Equal(double.PositiveInfinity, Roundoff.FromBound<WideDouble>(error)));
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-3)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    public void The_count_for_an_error_covers_a_value_that_is_too_small_by_it(double error)
    {
        // (1 − u)^k ≤ 1 − error needs k u ≥ −ln(1 − error), which is the sum of error^j / j.
        double needed = Enumerable.Range(1, 5000).Sum(j => Math.Pow(error, j) / j);
        double found = Math.ScaleB(Roundoff.FromBound<WideDouble>(error), -53);
        Between(found, needed, needed / (1 - error));
    }

    [Fact]
    public void Each_operator_covers_the_worst_truth_of_its_operands_and_its_own_rounding() =>
        Gen.Select(Estimates, Estimates).ForAll(200, pair =>
        {
            (Estimate<WideDouble> left, Estimate<WideDouble> right) = pair;
            CoversTightly(left + right, Least(left) + Least(right), Most(left) + Most(right), slack: 41);
            CoversTightly(left * right, Least(left) * Least(right), Most(left) * Most(right), slack: 1);
            CoversTightly(left / right, Least(left) / Most(right), Most(left) / Least(right), slack: 1);
            Assert.Equal(Math.Max(left.Roundings, right.Roundings) + 1, (left + right).Roundings);
        });

    [Fact]
    public void An_exact_number_is_rounded_once_and_further_roundings_add()
    {
        Estimate<WideDouble> third = Q("1/3");
        CoversTightly(third, Q("1/3"), Q("1/3"), slack: 1);
        Assert.Equal(new Estimate<WideDouble>(third.Value, 8), third.Plus(7));
    }

    [Fact]
    public void Estimates_are_equal_only_if_both_value_and_bound_are()
    {
        var estimate = new Estimate<WideDouble>(2, 5);
        Assert.True(estimate == new Estimate<WideDouble>(2, 5));
        Assert.False(estimate == new Estimate<WideDouble>(2, 6));
        Assert.False(estimate == new Estimate<WideDouble>(3, 5));
    }

    [Fact]
    public void A_stored_bound_comes_back_as_it_was() => Gen.Double[0, 17].ForAll(50, decades =>
    {
        WideDouble bound = Roundoff.ToBound<WideDouble>(Math.Pow(10, decades));
        Assert.Equal(bound, Roundoff.ToBound<WideDouble>(Estimate<WideDouble>.RoundingsOf(bound)));
        Assert.Equal(0, Estimate<WideDouble>.RoundingsOf(0));
    });

    [Fact]
    public void No_term_of_a_sum_meets_more_additions_than_are_counted_and_none_is_lost()
    {
        Summation<Tally> stream = default;
        Tally[] terms = [.. Enumerable.Repeat(new Tally(Terms: 1, Depth: 0), 1100)];
        for (int count = 1; count <= terms.Length; count++)
        {
            stream.Add(terms[0]);
            int counted = Summation<Tally>.Roundings(count);
            foreach (Tally sum in new[] { stream.Total, Summation<Tally>.Of(terms.AsSpan(0, count)) })
            {
                Assert.Equal(count, sum.Terms);
                Assert.InRange(counted, sum.Depth, count <= 8 ? sum.Depth : sum.Depth + 5);
            }

            Assert.InRange(counted - stream.Total.Depth, 0, 2);
        }

        Assert.Equal(0, Summation<Tally>.Roundings(0));
    }

    [Fact]
    public void Operations_on_bounds_round_to_the_safe_side() =>
        Gen.Select(Gen.Double[0.001, 1], Gen.Double[2, 1000]).ForAll(200, pair =>
        {
            WideDouble small = pair.Item1;
            WideDouble large = pair.Item2;
            Rational error = small.ToRational();
            Rational size = large.ToRational();
            JustAbove(error + size, Bounds.Add(small, large));
            JustAbove(error * size, Bounds.Times(small, -large));
            JustAbove(error / size, Bounds.Over(small, large));
            JustAbove(error / (size - error), Bounds.Relative(small, -large));
            JustAbove(-(size - error), -Bounds.Least(large, small));
        });

    [Fact]
    public void Zero_and_infinite_bounds_stay_what_they_are()
    {
        WideDouble endless = WideDouble.PositiveInfinity;
        Assert.Equal(0.3, Bounds.Add(0, 0.3));
        Assert.Equal(0.3, Bounds.Add(0.3, 0));
        Assert.Equal(endless, Bounds.Add(endless, 1));
        Assert.Equal(0, Bounds.Times(endless, 0));
        Assert.Equal(0, Bounds.Times(0, endless));
        Assert.Equal(endless, Bounds.Times(1, -endless));
        Assert.Equal(endless, Bounds.Over(1, 0));
        Assert.Equal(0, Bounds.Least(1, 2));
        Assert.Equal(0, Bounds.Relative(0, 0));
        Assert.Equal(endless, Bounds.Relative(1, 1));
        Assert.Equal(endless, Bounds.Relative(endless, endless));
        Assert.Equal(0, Bounds.Relative(1, endless));
    }

    [Fact]
    public void Infinities_and_exact_operands_pass_through_bounded_arithmetic()
    {
        var endless = new Bounded<WideDouble>(WideDouble.PositiveInfinity, 0);
        var vague = new Bounded<WideDouble>(0.3, 1e-9);
        Bounded<WideDouble> one = Rational.One;
        Assert.All([endless + vague, vague + endless, endless * vague], result => Assert.Equal(endless, result));
        Assert.All([vague + default(Bounded<WideDouble>), one * vague, vague * one], result =>
            Assert.Equal(vague, result));
        Assert.Equal(-endless, -vague * endless);
        Assert.Throws<ArithmeticException>(() => endless / endless);
        Assert.Throws<ArithmeticException>(() => endless * default(Bounded<WideDouble>));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Bounded<WideDouble>(1, -1));
    }

    [Fact]
    public void An_estimate_and_a_bounded_value_become_each_other_without_losing_their_bound()
    {
        Bounded<WideDouble> bounded = new Estimate<WideDouble>(4, 1000);
        Between(bounded.AbsoluteErrorBound, (4000 * U).ToWideDouble(), (4001 * U).ToWideDouble());
        Assert.InRange(bounded.ToEstimate().Roundings, 1000, 1001);
        Assert.False(
            Bounded<WideDouble>.Of(new Estimate<WideDouble>(0, double.PositiveInfinity)).AbsoluteErrorBound.IsFinite);
        Assert.True(Bounded<WideDouble>.Of(new Estimate<WideDouble>(WideDouble.PositiveInfinity, 5)).IsExact);
        Assert.Equal(double.PositiveInfinity, Bounded<WideDouble>.Unknown.ToEstimate().Roundings);
        Assert.True(new Bounded<Quad>(Quad.PositiveInfinity, 0).In<WideDouble>().IsExact);
    }

    private static Rational Least(Estimate<WideDouble> estimate) =>
        estimate.Value.ToRational() * Rational.Pow(1 - U, (int)estimate.Roundings);

    private static Rational Most(Estimate<WideDouble> estimate) =>
        estimate.Value.ToRational() / Rational.Pow(1 - U, (int)estimate.Roundings);

    /// <summary>Both truths are within the count, and one of them is within so many roundings of its end.</summary>
    private static void CoversTightly(Estimate<WideDouble> found, Rational least, Rational most, int slack)
    {
        Assert.True(Least(found) <= least && most <= Most(found));
        Estimate<WideDouble> fewer = found.Plus(-slack - 1);
        Assert.True(least < Least(fewer) || Most(fewer) < most);
    }

    /// <summary>Above by more than the roundings of two operands, and by less than fifty.</summary>
    private static void JustAbove(Rational truth, WideDouble bound)
    {
        Rational excess = (bound.ToRational() - truth) / Rational.Abs(truth);
        Assert.True(2 * U < excess && excess < 50 * U, $"The excess is {(excess / U).ToString(3)} roundings.");
    }

    /// <summary>A sum that knows how many terms it has, and the most additions that one of them has met.</summary>
    private readonly record struct Tally(int Terms, int Depth) : IField<Tally>
    {
        public static Tally Zero => default;

        public static Tally One => new(1, 0);

        public bool IsZero => Terms == 0;

        public static Tally operator +(Tally left, Tally right) =>
            new(left.Terms + right.Terms, Math.Max(left.Depth, right.Depth) + (left.IsZero || right.IsZero ? 0 : 1));

        public static Tally operator -(Tally left, Tally right) => throw new NotSupportedException();

        public static Tally operator *(Tally left, Tally right) => throw new NotSupportedException();

        public static Tally operator /(Tally left, Tally right) => throw new NotSupportedException();
    }
}
