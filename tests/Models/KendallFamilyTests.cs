using MathNet.Numerics.Integration;
using static MarkovSolver.Tests.Kendall;

namespace MarkovSolver.Tests;

/// <summary>
/// Where two methods cover one queue they must agree within their bounds, and every law must agree with itself.
/// </summary>
public class KendallFamilyTests
{
    [Theory]
    [InlineData("E3/M/4 --rho 0.8", "Renewal", "Phase")]
    [InlineData("E3/M/1 --rho 0.3", "Renewal", "Phase")]
    [InlineData("H2/M/3 --rho 0.99 --arrival-scv 5", "Renewal", "Phase")]
    [InlineData("E2/M/40 --rho 0.9", "Renewal", "Phase")]
    [InlineData("E3/M/4/9 --rho 1.3", "Renewal", "FinitePhase")]
    [InlineData("H2/M/3/3 --rho 0.7 --arrival-scv 3", "Renewal", "FinitePhase")]
    [InlineData("E2/M/1/1 --rho 0.7", "Renewal", "FinitePhase")]
    [InlineData("M/M/3 --rho 0.8", "BirthDeath", "Phase")]
    [InlineData("M/M/3/8 --rho 2", "BirthDeath", "FinitePhase")]
    [InlineData("M/M/1/4 --rho 0.5", "BirthDeath", "FinitePhase")]
    [InlineData("M/E3/2/2 --rho 2", "BirthDeath", "FinitePhase")]
    [InlineData("M/H2/1 --rho 0.7 --service-scv 3", "SingleServer", "Phase")]
    [InlineData("M/D/1 --rho 0.7", "SingleServer", "FixedService")]
    [InlineData("M/E3/1/7 --rho 0.7", "FiniteSingleServer", "FinitePhase")]
    [InlineData("M/E2/1/60 --rho 0.05", "FiniteSingleServer", "FinitePhase")]
    [InlineData("M/E3/1/7 --rho 1.7 --batch list:0.2,0,0.8", "FiniteSingleServer", "FinitePhase")]
    [InlineData("M/E2/1/1 --rho 1.7 --batch det:3", "FiniteSingleServer", "FinitePhase")]
    [InlineData("M/H2/1/9 --rho 0.7 --service-scv 2 --batch geometric:2", "FiniteSingleServer", "FinitePhase")]
    public void Two_methods_agree_within_their_bounds(string text, string first, string second)
    {
        QueueSpec queue = Queue(text).Spec;
        (QueueFamily Family, QueueView<Quad> View) By(string name)
        {
            var family = (QueueFamily)Activator.CreateInstance(
                typeof(QueueFamily).Assembly.GetType($"MarkovSolver.Models.{name}Queue"), queue);
            return (family, new QueueView<Quad, Quad>(queue, family.Solve<Quad>(new Work())));
        }

        ((QueueFamily family, QueueView<Quad> one), (_, QueueView<Quad> other)) = (By(first), By(second));
        void Agree(string what, Func<QueueView<Quad>, Bounded<Quad>> read)
        {
            Bounded<Quad> difference = read(one) - read(other);
            Assert.True(difference.Size <= difference.AbsoluteErrorBound, $"{what}: {read(one)} and {read(other)}");
            Assert.True(
                difference.AbsoluteErrorBound <= 1e-17 * read(one).Size, $"{what}: {read(one)} and {read(other)} are loose");
        }

        Array.ForEach(QueueMeasures.All, measure => Agree(measure.Name, view => view.Measure(measure)));
        for (int jobs = 0; jobs <= Math.Min(queue.Capacity ?? 45, 45); jobs++)
        {
            Agree($"p({jobs})", view => view.InTime(jobs));
            Agree($"seen({jobs})", view => view.Seen(jobs));
        }

        foreach (bool isWait in family.HasLaws ? new[] { true, false } : [])
        {
            Agree("cdf", view => view.At(isWait, 1.3).Cdf);
            Agree("tail", view => view.At(isWait, 40).Survival);
            Agree("density", view => view.At(isWait, 2.1).Density);
            Agree("excess", view => view.At(isWait, 2.1).MeanExcess());
        }
    }

    [Theory]
    [InlineData("M/E2/1 --rho 0.4 --batch uniform:1,3", 200)]
    [InlineData("M/H2/1 --rho 0.2 --service-scv 2 --batch geometric:1.5", 150)]
    [InlineData("M/G/1 --rho 0.3 --service uniform:0.5,1 --batch det:2", 150)]
    [InlineData("M/D/1 --rho 0.6", 150)]
    [InlineData("G/M/3 --rho 0.3 --arrivals lognormal:1,0.5", 40)]
    [InlineData("M/M/4 --rho 1.2 --patience exp:2", 120)]
    public void Ample_room_is_as_good_as_unlimited(string text, int capacity)
    {
        const string Times = " --lead-time 2.5 --quantile 0.9";
        (var unlimited, var limited) = (Solved(text + Times), Solved($"{text}{Times} --capacity {capacity}"));
        foreach (string measure in unlimited.Measures.Keys.Except(["blockingProbability"]))
            Close(limited[measure], unlimited[measure], 1e-13);
        for (int jobs = 0; jobs < 12; jobs++)
        {
            Close(limited.ProbabilityAt(jobs).Value, unlimited.ProbabilityAt(jobs).Value, 1e-13);
            Close(limited.ArrivalProbabilityAt(jobs).Value, unlimited.ArrivalProbabilityAt(jobs).Value, 1e-13);
        }
    }

