using static MarkovSolver.Verification.RealMath;

namespace MarkovSolver.Verification;

/// <summary>The classic approximations of the mean wait, in mean service times.</summary>
internal sealed class WaitFormulas(ComparisonPoint at)
{
    private readonly Rational rho = at.Facts.Rho;
    private readonly Rational a = at.Facts.ArrivalScv;
    private readonly Rational s = at.Facts.ServiceScv;
    private readonly Rational c = at.Facts.Servers ?? throw new UndefinedValueException("unlimited servers");

    private Real Markovian => Wait("M/M/c");

    private Real FixedService => Wait("M/D/c");

    /// <summary>Cosmetatos's correction.</summary>
    private Real Gamma => c == 1 ? 0 : (1 - rho) * (c - 1) * (Sqrt(4 + (5 * c)) - 2) / (16 * c * rho);

    private bool IsRegularAndExponential => a.IsZero && at.Facts.Service.IsExponential;

    public Real Kingman() => rho * (a + s) / (2 * (1 - rho));

    public Real KingmanBound() => (a + (rho * rho * s)) / (2 * rho * (1 - rho));

    public Real DaleyBound() => (((2 - rho) * a) + (rho * s)) / (2 * (1 - rho));

    public Real Marchal() => rho * (1 + s) / (2 * (1 - rho)) * (a + (rho * rho * s)) / (1 + (rho * rho * s));

    public Real KraemerLangenbachBelz() => Kingman() * Exp(a <= 1
        ? -2 * (1 - rho) * (1 - a) * (1 - a) / (3 * rho * (a + s))
        : -(1 - rho) * (a - 1) / (a + (4 * s)));

    public Real AllenCunneen() => (a + s) / 2 * Markovian;

    public Real Sakasegawa() => (a + s) / 2 * Pow(rho, c == 1 ? 1 : Sqrt((2 * c) + 2) - 1) / (c * (1 - rho));

    public Real Cosmetatos() => IsRegularAndExponential
        ? (1 - (4 * Gamma)) * Markovian * Wait("D/M/1") / Wait("M/M/1")
        : (s + ((1 - s) * (1 + Gamma) / 2)) * Markovian;

    public Real BoxmaCohenHuffels()
    {
        Real weight = c == 1 ? 1 : (c + 1) / (c - 1) * (((1 + s) / ((c + 1) * LeastResidual.Of(at.Facts, at.Work))) - 1);
        return (1 + s) / ((2 * weight / Markovian) + ((1 - weight) / FixedService));
    }

    public Real Kimura()
    {
        Real Term(Rational weight, string queue) => weight.IsZero ? 0 : weight / Wait(queue);
        return (a + s) / (Term(1 - a, "D/M/c") + Term(1 - s, "M/D/c") + Term(2 * (a + s - 1), "M/M/c"));
    }

    public Real Whitt()
    {
        Real gamma = Min(new Rational(6, 25), Gamma);
        Real first = 1 + gamma;
        Real third = (1 - (4 * gamma)) * Exp(-2 * (1 - rho) / (3 * rho));
        if (IsRegularAndExponential)
            return third * Markovian / 2;
        Rational mean = (a + s) / 2;
        Real psi = mean >= 1 ? 1 : Pow(Min(1, (first + third) / 2), 2 * (1 - mean));
        Real factor = a >= s
            ? ((4 * (a - s) * first) + (s * psi)) / ((4 * a) - (3 * s))
            : (((s - a) * third) + ((s + (3 * a)) * psi)) / (2 * (a + s));
        return factor * mean * Markovian;
    }

    private Real Wait(string queue) => at.Exact(queue, "meanWait") * at.Facts.Mu;
}
