using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov sensitivity: which rates a long-run measure depends on.</summary>
internal sealed class SensitivityCommand : ChainCommand
{
    private readonly Option<string> target = OptionKit.Text("--target", "STATES", "The measure is the long-run probability of these states");
    private readonly Option<string> reward = OptionKit.Text("--reward", "REWARD", "The measure is the long-run mean of these rates: pairs such as A=1,B=-2, a file, a reward structure, or an expression");

    public SensitivityCommand(Context context) : base(context, new("sensitivity", "Find the derivative of a long-run measure with respect to each rate"), SolverSettings.ForPassage) =>
        Complete([target, reward], ["sensitivity chain.csv --target Down"], FiniteExample("--reward n"));

    protected override Report Answer<T>(Request request)
    {
        (string? states, string? rates) = (request.Parsed.GetValue(target), request.Parsed.GetValue(reward));
        if (states is null == rates is null)
            throw new UsageException("Name the measure with either --target STATES or --reward REWARD.");
        LabeledChain<T> file = request.Subject.Load<T>();
        (MarkovChain<string, T> chain, var text) = (file.Chain, new OldStateText<T>(file, request.Work));
        var found = new Sensitivity<string, T>(chain.Space, chain.Sparse(request.Work), chain.Kind, states is null ? text.Reward(reward.Name, rates!).Rates : PathSolver<T>.Indicator(text.Set(target.Name, states)), request.Work);
        var value = new Bounded<T>(found.Value, found.ValueErrorBound);

        // Given states list the transitions out of them; otherwise the most influential come first.
        var report = new Report();
        HashSet<long>? sources = request.States is { IsGiven: true, IsAll: false } ? [.. request.States.Pick(chain.StateCount, () => [], report)] : null;
        IEnumerable<Transition<T>> moves = chain.Transitions().Where(move => move.From != move.To && sources?.Contains(move.From) != false);
        Transition<T>[] listed = [.. sources is not null || request.States.IsAll ? moves : moves.OrderByDescending(move => Scalar.Abs(move.Value * found.DerivativeAt(move.From, move.To))).Take(request.States.Most)];
        Bounded<T> Derivative(Transition<T> move) => new(found.DerivativeAt(move.From, move.To), found.ErrorAt(move.From, move.To));
        Bounded<T> Entry(Transition<T> move) => Bounded<T>.Of(new Estimate<T>(move.Value, chain.Sparse(request.Work).EntryRoundings));
        report.Cover(listed.Select(move => Derivative(move).RelativeErrorBound).Append(value.RelativeErrorBound).Max());
        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(chain)}. The measure is {request.Printer.Number(value).Text}.");
        report.Heading.Add($"The elasticity is its relative change for a relative change of one {(chain.Kind == ChainKind.Ctmc ? "rate" : "probability, at the cost of staying put")}.");
        report.Tables.Add(new(["from", "to", chain.Kind == ChainKind.Ctmc ? "rate" : "probability", "derivative", "elasticity", "absoluteErrorBound"], listed.Select(move => new Cell[]
        {
            chain.States[move.From], chain.States[move.To], request.Printer.Number(Entry(move)), request.Printer.Number(Derivative(move)),
            value.Value.IsZero ? default : request.Printer.Number(Derivative(move) * Entry(move) / value), Printer.BoundCell(Derivative(move).AbsoluteErrorBound),
        })));
        report.Json.AddRange(new Fields { { "stateCount", chain.StateCount }, { "method", found.Method.Name() }, { "value", request.Printer.Number(value) }, { "valueErrorBound", Printer.BoundCell(value.AbsoluteErrorBound) }, ("derivatives", report.Tables[0]) });
        if (sources is null && listed.Length < chain.Sparse(request.Work).Pattern.EntryCount)
            report.Footer.Add(Invariant($"The {listed.Length} transitions with the largest elasticities are listed; --states all lists every one."));
        return report;
    }
}
