namespace MarkovSolver.Tests;

/// <summary>The code in docs/studies.md.</summary>
public class StudySnippetTests
{
    [Fact]
    public void A_model_of_ones_own_is_swept_and_optimised()
    {
        var given = new ModelArguments { ["machines"] = 10, ["wage"] = 0.5 };
        var sweep = new Sweep(new ParameterGrid(ParameterRange.Parse("crew", "1:5")));
        foreach (var row in sweep.Run(new Workshop(), given))
            Console.WriteLine($"{row.Arguments}: {row.Result["profit"]}");

        Optimum best = new Optimization(new Workshop(), SearchRange.Between("crew", 1, 10))
        {
            Given = given,
            Maximize = "profit",
            Targets = ["allDown <= 1e-6"],
        }.Run();
        Console.WriteLine($"{best["crew"]} repairers earn {best.Objective}");

        (Rational AllDown, Rational Profit)[] truths = [.. Enumerable.Range(1, 10).Select(ByProducts)];
        AllNear(
            truths[..5].Select(truth => truth.Profit),
            sweep.Run(new Workshop(), given).Select(row => row.Result["profit"].Value),
            1e-14);
        Rational most = truths.Where(truth => truth.AllDown <= Q("1e-6")).Max(truth => truth.Profit);
        Assert.True(most < truths.Max(truth => truth.Profit), "The target should bind.");
        Assert.Equal(Array.FindIndex(truths, truth => truth.Profit == most) + 1, best["crew"]);
        Near(most, best.Objective.Value.Value, best.Objective.Value.RelativeErrorBound);
    }

    private static (Rational AllDown, Rational Profit) ByProducts(int crew)
    {
        Rational weight = 1;
        Rational total = 1;
        Rational running = 10;
        for (int down = 1; down <= 10; down++)
        {
            weight *= new Rational(11 - down, 4 * Math.Min(down, crew));
            total += weight;
            running += (10 - down) * weight;
        }

        return (weight / total, (running / total) - new Rational(crew, 2));
    }

    private sealed class Workshop() : ParametricModel(
        "workshop",
        [
            new("machines", ParameterDomain.PositiveCount),
            new("crew", ParameterDomain.PositiveCount),
            new("wage", ParameterDomain.Positive),
        ],
        [new("allDown", "Share of time with no machine running"), new("profit", "Output less wages")])
    {
        protected override void Evaluate<T>(ModelArguments given, ModelEvaluation<T> result)
        {
            int machines = given.Whole("machines");
            int crew = given.Whole("crew");

            // The state is the number of machines that are down.
            var chain = BirthDeath.Finite<T>(machines, down => machines - down, down => 4 * Math.Min(down, crew));
            var steady = chain.Stationary(result.Options, result.Cancellation);
            result.Set("allDown", steady.ProbabilityOf(down => down == machines));
            result.Set("profit", steady.Mean(down => machines - down - (crew * given["wage"])));
        }
    }
}
