namespace MarkovSolver.Native;

/// <summary>The questions about a built-in model, or a queue by its Kendall name.</summary>
internal sealed class ModelQuestions
{
    private const int MostRows = 2_000_000;

    private readonly Request request;
    private readonly Reply reply;
    private readonly (ModelParameter Parameter, string Text)[] numbers;

    public ModelQuestions(Request request, Reply reply)
    {
        (this.request, this.reply) = (request, reply);
        Model = BuiltInModels.Get(request.Text("model"));
        (ModelParameter Parameter, string Text)[] given =
            [.. request.Members("parameters").Select(each => (Find(each.Name), each.Value.ToString()))];
        numbers = Array.FindAll(given, each => each.Parameter.Domain != ParameterDomain.Law);
        var reading = new ReadOptions { Solver = request.Solver };
        var files = new LawFiles(
            path => ObservationFile.Read(path, reading, request.Cancellation), path =>
                NumberRows.Read(path, reading, request.Cancellation));
        Laws = given.Except(numbers)
            .Aggregate(new ModelArguments(), (laws, each) => laws.WithLaw(each.Parameter, each.Text, files));
        reply.Json.WriteString("model", Model.Name);
    }

    public ModelDeclaration Model { get; }

    public ModelArguments Laws { get; }

    public ParameterGrid Grid =>
        new(numbers.Select(each => ParameterRange.Parse(each.Parameter.Name, each.Text, each.Parameter.IsCount)));

    public void Solve<T>() where T : struct, IScalar<T>
    {
        ModelArguments at = Laws;
        foreach ((ModelParameter parameter, string text) in numbers)
        {
            at = Rational.TryParse(text, out Rational value)
                ? at.With(parameter.Name, value)
                : throw new ArgumentException(
                    $"{Request.Keyword(parameter.Name)} is '{text}', which is not one number. Ranges are for sweep.");
        }

        Write(Model.Solve<T>(at, request.Texts("measures"), request.Solver, request.Cancellation));
    }

    public void Sweep<T>() where T : struct, IScalar<T>
    {
        var sweep = new Sweep(Grid);
        if (sweep.RowCount > MostRows)
            throw new ArgumentException(
                "A sweep that is held in memory has up to 2,000,000 points. The tool streams larger ones.");
        reply.Objects("rows", sweep.Run<T>(Model, Laws, request.Texts("measures"), request.Solver, request.Cancellation), row =>
        {
            reply.Point("parameters", row.Arguments, Laws);
            if (row.Failure is null)
                Write(row.Result);
            else
                reply.Json.WriteString("failure",
                    row.Failure is ModelParameterException named ? named.MessageWith(Request.Keyword) : row.Failure.Message);
        });
    }

    public void Optimize()
    {
        var optimization = new Optimization(Model, numbers.Select(each => SearchRange.Parse(each.Parameter, each.Text)))
        {
            Given = Laws,
            Minimize = request["minimize"]?.GetString(),
            Maximize = request["maximize"]?.GetString(),
            Targets = request.Texts("targets") ?? [],
        };
        Optimum optimum = optimization.Run(request.Solver, request.Cancellation);
        reply.Json.WriteBoolean("isFeasible", optimum.IsFeasible);
        reply.Json.WriteBoolean("isExhaustive", optimum.IsExhaustive);
        reply.Json.WriteNumber("ties", optimum.Ties.Count);
        reply.Json.WriteNumber("undecided", optimum.Undecided.Count);
        reply.Json.WriteString("refusal", optimum.Refusal?.MessageWith(Request.Keyword));
        reply.Point("parameters", optimum.Values.Aggregate(new ModelArguments(), (at, each) => at.With(each.Name, each.Value)),
            Laws);
        reply.Point("resolution",
            optimum.Values.Aggregate(new ModelArguments(), (at, each) => at.With(each.Name, each.Resolution)), Laws);
        reply.Texts("onEdge", optimum.Values.Where(each => each.IsOnEdge).Select(each => each.Name));
        reply.Number("objective", optimum.Objective);
        if (optimum.Result is { } result)
            Write(result);
    }

    private ModelParameter Find(string name) => Model.Parameters.FirstOrDefault(parameter => parameter.Name == name)
        ?? throw new ModelParameterException(
            $"{Model.Name} has no parameter {{{name}}}. "
            + $"It has {string.Join(", ", Model.Parameters.Select(each => $"{{{each.Name}}}"))}.");

    private void Write<T>(ModelResult<T> result) where T : struct, IScalar<T>
    {
        reply.Json.WriteString("method", result.Method?.Name());
        reply.Texts("remarks", result.Notes);
        reply.Json.WriteStartObject("measures");
        foreach ((string name, Bounded<T> value) in result.Measures)
            reply.Number<T>(name, value);
        reply.Json.WriteEndObject();
    }
}
