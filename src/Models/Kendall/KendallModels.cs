namespace MarkovSolver.Models;

/// <summary>Declares the model that a name in Kendall's notation stands for, and builds its queue from the parameters.</summary>
internal sealed class KendallModels(KendallName name)
{
    public static readonly ModelParameter Rho = Optional("rho", ParameterDomain.Positive, "Load per server; or give lambda");
    public static readonly ModelParameter Lambda =
        Optional(
            "lambda",
            ParameterDomain.Positive,
            "Arrival rate: of batches if there are any, and of each idle source of a population");
    public static readonly ModelParameter Mu =
        Optional("mu", ParameterDomain.Positive, "Service rate of one server; 1 unless the law of service states its mean");

    private static readonly ModelParameter ArrivalScv = Optional(
        "arrival-scv", ParameterDomain.NonNegative,
        "Squared coefficient of variation of the gaps: for H2, or to fit a law for G");
    private static readonly ModelParameter ServiceScv =
        Optional("service-scv", ParameterDomain.NonNegative, "The same of service times");
    private static readonly ModelParameter Service =
        Optional("service", ParameterDomain.Law, "For G or PH: " + ServiceSyntax.Forms);
    private static readonly ModelParameter Patience =
        Optional("patience", ParameterDomain.Law, "How long a job waits before it gives up: exp:MEAN or det:TIME");
    private static readonly ModelParameter Arrivals =
        new("arrivals", ParameterDomain.Law, "For G, PH or MAP: " + ArrivalProcess.Forms, false)
        {
            ParseLaw = (text, files) => ArrivalProcess.Parse(text, (LawFiles?)files),
        };
    private static readonly ModelParameter Batch =
        new("batch", ParameterDomain.Law, "Jobs in each arrival: " + BatchSize.Forms, false)
        {
            ParseLaw = (text, files) => BatchSize.Parse(text, (LawFiles?)files),
        };
    private static readonly ModelParameter Quantile =
        ModelParameter.Quantile.Described("A probability, such as 0.95; adds that quantile of the wait and of the stay");

    public ModelDeclaration Declare()
    {
        ModelParameter servers = name.Servers == "c"
            ? ManyServers.Servers
            : Optional("servers", ParameterDomain.PositiveCount, "As in the name");
        ModelParameter capacity = name.Capacity == "K"
            ? new("capacity", ParameterDomain.PositiveCount, "Most jobs in the system, service included")
            : ModelParameter.Capacity;
        ModelParameter[] parameters =
        [
            Rho, Lambda, Mu, servers, capacity, ArrivalScv, ServiceScv, ArrivalsParameter(), Service,
            Batch, Patience, KendallQueue.PopulationParameter, ManyServers.LeadTime, Quantile,
        ];
        return new(name.ToString(), "A queue in Kendall's notation", Example(), parameters, KendallQueue.AllMeasures, Create)
        {
            FiniteExample = name.Capacity == "" ? Example() + " --capacity 20" : Example(),
        };
    }

    private static ModelParameter Optional(string name, ParameterDomain domain, string description) =>
        new(name, domain, description, isRequired: false);

    /// <summary>The count that a part of the name gives, which a parameter may repeat but not contradict.</summary>
    private int? Count(string part, ModelParameter parameter, ModelArguments given)
    {
        int? asked = given.OptionalCount(parameter);
        if (part is "" or "c" or "K" or "N")
            return asked
                ?? (part == "" ? null : throw new ModelParameterException($"{{{parameter.Name}}} is missing. {name} needs it."));
        int? named = KendallName.Number(part) is { } number ? parameter.CheckCount(number) : null;
        return asked is null || asked == named
            ? named
            : throw new ModelParameterException(
                $"{{{parameter.Name}}} contradicts the {part} in {name}. Write a letter there, as in M/M/c/K/N.");
    }

    /// <summary>For a MAP, a file holds its matrices and not observed gaps.</summary>
    private ModelParameter ArrivalsParameter() => name.Arrivals is not ("MAP" or "MMPP")
        ? Arrivals
        : new(Arrivals.Name, Arrivals.Domain, Arrivals.Description, isRequired: false)
        {
            ParseLaw = (text, files) =>
                Arrivals.ParseLaw!(text.StartsWith(
                    "file:", StringComparison.OrdinalIgnoreCase) ? $"{name.Arrivals}:{text}" : text, files),
        };

    private string Example()
    {
        string arrivals = name.Arrivals switch
        {
            "H2" => " --arrival-scv 2",
            "G" or "GI" or "PH" => " --arrivals erlang:2,1",
            "MAP" or "MMPP" => " --arrivals 'mmpp:3,1;-1,1;2,-2'",
            _ => "",
        };
        string service =
            name.Service switch { "H2" => " --service-scv 4", "G" or "GI" or "PH" => " --service erlang:3,1", _ => "" };
        return $"--rho 0.8{(name.Servers == "c" ? " --servers 4" : "")}{(name.Capacity == "K" ? " --capacity 20" : "")}"
            + $"{(name.Population == "N" ? " --population 30" : "")}{arrivals}{service}"
            + $"{(name.HasBatches ? " --batch det:2" : "")}";
    }

