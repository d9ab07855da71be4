namespace MarkovSolver.Cli;

/// <summary>markov classify: a chain's communicating classes.</summary>
internal sealed class ClassifyCommand : ChainCommand
{
    private const int NamesInTable = 6;

    public ClassifyCommand(Context context)
        : base(context, new("classify", "List the communicating classes, with their periods and reversibility"), []) =>
        Complete([], ["classify chain.csv"], FiniteExample(""));

    protected override Report Answer<T>(Request request)
    {
        var loaded = new LoadedChain<T>(request);
        MarkovChain<int, T> chain = loaded.Chain;
        Classification<int> found = chain.Classify(request.Work.Options, request.Work.Cancellation);
        int most = request.States.Most;
        IEnumerable<(int Number, CommunicatingClass<int> Class)> listed =
            found.Classes.Select((item, index) => (index + 1, item)).Take(most);

        var report = new Report { Heading = { loaded.Title + ".", Summary(found, chain.Kind) } };
        if (!found.IsReversibilityExact)
            report.Notes.Add(
                "Detailed balance holds to within the rounding of the entries. --exact decides whether it holds exactly.");
        report.Json.AddRange(new Fields
        {
            { "stateCount", chain.StateCount },
            { "kind", chain.Kind == ChainKind.Ctmc ? "ctmc" : "dtmc" },
            { "irreducible", found.IsIrreducible },
            { "aperiodic", found.IsAperiodic },
            { "reversible", found.IsReversible },
            { "classCount", found.Classes.Count },
            { "closedClassCount", found.ClosedClassCount },
            { "transientStateCount", found.TransientStateCount },
        });
        report.Json.Nest("classes", listed.Select(entry => new Fields
        {
            { "class", entry.Number },
            { "closed", entry.Class.IsClosed },
            { "stateCount", entry.Class.States.Count },
            { "period", entry.Class.Period },
            { "reversible", entry.Class.IsReversible },
            ("indices", entry.Class.States.Take(most).Select(index => (Cell)index)),
            ("states", entry.Class.States.Take(most).Select(index => (Cell)loaded.Name(index))),
        }));

        int names = request.States.IsAll ? int.MaxValue : NamesInTable;
        string Names(CommunicatingClass<int> item) =>
            string.Join(", ", item.States.Take(names).Select(index => loaded.Name(index)))
                + (item.States.Count > names ? ", ..." : "");
        report.Tables.Add(new(
            ["class", "kind", "stateCount", "period", "reversible", "states"],
            from entry in listed
            let item = entry.Class
            select new Cell[] { entry.Number, Kind(item), item.States.Count, item.Period, Reversible(item), Names(item) }));
        report.Data = new(
            ["index", "state", "class", "closed", "period", "reversible"],
            from entry in listed
            let item = entry.Class
            from index in item.States
            select new Cell[] { index, loaded.Name(index), entry.Number, item.IsClosed, item.Period, item.IsReversible });
        if (found.Classes.Count > most && most > 0)
            report.Footer.Add(Invariant($"{most} of {found.Classes.Count:N0} classes are listed; --states all lists every one."));
        return report;
    }

    private static string Summary(Classification<int> found, ChainKind kind)
    {
        string classes = Printer.Count(found.Classes.Count, "class");
        string transient = Printer.Count(found.TransientStateCount, "transient state");
        string reducible = Invariant($"Reducible: {classes}, {found.ClosedClassCount:N0} closed, and {transient}");
        List<string> facts = [found.IsIrreducible ? "Irreducible" : reducible];
        if (kind == ChainKind.Dtmc)
            facts.Add(found.IsAperiodic ? "aperiodic" : "periodic");
        facts.Add(found.IsReversible ? "reversible" : "not reversible");
        return string.Join("; ", facts) + ".";
    }

    private static string Kind(CommunicatingClass<int> item) => item switch
    {
        { IsClosed: false } => "transient",
        { States.Count: 1 } => "absorbing",
        _ => "closed",
    };

    private static string? Reversible(CommunicatingClass<int> item) => item switch
    {
        { IsClosed: false } => null,
        { IsReversible: true } => "yes",
        _ => "no",
    };
}
