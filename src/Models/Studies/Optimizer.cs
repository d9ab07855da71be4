using System.Collections.Concurrent;

namespace MarkovSolver.Models;

/// <summary>A point that met every requirement, with the objective there.</summary>
internal sealed record Candidate(long[] Indices, Bounded<WideDouble> Objective);

/// <summary>The outcome of a search.</summary>
/// <param name="Best">Null if nothing was feasible.</param>
/// <param name="Ties">Other points whose objective cannot be told from the best, where every point was tried.</param>
/// <param name="Evaluations">How many points were solved.</param>
/// <param name="IsExhaustive">Whether that was every point that could be better.</param>
/// <param name="Refusal">Why the model refused some point, if it did.</param>
internal sealed record Optimum(Candidate? Best, IReadOnlyList<Candidate> Ties, int Evaluations, bool IsExhaustive, ModelParameterException? Refusal);

/// <summary>
/// Minimises a weighted sum of a model's measures over one or two axes, subject to requirements. A short axis is tried in full.
/// A long one is scanned, and then halved around the best point, which finds the optimum unless a better dip hides between two scanned points.
/// A point that the model refuses is infeasible.
/// </summary>
internal sealed class Optimizer(
    ModelDeclaration model, IReadOnlyDictionary<string, Rational> given, ServiceTime? service, IReadOnlyList<ParameterRange> axes, WeightedSum objective, IReadOnlyList<Requirement> requirements, Work work)
{
    private const int ScanPoints = 64;

    private readonly HashSet<string> wanted = [.. requirements.SelectMany(requirement => requirement.Sum.Terms).Concat(objective.Terms).Select(term => term.Name)];
    private readonly Work single = new(work.Options with { Threads = 1, Progress = null, Cache = new() }, work.Cancellation);
    private readonly ConcurrentBag<Candidate> feasible = [];
    private int evaluations;
    private ModelParameterException? refusal;

    private int FullAxis => axes.Count == 1 ? 2000 : 300;

    public ModelArguments ArgumentsAt(long[] indices) => Arguments(ValuesAt(indices));

    public Optimum Run()
    {
        Candidate? best = axes.Count == 1 ? Search(axes[0], index => Evaluate([index])) : Search(axes[0], outer => Search(axes[1], inner => Evaluate([outer, inner]), threads: 1));
        bool isExhaustive = axes.All(axis => axis.Count <= FullAxis);
        Candidate[] ties = best is null || !isExhaustive ? [] : [.. feasible
            .Where(other => other != best && other.Objective.Compare(best.Objective) is null or 0).OrderBy(other => other.Indices[0]).ThenBy(other => other.Indices[^1])];
        return new(best, ties, evaluations, isExhaustive, refusal);
    }

    private Candidate? Search(ParameterRange axis, Func<long, Candidate?> evaluate, int? threads = null)
    {
        Dictionary<long, Candidate?> tried = [];
        long low = 0, high = axis.Count - 1;

        // When only the parameter itself counts, the first feasible value of an ascending axis ends the search.
        bool stopsEarly = axes.Count == 1 && objective.Terms is [var only] && only.Name == axis.Name && only.Weight.Sign > 0 && axis.Count <= FullAxis && axis.Values.SequenceEqual(axis.Values.Order());
        for (long steps = axis.Count <= FullAxis ? high : ScanPoints; ; steps = 4)
        {
            long[] points = [.. Enumerable.Range(0, (int)steps + 1).Select(k => low + (long)((Int128)(high - low) * k / Math.Max(steps, 1))).Distinct()];
            foreach (long[] batch in points.Where(point => !tried.ContainsKey(point)).ToArray().Chunk(stopsEarly ? 8 : points.Length))
            {
                var results = new Candidate?[batch.Length];
                work.For(batch.Length, threads ?? work.Threads, k => results[k] = evaluate(batch[k]));
                foreach ((long point, Candidate? result) in batch.Zip(results))
                    tried[point] = result;
                if (stopsEarly && results.Any(result => result is not null))
                    break;
            }

            long[] known = [.. tried.Keys.Order()];
            int best = -1;
            for (int k = 0; k < known.Length; k++)
            {
                // Among all points a tie goes to the first; while closing in, the computed values decide.
                if (tried[known[k]] is { } candidate && (best < 0 || (axis.Count <= FullAxis ? candidate.Objective.Compare(tried[known[best]]!.Objective) < 0 : candidate.Objective.Value < tried[known[best]]!.Objective.Value)))
                    best = k;
            }

            if (best < 0)
                return null;
            (low, high) = (known[Math.Max(best - 1, 0)], known[Math.Min(best + 1, known.Length - 1)]);
            if (known[best] - low <= 1 && high - known[best] <= 1)
                return tried[known[best]];
        }
    }

    private ModelArguments Arguments(Dictionary<string, Rational> values) => values.Aggregate(service is null ? new ModelArguments() : new ModelArguments().With("service", service), (all, pair) => all.With(pair.Key, pair.Value));

    private Dictionary<string, Rational> ValuesAt(long[] indices) => new(given.Concat(axes.Select((axis, k) => KeyValuePair.Create(axis.Name, axis[indices[k]]))));

    private Candidate? Evaluate(long[] indices)
    {
        work.Report(FormattableString.Invariant($"Searching: {Interlocked.Increment(ref evaluations):N0} points"));
        Dictionary<string, Rational> values = ValuesAt(indices);
        ModelSolution<WideDouble> solution;
        try
        {
            solution = model.Create(Arguments(values)).Solve<WideDouble>(single, wanted);
        }
        catch (ModelParameterException why)
        {
            refusal ??= why;
            return null;
        }

        Bounded<WideDouble> ValueOf(string name) => values.TryGetValue(name, out Rational value) ? Bounded<WideDouble>.Of(value)
            : solution.Measures.TryGetValue(name, out Estimate<WideDouble> measure) ? Bounded<WideDouble>.Of(measure)
            : throw new AccuracyException($"{name} is not to be had at {string.Join(", ", axes.Select(axis => $"{axis.Name} = {values[axis.Name].ToShortString()}"))}. {string.Join(' ', solution.Notes)} Narrow the range.");
        if (!requirements.All(requirement => requirement.IsMet(ValueOf)))
            return null;
        var candidate = new Candidate(indices, objective.Evaluate(ValueOf));
        feasible.Add(candidate);
        return candidate;
    }
}
