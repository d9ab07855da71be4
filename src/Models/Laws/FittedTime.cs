namespace MarkovSolver.Models;

/// <summary>Phase-type laws of mean 1 with a given squared coefficient of variation. Their rates are all fractions.</summary>
internal static class FittedTime
{
    /// <summary>The law, and what it is in words.</summary>
    public static (ServiceTime Law, string Kind) Of(Rational scv)
    {
        if (scv.Sign < 0)
            throw ServiceTime.Refusal(
                $"The squared coefficient of variation is {scv.ToShortString()}, but it cannot be negative.");
        if (scv.IsZero)
            return (ServiceTime.Deterministic(1), "a fixed time");
        if (scv == 1)
            return (ServiceTime.Exponential(1), "the exponential law");
        if (scv > 1)
            return (Balanced(scv), "H2 with balanced means");
        if ((1 / scv).IsInteger)
            return (ServiceTime.Gamma(1 / scv, 1), $"Erlang-{1 / scv}");
        if (1 / scv > PhaseType.MaxOrder)
        {
            throw ServiceTime.Refusal(
                $"A fit to so little variation needs over {PhaseType.MaxOrder} phases. Use erlang:K,MEAN, or det:MEAN.");
        }

        int stages = (int)(1 / scv).Floor() + 1;
        return (Coxian(stages, scv), FormattableString.Invariant($"a Coxian law of {stages} phases"));
    }

    /// <summary>
    /// The hyperexponential law whose two branches contribute equally to the mean. Its branches have irrational rates, but
    /// this chain has the same law.
    /// </summary>
    public static ServiceTime Balanced(Rational scv)
    {
        if (scv == 1)
            return ServiceTime.Exponential(1);
        Rational q = 2 / (scv + 1);
        Rational forth = q * (1 - q) / (2 - q);
        Rational back = q / (2 - q);
        return ServiceTime.PhaseType([1, 0], [[q - 2 - forth, forth], [back, -back]]);
    }

    /// <summary>Erlang's law, but that the last stage is often skipped, and is that much longer.</summary>
    private static ServiceTime Coxian(int stages, Rational scv)
    {
        Rational taken = 2 / ((stages * stages * scv) - (stages - 2));
        Rational Rate(int from, int to) => (stages - 1 - from, to - from) switch
        {
            (0, 0) => -taken * stages,
            (1, 1) => taken * stages,
            (_, 0) => -stages,
            (_, 1) => stages,
            _ => 0,
        };
        IEnumerable<int> all = Enumerable.Range(0, stages);
        return ServiceTime.PhaseType(
            all.Select(phase => (Rational)(phase == 0 ? 1 : 0)), all.Select(row => all.Select(to => Rate(row, to))));
    }
}
