namespace MarkovSolver.Tests;

public class VerifierTests
{
    [Fact]
    public void Every_formula_holds_and_no_approximation_is_called_exact()
    {
        IReadOnlyList<CheckResult> results = Verifier.Run();
        Assert.DoesNotContain(results, result => result.Status == CheckStatus.Failed);
        Assert.Equal(["(9)", "(14)", "(15)", "(16)", "(17)", "(18)", "(19)", "(20)", "(22)", "(23)", "(24)", "(25)"],
            results.Where(result => result.Status == CheckStatus.Approximation).Select(result => result.Formula));
        string impatience = string.Concat(
            from result in results
            where result.Paper.StartsWith("Cosmetatos", StringComparison.Ordinal)
            select result.Formula);
        Assert.All(
            Enumerable.Range(1, 27), number => Assert.Contains($"({number})", impatience, StringComparison.Ordinal));
    }

    [Fact]
    public void A_wrong_formula_fails_the_command()
    {
        // (20) with its exponential bracketed as the transcription has it.
        static Real Misread(Rational rho, Rational m, WaitConversion _)
        {
            Real poisson = (1 - (rho * rho)) / ((Real.Exp((m - rho) * (1 - rho)) / rho) - (rho * rho));
            return Real.PositivePart(poisson + (3 * Real.Exp(1) / ((6 * m) + 2)) - (2 / (m + 1))) * Real.Exp(-1 / rho);
        }

        Outcome outcome = Tool.Run("verify", checks: [ImpatienceChecks.TableOne(Misread)]);
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("FAILED", outcome.Out, StringComparison.Ordinal);
        Assert.Equal(
            0, Tool.Run("verify", checks: [ImpatienceChecks.TableOne(ImpatienceApproximations.DM1Rejection)]).Exit);
    }

    [Fact]
    public void A_zero_or_one_percent_off_does_not_pass()
    {
        static CheckStatus Status(Comparison comparison) =>
            new Check("", "", "", "", "", () => [comparison]).Run().Status;
        Assert.Equal(CheckStatus.Failed, Status(new("", WideDouble.Zero, 1e-40)));
        WideDouble truth = ImpatienceFormulas.MM1Rejection(1, 3).ToWideDouble();
        static double Run(Random random) => Simulator.LimitedStay(random, 1, 3, isRegular: false).Rejected;
        Assert.Equal(CheckStatus.Failed, Status(Comparison.Simulated($"", 1.01 * truth, 2, Run)));
    }

    [Fact]
    public void A_formula_that_cancels_still_gives_its_digits()
    {
        Assert.Equal("1e-300", (Real.Exp(Q("1e-300")) - 1).ToString(50));
        Near(Q("5") + Q("1e-29"), Q(LatenessFormulas.MeanInSystem(1 + Q("1e-30"), 1, 10).ToString(40)), 1e-39);
        Assert.Throws<AccuracyException>(() => (Real.Exp(1) - Real.Exp(1)).ToWideDouble());
    }

    [Fact]
    public void The_limits_at_a_load_of_one_are_continuous()
    {
        Rational near = 1 + Q("1e-18");
        Near(
            ImpatienceApproximations.DM1Rejection(near, 4, WaitConversion.EqualRejection),
            ImpatienceApproximations.DM1Rejection(1, 4).ToWideDouble(),
            1e-15);
        Near(TwoSpeedFormulas.EmptyProbability(0.9, 0.9 * near, 1.1, 12), Q("2/35").ToWideDouble(), 1e-15);
    }

    [Fact]
    public void Rounding_the_continuous_optimum_can_miss_the_best_N()
    {
        ServiceTime service = ServiceTime.Deterministic(0.5);
        Assert.Equal(1, Math.Round(NPolicyFormulas.ContinuousOptimum(1, service, 1, 2.1).ToDouble()));
        Assert.Equal(2, NPolicyFormulas.BestN(1, service, 1, 2.1));
    }

    [Fact]
    public void Error_tables_take_any_grid()
    {
        ErrorCell cell = Assert.Single(new ErrorTable { Formula = 22, Stages = [4], M = [1] }.Cells());
        Assert.Equal(("0.4126", "0.4"), (cell.Exact.ToString(5), cell.Approximation.ToString(5)));
        Assert.All(
            new ErrorTable { Formula = 16, Stages = [1], M = [0, 2] }.Cells(),
            exact => Assert.True(WideDouble.Abs(exact.RelativeError.ToWideDouble()) < 1e-100));
        Assert.Null(new ErrorTable { Conversion = WaitConversion.EqualRejection }.Cells()[0].Printed);
    }
}
