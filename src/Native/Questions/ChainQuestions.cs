namespace MarkovSolver.Native;

/// <summary>The questions about a chain that comes as a matrix or as a file.</summary>
internal sealed class ChainQuestions<T> where T : struct, IScalar<T>
{
    private readonly Request request;
    private readonly Reply reply;
    private readonly LabeledChain<T> labeled;
    private readonly MarkovChain<int, T> chain;

    public ChainQuestions(Request request, Reply reply)
    {
        (this.request, this.reply) = (request, reply);
        labeled = request.Matrix?.ToChain<T>(request.Texts("names"), request.Reading, request.Cancellation)
            ?? ChainFile.Read<T>(request.Text("path"), request.Reading, request.Cancellation);
        chain = labeled.Chain.Indexed();
        foreach (string note in labeled.Notes)
            request.Note(note);
        reply.Json.WriteString("kind", chain.Kind == ChainKind.Ctmc ? "ctmc" : "dtmc");
        reply.Json.WriteNumber("stateCount", chain.StateCount);
    }

    private StateText<T> Text => new(labeled, request.Solver, request.Cancellation);

    public void Stationary()
    {
        WriteNames();
        Write("probabilities", request["initial"] is null
            ? chain.Stationary(request.Solver, request.Cancellation)
            : chain.LongRun(Start(), request.Solver, request.Cancellation));
    }

    public void Passage()
    {
        WriteNames();
        using Passage<int, T> passage = chain.Passage(
            States("target"), request["avoid"] is null ? null : States("avoid"), request.Solver, request.Cancellation);
        Write("probability", passage.Probability());
        Write("meanTime", passage.MeanTime());
        if (request["variance"]?.GetBoolean() == true)
            Write("variance", passage.Variance());
        (Rational[] times, Rational[] levels) = (Numbers("times"), Numbers("quantiles"));
        if (times.Length + levels.Length == 0)
            return;
        TimeDistribution<T> law = passage.TimeDistribution(Start());
        Dictionary<Rational, (Bounded<T> Cdf, Bounded<T> Survival)> tails = InOrder(times, law.Tails);
        reply.Objects("tails", times, time =>
        {
            reply.Number<T>("cdf", tails[time].Cdf);
            reply.Number<T>("survival", tails[time].Survival);
        });
        reply.Objects("quantiles", levels, level => reply.Number<T>("time", law.Quantile(level)));
    }

    public void Transient()
    {
        WriteNames();
        Rational[] times = Numbers("times");
        Dictionary<Rational, StateDistribution<int, T>> course =
            InOrder(times, ascending => chain.DistributionsAt(Start(), ascending, request.Solver, request.Cancellation));
        reply.Objects("course", times, time => Write("probabilities", course[time]));
    }

    public void Classify()
    {
        WriteNames();
        Classification<int> found = chain.Classify(request.Solver, request.Cancellation);
        reply.Json.WriteBoolean("isIrreducible", found.IsIrreducible);
        reply.Json.WriteBoolean("isAperiodic", found.IsAperiodic);
        reply.Json.WriteBoolean("isReversible", found.IsReversible);
        reply.Objects("classes", found.Classes, each =>
        {
            reply.Plain("states", [.. each.States.Select(state => (double)state)]);
            reply.Json.WriteBoolean("isClosed", each.IsClosed);
            if (each.Period is { } period)
                reply.Json.WriteNumber("period", period);
        });
    }

    public void Check()
    {
        PropertyList properties =
            request["propertyFile"] is null ? PropertyList.Empty : PropertyList.Read(request.Text("propertyFile"));
        if (request.Texts("properties") is { Length: > 0 } asked)
            properties = properties.Choose(asked);
        IReadOnlyList<int>? starts =
            request["initial"] is null ? null : [.. Enumerable.Range(0, chain.StateCount).Where(States("initial"))];
        reply.Objects("results", labeled.Check(properties, starts, request.Solver, request.Cancellation), result =>
        {
            reply.Json.WriteString("property", result.Property);
            reply.Json.WriteString("name", result.Name);
            reply.Json.WriteString("method", result.Method?.Name());
            reply.Json.WriteString("note", result.Note);
            if (result.Holds is { } holds)
                reply.Json.WriteBoolean("holds", holds);
            reply.Number("value", result.Number);
            reply.Number("minimum", result.Minimum);
            reply.Number("maximum", result.Maximum);
        });
    }

    /// <summary>The library follows time forward, and a caller's times may come in any order.</summary>
    private static Dictionary<Rational, TAnswer> InOrder<TAnswer>(Rational[] times, Func<Rational[], IEnumerable<TAnswer>> answer)
    {
        Rational[] ascending = [.. times.Distinct().Order()];
        return ascending.Zip(answer(ascending)).ToDictionary();
    }

    private Rational[] Numbers(string name) =>
        Array.ConvertAll(request.Texts(name) ?? [], text => text == "inf" ? Rational.PositiveInfinity : Rational.Parse(text));

    /// <summary>
    /// A set is a list whose items are indices, or texts as the tool takes them. A name wins, whatever marks it has.
    /// </summary>
    private Func<int, bool> States(string name)
    {
        bool[] isIn = new bool[chain.StateCount];
        foreach (JsonElement item in request[name]?.EnumerateArray()
            ?? throw new ArgumentException($"The request lacks '{name}'."))
        {
            foreach (int state in Named(item, name))
                isIn[state] = true;
        }

        return state => isIn[state];
    }

    private IReadOnlyList<int> Named(JsonElement item, string role)
    {
        if (item.ValueKind != JsonValueKind.Number)
            return labeled.Chain.IndexOf(item.ToString()) is int state and >= 0 ? [state] : Text.States(item.ToString(), role);
        return item.TryGetInt32(out int index) && (uint)index < chain.StateCount
            ? [index]
            : throw new ArgumentException($"{role}: there is no state with the index {item}.");
    }

    /// <summary>
    /// A start is a text as the tool takes it, or pairs of a state and its probability. By default it is the model's.
    /// </summary>
    private IReadOnlyList<Rational> Start()
    {
        if (request["initial"] is { ValueKind: JsonValueKind.String } text && labeled.Chain.IndexOf(text.ToString()) < 0)
            return Text.Start(text.ToString(), "initial");
        var shares = new Rational[chain.StateCount];
        Array.Fill(shares, 0);
        if (request["initial"] is not { } given)
            shares[labeled.InitialStates is [int only] ? only : throw new ArgumentException(
                "Give initial, the state to start in.")] = 1;
        else if (given.ValueKind != JsonValueKind.Array)
            shares[Named(given, "initial")[0]] = 1;
        else
            given.EnumerateArray().ToList().ForEach(pair => shares[Only(pair[0])] += Rational.Parse(pair[1].ToString()));
        return shares;
    }

    private int Only(JsonElement item) =>
        Named(item, "initial") is [int state] ? state : throw new ArgumentException($"initial: '{item}' is not one state.");

    /// <summary>A caller with a matrix knows them.</summary>
    private void WriteNames()
    {
        if (request.Matrix is null)
            reply.Texts("states", labeled.Chain.States);
    }

    private void Write(string name, StateDistribution<int, T> distribution)
    {
        reply.Vector(name, distribution.Probabilities, distribution.RelativeErrorBound, distribution.At);
        reply.Json.WriteString("method", distribution.Method.Name());
    }

    private void Write(string name, StateValues<int, T> values) =>
        reply.Vector(name, values.Values, values.RelativeErrorBound, values.At);
}
