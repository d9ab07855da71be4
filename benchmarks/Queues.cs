namespace MarkovSolver.Benchmarks;

/// <summary>The smallest probabilities of two long queues, to about 25 digits.</summary>
internal static class Queues
{
    /// <summary>From here on a tail of D/M/1;m is geometric to 80 digits, at loads of 0.9 and 1.1.</summary>
    private const int Settled = 1000;

    /// <summary>The closed form.</summary>
    public static Quad MM1KLoss(Rational load, int capacity)
    {
        Quad rho = Quad.FromRational(load);
        Quad power = Power(rho, capacity);
        return (Quad.One - rho) * power / (Quad.One - (power * rho));
    }

    /// <summary>The chance of the full queue, or at a load above 1 of the empty one, from short chains in 120 bits.</summary>
    public static Quad DM1Tail(Rational load, int m)
    {
        Quad Solved(int size) => new DM1(load, size).Solve<Quad>().ProbabilityAt(load < 1 ? size : 0).Value;
        if (m <= Settled)
            return Solved(m);
        Quad first = Solved(Settled);
        return first * Power(Solved(Settled + 1) / first, m - Settled);
    }

    private static Quad Power(Quad value, int exponent)
    {
        if (exponent == 0)
            return Quad.One;
        Quad half = Power(value, exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * value;
    }
}
