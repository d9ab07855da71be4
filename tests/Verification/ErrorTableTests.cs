using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

public class ErrorTableTests
{
    [Fact]
    public void Every_printed_cell_is_within_the_stated_bound() => Gen.Select(
        Gen.OneOfConst(
            [.. ErrorTable.Formulas]), Gen.Int[11, 30], Gen.Int[1, 6], Gen.Int[1, 30], Gen.OneOfConst("", "--digits 8"))
        .ForAll(30, drawn =>
        {
            (FormulaDescription formula, int twentieths, int stages, int m, string precision) = drawn;
            var rho = new Rational(twentieths, 20);
            var table = new ErrorTable
            {
                Formula = formula.Number,
                Rho = [rho],
                M = [m],
                Stages = formula.IsRegular ? null : [stages]
            };
            ErrorCell cell = table.Cells()[0];
            string grid = $"--rho {rho} --m {m} {(formula.IsRegular ? "" : $"--stages {stages}")}";
            JsonElement printed = Tool.Json($"table1 --formula {formula.Number} {grid} {precision}");
            WideDouble bound = printed.Number("relativeErrorBound").ToWideDouble();
            Assert.True(bound < (precision == "" ? 1e-15 : 6e-8));
            Rational exact = Q(cell.Exact.ToString(130));
            Rational approximation = Q(cell.Approximation.ToString(130));
            Near(exact, printed.Number("cells", 0, "exact"), bound);
            Near(approximation, printed.Number("cells", 0, "approximation"), bound);
            Near(100 * (approximation - exact), printed.Number("cells", 0, "error"), bound);
            Near(
                approximation == exact ? 0 : (approximation / exact) - 1,
                printed.Number("cells", 0, "relativeError"),
                bound);
        });

    [Fact]
    public void An_error_far_below_the_value_is_not_called_zero()
    {
        // With two stages the other root is real, and (8) has just its weight more than (16).
        ErrorCell cell = new ErrorTable { Formula = 16, Rho = [1], Stages = [2], M = [150] }.Cells()[0];
        Real missing = Real.Exp(-3 * 150) * new Rational(-1, (-1 - 8) * 4);
        Near(missing * cell.Approximation, cell.RelativeError.ToWideDouble(), 1e-14);
    }

    [Fact]
    public void The_dominant_root_has_all_its_digits()
    {
        // For two stages and ρ = 3/4, (7) is z² + 2z − 3/4 = 0.
        Assert.Equal((Real.Pow(Q("7/4"), Q("1/2")) - 1).ToString(400), FinchFormulas.DominantRoot(Q("3/4"), 2).ToString(400));
    }

    [Fact]
    public void One_root_at_a_load_of_one_is_its_limit() => Near(
        Q(ImpatienceApproximations.OneRootRejection(1 + Q("1e-60"), 5, 3).ToString(70)),
        Q(ImpatienceApproximations.OneRootRejection(1, 5, 3).ToString(70)),
        1e-58);

    [Fact]
    public void A_zero_that_cannot_be_proved_has_an_absolute_bound()
    {
        Bounded<WideDouble> zero = (Real.Exp(1) - Real.Exp(1)).ToBounded();
        Assert.True(
            zero.Value.IsZero && zero.AbsoluteErrorBound.Sign > 0 && WideDouble.Log10(zero.AbsoluteErrorBound) < -600);
    }

    [Fact]
    public void The_points_of_the_figures_are_within_their_bounds()
    {
        Dictionary<string, PaperFigure> figures = PaperFigure.All().ToDictionary(figure => figure.Name);
        void Hold(string figure, int curve, Func<int, Real> closedForm) =>
            Assert.All(figures[figure].Curves[curve].Points, point =>
            Near(Q(closedForm((int)point.X.Numerator).ToString(30)), point.Y.Value, WideDouble.Min(
                point.Y.RelativeErrorBound, 1e-12)));
        Hold("huebl-altendorfer-figure2", 2, jobs => TwoSpeedFormulas.Probability(0.9, 0.9, 1.1, 12, jobs));
        Hold("lateness", 1, lead => LatenessFormulas.MeanLatenessIfLate(0.9, 1, 10, lead));
        Hold("lateness", 4, _ => 10);
        Hold("n-policy-cost", 0, n => NPolicyFormulas.CostRate(1, ServiceTime.Deterministic(0.5), n, 1, 20));
        Hold("truncation-error", 0, capacity => 1 / (Rational.Pow(Q("10/9"), capacity + 1) - 1));
    }

    [Fact]
    public async Task Verifying_does_not_wait_for_a_long_comparison()
    {
        using var source = new CancellationTokenSource();
        var released = new TaskCompletionSource();
        IEnumerable<Comparison> Stuck()
        {
            source.Cancel();
            released.Task.Wait();
            return [];
        }

        Task run = Task.Run(() => Verifier.Run(() => [new("", "", "", "", "", Stuck)], new Work(null, source.Token)));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run.WaitAsync(TimeSpan.FromSeconds(30)));
        released.SetResult();
    }
}