    private KendallQueue Create(ModelArguments given)
    {
        int? servers = Count(name.Servers, ManyServers.Servers, given);
        int? capacity = Count(name.Capacity == "c" ? KendallName.Spell(servers) : name.Capacity, ModelParameter.Capacity, given);
        int? population = Count(name.Population, KendallQueue.PopulationParameter, given);
        BatchSize? batch = given.OptionalLaw<BatchSize>(Batch, "the law of a batch");
        if (name.HasBatches && batch is null)
            throw new ModelParameterException($"{{batch}} is missing. {name} needs it: {BatchSize.Forms}.");

        ServiceTime? stated = given.OptionalLaw<ServiceTime>(Service, "the law of a time");
        ServiceTime service = Time(name.Service, stated, Service, given.Optional(ServiceScv), ServiceScv);
        if (Mu.Check(given.Optional(Mu)) is { } mu)
            service = service.WithMean(1 / mu);

        ArrivalProcess? process = given.OptionalArrivals(Arrivals);
        ArrivalProcess arrivals =
            process is { Gap: null } && name.Arrivals is "MAP" or "MMPP" or "G" && !given.Contains(ArrivalScv.Name)
            ? process
            : ArrivalProcess.Renewal(Time(name.Arrivals, Gap(process), Arrivals, given.Optional(ArrivalScv), ArrivalScv));
        Rational jobsPerArrival = (batch?.Mean ?? 1) * (population ?? 1);
        Rational rate = (Rho.Check(given.Optional(Rho)), given.Optional(Lambda)) switch
        {
            ({ }, { }) => throw new ModelParameterException("Give {rho} or {lambda}, not both."),
            ({ } rho, _) => rho * (servers ?? 1) / service.Mean / jobsPerArrival,
            (_, { } lambda) => lambda,
            _ => process?.Rate
                ?? throw new ModelParameterException("The load is missing. Give {rho}, the load per server, or {lambda}."),
        };
        ServiceTime? patience = given.OptionalLaw<ServiceTime>(Patience, "the law of a time");
        return new(arrivals.WithRate(rate), service, servers, capacity, patience, population, batch)
        {
            LeadTime = given.Optional(ModelParameter.LeadTime),
            Quantile = given.Optional(ModelParameter.Quantile),
        };
    }

    private ServiceTime? Gap(ArrivalProcess? process) => process is null ? null : process.Gap
        ?? throw new ModelParameterException(
            $"{{arrivals}} is a MAP, which contradicts {name} or {{arrival-scv}}. Write MAP in the name.");

    /// <summary>The law that a letter stands for, of mean 1 unless it is stated.</summary>
    private ServiceTime Time(string letter, ServiceTime? stated, ModelParameter law, Rational? scv, ModelParameter variation)
    {
        variation.Check(scv);
        if (stated is not null && scv is not null)
            throw new ModelParameterException($"Give {{{law.Name}}} or {{{variation.Name}}}, not both.");
        ServiceTime time = stated ?? LawText.For(law.Name, () => (letter, scv) switch
        {
            ("M", _) => ServiceTime.Exponential(1),
            ("D", _) => ServiceTime.Deterministic(1),
            (['E', ..], _) => ServiceTime.Gamma(KendallName.Number(letter)!.Value, 1),
            ("H2", { } high) when high >= 1 => FittedTime.Balanced(high),
            ("H2", _) => throw new ModelParameterException($"H2 needs {{{variation.Name}}}, of at least 1."),
            (not ("MAP" or "MMPP"), { } any) => ServiceTime.Fitted(1, any),
            _ => throw new ModelParameterException(
                $"{name} needs {{{law.Name}}}{(letter[0] == 'M' ? "" : $", or {{{variation.Name}}} to fit a law")}. "
                + $"{law.Description}."),
        });
        bool fits = letter switch
        {
            "M" => time.IsExponential,
            "D" => time.IsFixed,
            "H2" => time.Form.PhaseCount is 1 or 2 && time.SquaredCoefficientOfVariation >= 1,
            ['E', ..] => time.Form is TimeForm.Mixture { Parts.Length: 1 } mixture && mixture.Shape == KendallName.Number(letter),
            "G" or "GI" => true,
            _ => time.Form.PhaseCount > 0,
        };
        return fits && (scv is null || scv == time.SquaredCoefficientOfVariation)
            ? time
            : throw new ModelParameterException(
                $"{{{(scv is null ? law : variation).Name}}} contradicts the {letter} in {name}. Write G there.");
    }
}
