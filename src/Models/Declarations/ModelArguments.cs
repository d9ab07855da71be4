namespace MarkovSolver.Models;

/// <summary>Values for a model's parameters, by name. Numbers are exact: 0.1 is 1/10. Immutable.</summary>
/// <example>
/// <code>
/// var given = new ModelArguments { ["lambda"] = 1, ["n"] = 5 }.With("service", ServiceTime.Deterministic(0.5));
/// </code>
/// </example>
public sealed class ModelArguments
{
    /// <summary>Each value is a <see cref="Rational"/> or a law. A model has so few that a search beats a hash.</summary>
    private KeyValuePair<string, object>[] values;

    /// <summary>No values.</summary>
    public ModelArguments() => values = [];

    internal ModelArguments(KeyValuePair<string, object>[] values) => this.values = values;

    /// <summary>The parameters that have a value, in the order given.</summary>
    public IEnumerable<string> Names => values.Select(pair => pair.Key);

    internal ReadOnlySpan<KeyValuePair<string, object>> Values => values;

    /// <summary>The value of a parameter that is a number.</summary>
    /// <exception cref="ModelParameterException">It has none, or is a law.</exception>
    public Rational this[string name]
    {
        get => Get<Rational>(name, "a number");
        init => values = Replaced(name, value);
    }

    /// <summary>Whether a parameter has a value.</summary>
    public bool Contains(string name) => IndexOf(name) >= 0;

    /// <summary>The value of a parameter that is a whole number.</summary>
    /// <exception cref="ModelParameterException">It has none, or one that is no <see cref="int"/>.</exception>
    public int Whole(string name)
    {
        Rational value = this[name];
        if (!value.IsInteger || Rational.Abs(value) > int.MaxValue)
            throw new ModelParameterException(
                $"{{{name}}} is {value.ToShortString()}, but it must be a whole number below 2^31.");
        return (int)value.Numerator;
    }

    /// <summary>The value of a parameter that is the law of a time.</summary>
    /// <exception cref="ModelParameterException">It has none, or is a number.</exception>
    public ServiceTime Time(string name) => Get<ServiceTime>(name, "the law of a time");

    /// <summary>The same values, with this one added or replaced.</summary>
    public ModelArguments With(string name, Rational value) => new(Replaced(name, value));

    /// <inheritdoc cref="With(string, Rational)"/>
    public ModelArguments With(string name, ServiceTime law)
    {
        ArgumentNullException.ThrowIfNull(law);
        return new(Replaced(name, law));
    }

    /// <inheritdoc cref="With(string, Rational)"/>
    public ModelArguments WithArrivals(string name, ArrivalProcess process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return new(Replaced(name, process));
    }

    /// <inheritdoc cref="With(string, Rational)"/>
    public ModelArguments WithBatch(string name, BatchSize law)
    {
        ArgumentNullException.ThrowIfNull(law);
        return new(Replaced(name, law));
    }

    /// <summary>The same values, with a parameter's law as the command line spells it.</summary>
    /// <param name="parameter">A parameter whose domain is <see cref="ParameterDomain.Law"/>.</param>
    /// <param name="text">The spelling.</param>
    /// <param name="files">Reads any file that it names; null to allow none.</param>
    /// <exception cref="ModelParameterException">The text is not such a law.</exception>
    public ModelArguments WithLaw(ModelParameter parameter, string text, LawFiles? files = null)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        object law =
            parameter.ParseLaw?.Invoke(text, files) ?? LawText.For(parameter.Name, () => ServiceSyntax.Parse(text, files));
        return new(Replaced(parameter.Name, law));
    }

    /// <summary>
    /// A text that is the same for two laws of a parameter if they have the same first moments, such as for a journal.
    /// </summary>
    public string Signature(string name) => Get<object>(name, "a law") switch
    {
        ArrivalProcess { Gap: null } process => string.Join(
            ' ', process.Phases.Hidden.Concat(process.Phases.Arrivals).Select(move => $"{move.From}>{move.To}:{move.Value}")),
        ArrivalProcess process => $"{process.Gap.Mean} {process.Gap.SecondMoment}",
        BatchSize batch => $"{batch.Mean} {batch.FactorialMoment(2)} {batch.FactorialMoment(3)}",
        _ => $"{Time(name).Mean} {Time(name).SecondMoment}",
    };

    /// <summary>Such as <c>lambda = 0.9, mu = 1</c>.</summary>
    public override string ToString() => string.Join(", ", values.Select(
        pair => $"{pair.Key} = {(pair.Value is Rational number ? number.ToShortString() : "a law")}"));

    internal ServiceTime Service(ModelParameter parameter) =>
        Contains(parameter.Name) ? Time(parameter.Name) : throw parameter.Missing();

    internal TLaw? OptionalLaw<TLaw>(ModelParameter parameter, string kind) where TLaw : class =>
        Contains(parameter.Name) ? Get<TLaw>(parameter.Name, kind) : null;

    /// <summary>A time stands for the gaps between arrivals.</summary>
    internal ArrivalProcess? OptionalArrivals(ModelParameter parameter) => OptionalLaw<object>(parameter, "") is ServiceTime gap
        ? ArrivalProcess.Renewal(gap)
        : OptionalLaw<ArrivalProcess>(parameter, "a process of arrivals");

    internal Rational Number(ModelParameter parameter) => Optional(parameter) ?? throw parameter.Missing();

    internal Rational? Optional(ModelParameter parameter) =>
        Contains(parameter.Name) ? this[parameter.Name] : (Rational?)null;

    internal int Count(ModelParameter parameter) => parameter.CheckCount(Number(parameter));

    internal int? OptionalCount(ModelParameter parameter) => Contains(parameter.Name) ? Count(parameter) : null;

    private int IndexOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        for (int index = 0; index < values.Length; index++)
        {
            if (values[index].Key == name)
                return index;
        }

        return -1;
    }

    private TValue Get<TValue>(string name, string kind)
    {
        int index = IndexOf(name);
        if (index < 0)
            throw new ModelParameterException($"{{{name}}} is missing.");
        return values[index].Value is TValue value
            ? value
            : throw new ModelParameterException($"{{{name}}} must be {kind}.");
    }

    private KeyValuePair<string, object>[] Replaced(string name, object value)
    {
        int index = IndexOf(name);
        return index < 0
            ? [.. values, new(name, value)]
            : [.. values[..index], new(name, value), .. values[(index + 1)..]];
    }
}
