using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>A built-in model with values for its parameters.</summary>
internal sealed record ModelCase(string Name, (string Name, string Text)[] Values)
{
    public ModelDeclaration Model => BuiltInModels.Get(Name);

    public ModelArguments Arguments => Values.Aggregate(new ModelArguments(), (all, value) => value.Name == "service"
        ? all.With(value.Name, ServiceTime.Parse(value.Text))
        : all.With(value.Name, Q(value.Text)));

    /// <summary>The measures in far more digits than anything that is held against them.</summary>
    public Dictionary<string, Rational> Truth() => Model.Solve<BigFloat<Bits512>>(Arguments).Measures
        .ToDictionary(measure => measure.Key, measure => measure.Value.Value.ToRational());

    public override string ToString() => $"{Name} {string.Join(' ', Values.Select(value => $"--{value.Name} {value.Text}"))}";
}

internal static class RandomModels
{
    private static readonly Gen<Rational> Rate =
        Gen.Select(Gen.Int[1, 999], Gen.Int[-3, 0], (digits, power) => digits * Rational.Pow(10, power));

    /// <summary>Stable loads, from tiny to within a hair of 1, where differences of inputs cancel.</summary>
    private static readonly Gen<Rational> Load = Gen.OneOf(
        Gen.Int[1, 99].Select(percent => new Rational(percent, 100)),
        Gen.Int[3, 12].Select(nines => 1 - Rational.Pow(10, -nines)),
        Gen.Int[3, 9].Select(zeros => Rational.Pow(10, -zeros)));

    private static readonly Gen<Rational> AnyLoad =
        Gen.OneOf(Load, Load.Select(load => 1 / load), Gen.Const(Rational.One));

    /// <summary>In mean service times.</summary>
    private static readonly Gen<Rational> Time = Gen.OneOfConst(Q("0"), Q("1e-9"), Q("0.3"), Q("7"), Q("60"));

    public static Gen<ModelCase> Any { get; } = Gen.OneOf(
        Gen.Select(Rate, AnyLoad, Gen.Int[1, 60], Time, (mu, rho, room, time) =>
            Case("mm1k", ("lambda", rho * mu), ("mu", mu), ("capacity", room), ("lead-time", time / mu),
                ("penalty", 3))),
        Gen.Select(
            Rate,
            Load,
            Time,
            (mu, rho, time) => Case("mm1k", ("lambda", rho * mu), ("mu", mu), ("lead-time", time / mu))),
        Gen.Select(Gen.Int[1, 300], Gen.Int[1, 25], (percent, m) => Case("dm1", ("rho", new(percent, 100)), ("m", m))),
        Gen.Select(Gen.Int[10, 300], Gen.Int[1, 6], Gen.Int[0, 12], (percent, stages, halves) =>
            Case("ekm1", ("rho", new(percent, 100)), ("stages", stages), ("max-wait", new(halves, 2)))),
        Gen.Select(Rate, Load, Gen.Int[1, 12], Time, (mu, rho, servers, time) =>
            Case("mmc", ("lambda", rho * mu * servers), ("mu", mu), ("servers", servers),
                ("lead-time", time / mu / servers))),
        Gen.Select(Rate, AnyLoad, Gen.Int[1, 8], Gen.Int[0, 20], Gen.Int[0, 3], Time,
            (mu, rho, servers, room, haste, time) => Case(
            "mmc", ("lambda", rho * mu * servers), ("mu", mu), ("servers", servers), ("capacity", servers + room),
            ("abandon-rate", haste * mu / 2), ("lead-time", time / mu / servers))),
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 8], Time, (lambda, servers, time) =>
            Case("mmc", ("lambda", lambda), ("mu", 1), ("servers", servers), ("abandon-rate", Q("0.7")),
                ("lead-time", time))),
        Gen.Select(Load, Gen.Int[0, 20], Gen.Int[0, 12], (rho, tenths, threshold) =>
            Case("two-speed", ("lambda", rho), ("mu-low", new(tenths, 10)), ("mu-high", 1), ("threshold", threshold))),
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 20], Gen.Int[0, 2], Gen.Int[0, 2], Gen.Int[1, 5],
            (lambda, low, down, gap, room) => Case(
            "hysteresis", ("lambda", new(lambda, 10)), ("mu-low", new(low, 10)), ("mu-high", Q("1.4")), (
                "switch-down", down),
            ("switch-up", down + gap), ("capacity", room), ("lead-time", 2))),
        Gen.Select(Load, Gen.Int[1, 40], Gen.OneOfConst("det:1", "erlang:3,1", "lognormal:1,2"), (rho, n, law) =>
            new ModelCase("n-policy", [("lambda", $"{rho}"), ("service", law), ("n", $"{n}"), ("setup-cost", "0.1")])));

    private static ModelCase Case(string name, params (string Name, Rational Value)[] values) =>
        new(name, [.. values.Select(value => (value.Name, value.Value.ToString()))]);
}