    [Theory]
    [InlineData(null, "1")]
    [InlineData(7, "1")]
    [InlineData(null, "100000")]
    public void Exponential_patience_is_Erlang_A(int? capacity, string patience)
    {
        var erlang = new MMC(2.5, 1, 3, capacity, 1 / Q(patience)) { LeadTime = 0.7 }.Solve();
        var kendall =
            Solved($"M/M/3{(capacity is null ? "" : $"/{capacity}")} --lambda 2.5 --patience exp:{patience} --lead-time 0.7");
        foreach (string measure in erlang.Measures.Keys)
            Close(erlang[measure], kendall[measure], 1e-14);
    }

    [Theory]
    [InlineData("E2/H2/2 --rho 0.4 --service-scv 1.5")]
    [InlineData("MAP/E2/2 --arrivals map:-3,1;0.2,-0.5;1.5,0.5;0,0.3")]
    [InlineData("MAP/D/2 --arrivals map:-3,1;0.2,-0.5;1.5,0.5;0,0.3")]
    [InlineData("E3/D/2 --rho 0.6")]
    [InlineData("M/D/1/4 --rho 1.5")]
    [InlineData("M/M/2 --lambda 0.3 --population 6")]
    [InlineData("M/M/2 --rho 1.3 --patience det:2")]
    [InlineData("M/M/2 --rho 1 --patience det:1")]
    [InlineData("M/M/2 --rho 0.5 --patience det:1")]
    [InlineData("M/M/2 --rho 1.3 --patience exp:1")]
    [InlineData("M/G/2/2 --rho 1 --service gamma:3,1")]
    [InlineData("M/G/2/2 --rho 1 --service uniform:1,3")]
    [InlineData("M/G/2/2 --rho 1 --service lognormal:6,1")]
    public void A_law_has_the_moments_that_come_from_the_number_present(string text)
    {
        ModelSolution<WideDouble> solution = Solved(text);
        foreach ((string name, TimeDistribution<WideDouble> law) in new[] { ("Wait", solution.Wait), ("Sojourn", solution.Sojourn) })
        {
            Dictionary<double, double> tails = [];
            double Tail(double time) =>
                tails.TryGetValue(time, out double known) ? known : tails[time] = law.Survival(time).Value.ToDouble();
            double Integral(Func<double, double> weight, int start) =>
                Enumerable.Range(start, 200).TakeWhile(time => Tail(time) > 1e-11)
                .Sum(from => GaussLegendreRule.Integrate(time => weight(time) * Tail(time), from, from + 1, 9));
            double mean = solution["mean" + name].ToDouble();

            Close(mean, Integral(_ => 1, 0), 1e-8);
            Close(Integral(_ => 1, 1), law.MeanExcess(1).Value, 1e-7);
            if (solution.Measures.TryGetValue("variance" + name, out Estimate<WideDouble> variance))
                Close(variance.Value + (mean * mean), Integral(time => 2 * time, 0), 1e-7);
            Close(1, law.Cdf(1.4).Value + law.Survival(1.4).Value, 1e-15);
            Close((law.Cdf(1.4001).Value - law.Cdf(1.3999).Value) / 2e-4, law.Density(1.4).Value, 1e-5);
            Rational quantile = law.Quantile(0.9).Value.ToRational();
            Assert.True(law.Cdf(quantile + 1e-9).Value >= 0.9 && (quantile.IsZero || law.Cdf(quantile - 1e-9).Value < 0.9));
        }
    }

    [Fact]
    public void A_far_state_of_a_walk_is_reached_by_squaring_as_by_steps()
    {
        var solution = Solved("M/D/3 --rho 0.999");
        WideDouble Step(long jobs) => solution.ProbabilityAt(jobs + 1).Value / solution.ProbabilityAt(jobs).Value;
        double ratio = Step(300).ToDouble();

        Close(Step(300), Step(50_000_000), 1e-15);
        double decades = WideDouble.Log10(solution.ProbabilityAt(50_000_300).Value / solution.ProbabilityAt(300).Value);
        Close(50_000_000 * Math.Log10(ratio), decades, 1e-11);
        Close(Math.Exp(0.999 * ((1 / ratio) - 1)), 1 / ratio, 1e-15);
    }
}
