using static MarkovSolver.Verification.RealMath;

namespace MarkovSolver.Verification;

/// <summary>The operators and functions of a user's formula. A truth is 1 or 0.</summary>
internal static class FormulaFunctions
{
    private const int MaxFactorial = 100_000;
    private const int Any = int.MaxValue;

    private static readonly OrderedDictionary<string, (int Least, int Most, Func<Real[], Real> Apply)> All = new()
    {
        ["exp"] = (1, 1, x => Exp(x[0])),
        ["log"] = (1, 2, x => x.Length == 1 ? Log(x[0]) : Log(x[0]) / Log(x[1])),
        ["ln"] = (1, 1, x => Log(x[0])),
        ["log2"] = (1, 1, x => Log(x[0]) / Log(2)),
        ["log10"] = (1, 1, x => Log(x[0]) / Log(10)),
        ["sqrt"] = (1, 1, x => Sqrt(x[0])),
        ["pow"] = (2, 2, x => Pow(x[0], x[1])),
        ["abs"] = (1, 1, x => Abs(x[0])),
        ["min"] = (2, Any, x => x.Aggregate(Min)),
        ["max"] = (2, Any, x => x.Aggregate(Max)),
        ["floor"] = (1, 1, x => Floor(x[0])),
        ["ceil"] = (1, 1, x => -Floor(0 - x[0])),
        ["round"] = (1, 1, x => Floor(x[0] + new Rational(1, 2))),
        ["factorial"] = (1, 1, x => Factorial(x[0])),
        ["tanh"] = (1, 1, x => 1 - (2 / (Exp(2 * x[0]) + 1))),
        ["Phi"] = (1, 1, x => NormalCdf(x[0])),
        ["phi"] = (1, 1, x => NormalDensity(x[0])),
        ["normcdf"] = (1, 1, x => NormalCdf(x[0])),
        ["normpdf"] = (1, 1, x => NormalDensity(x[0])),
        ["norminv"] = (1, 1, x => NormalQuantile(x[0])),
        ["erf"] = (1, 1, x => (2 * NormalCdf(x[0] * Sqrt(2))) - 1),
        ["erfc"] = (1, 1, x => 2 * NormalCdf((0 - x[0]) * Sqrt(2))),
        ["+"] = (2, Any, x => x.Aggregate((sum, term) => sum + term)),
        ["-"] = (1, 2, x => x.Length == 1 ? 0 - x[0] : x[0] - x[1]),
        ["*"] = (2, Any, x => x.Aggregate((product, factor) => product * factor)),
        ["/"] = (2, 2, x => x[0] / x[1]),
        ["^"] = (2, 2, x => Pow(x[0], x[1])),
        ["<"] = Comparing(sign => sign < 0),
        ["<="] = Comparing(sign => sign <= 0),
        [">"] = Comparing(sign => sign > 0),
        [">="] = Comparing(sign => sign >= 0),
        ["="] = Comparing(sign => sign == 0),
        ["!="] = Comparing(sign => sign != 0),
        ["!"] = (1, 1, x => Sign(x[0]) == 0 ? 1 : 0),
        ["&"] = (2, Any, x => x.All(truth => Sign(truth) != 0) ? 1 : 0),
        ["|"] = (2, Any, x => x.Any(truth => Sign(truth) != 0) ? 1 : 0),
    };

    public static IEnumerable<string> Names => All.Keys.Where(name => char.IsLetter(name[0])).Append(FormulaParser.Exact);

    /// <summary>What is wrong with a call; null if nothing is.</summary>
    public static string? Fault(string name, int arguments)
    {
        if (!All.TryGetValue(name, out (int Least, int Most, Func<Real[], Real> Apply) function))
            return $"There is no function '{name}'. There are {string.Join(", ", Names)}.";
        string count =
            function.Most == function.Least ? "" : function.Most == Any ? " or more" : Invariant($" or {function.Most}");
        return arguments >= function.Least && arguments <= function.Most
            ? null
            : Invariant($"{name} takes {function.Least}{count} argument{(function.Most == 1 ? "" : "s")}, not {arguments}.");
    }

    public static Real Apply(string name, Real[] arguments) => All[name].Apply(arguments);

    private static (int, int, Func<Real[], Real>) Comparing(Func<int, bool> holds) =>
        (2, 2, x => holds(Sign(x[0] - x[1])) ? 1 : 0);

    private static Rational Floor(Real x)
    {
        if (x.AsFraction is { } fraction)
            return fraction.Floor();
        Bounded<WideDouble> rough = x.ToBounded();
        if (!(rough.AbsoluteErrorBound < 0.25))
            throw new UndefinedValueException("the whole part of a number that is too large, or not known");
        Rational nearest = (rough.Value.ToRational() + new Rational(1, 2)).Floor();
        return Sign(x - nearest) < 0 ? nearest - 1 : nearest;
    }

    private static Real Factorial(Real x) => x.AsFraction is { IsInteger: true, Sign: >= 0 } whole && whole <= MaxFactorial
        ? Enumerable.Range(1, (int)whole.Numerator).Aggregate((Real)1, (product, factor) => product * factor)
        : throw new UndefinedValueException("a factorial of a number that is not whole, from 0 to 100,000");
}
