namespace MarkovSolver.Models;

/// <summary>One run of an optimisation: chooses how to search, and puts the outcome together.</summary>
internal sealed class Search(Problem problem, Work work)
{
    /// <summary>About how many searches along the second axis share the repeats in more bits.</summary>
    private const double InnerSearches = 100;

    private readonly Referee referee = new(problem, work);

    public Optimum Run()
    {
        bool isExhaustive = problem.Axes.All(problem.IsShort);
        (Candidate? best, Candidate[] ties) = problem.Axes.Length == 2 && isExhaustive ? TryAll() : SearchFirstAxis();
        IEnumerable<Candidate> undecided = referee.Undecided.Where(open => best is null || open.MayMatch(best));
        ModelResult<WideDouble>? result = best is null
            ? null
            : problem.Model.Solve(problem.ArgumentsAt(best.Values), measures: null, work.Options, work.Cancellation);
        return new()
        {
            Values = best is null ? [] : [.. problem.Axes.Select((axis, k) => ValueOf(best, axis, k))],
            Result = result,
            Objective = best is null ? null : StatedObjective(best, result!),
            Evaluations = referee.Evaluations,
            IsExhaustive = isExhaustive,
            Ties = Named(ties.Concat(best?.InnerTies ?? [])),
            Undecided = Named(undecided),
            Refusal = referee.Refusal,
        };
    }

    private static OptimalValue ValueOf(Candidate best, SearchRange axis, int k)
    {
        Rational value = best.Values[k];
        return new(axis.Name, value, best.Resolution[k], isOnEdge: value == axis.Low || value == axis.High);
    }

    private (Candidate? Best, Candidate[] Ties) TryAll()
    {
        Rational[][] points =
        [
            .. from first in problem.Axes[0].Values!.Values
               from second in problem.Axes[1].Values!.Values
               select new[] { first, second },
        ];
        var contest = new Contest(referee, share: 1);
        contest.Enter(InParallel(points, referee.Solve));
        return (contest.Best, [.. contest.Leaders.Skip(1)]);
    }

    private (Candidate? Best, Candidate[] Ties) SearchFirstAxis()
    {
        Candidate? At(Rational first) => problem.Axes.Length == 1 ? referee.Solve([first]) : SearchSecondAxis(first);
        return new LineSearch(problem, axis: 0, new(referee, share: 1), values => InParallel(values, At)).Run();
    }

    private Candidate? SearchSecondAxis(Rational first)
    {
        Candidate?[] At(Rational[] values) => [.. values.Select(second => referee.Solve([first, second]))];
        (Candidate? best, Candidate[] ties) =
            new LineSearch(problem, axis: 1, new(referee, 1 / InnerSearches), At).Run();
        best?.InnerTies = ties;
        return best;
    }

    private Candidate?[] InParallel<TPoint>(TPoint[] points, Func<TPoint, Candidate?> solve)
    {
        var found = new Candidate?[points.Length];
        work.For(points.Length, k => found[k] = solve(points[k]));
        return found;
    }

    private Bounded<WideDouble>? StatedObjective(Candidate best, ModelResult<WideDouble> result)
    {
        if (problem.StatedSign == 0)
            return null;
        WideDouble boundOfTerms = problem.ObjectiveMeasures
            .Where(result.Measures.ContainsKey)
            .Select(name => result[name].RelativeErrorBound)
            .Where(bound => bound.IsFinite)
            .DefaultIfEmpty()
            .Max();
        Bounded<WideDouble> least = referee.Objective(best, boundOfTerms);
        return problem.StatedSign > 0 ? least : -least;
    }

    private ModelArguments[] Named(IEnumerable<Candidate> points)
    {
        var ascending = Comparer<Rational[]>.Create(Referee.Order);
        return [.. points.Select(point => point.Values).Order(ascending).Select(problem.Name)];
    }
}
