namespace MarkovSolver.Chains;

/// <summary>The Poisson law.</summary>
internal sealed class PoissonCount(Rational mean) : CountDistribution
{
    public override Rational Mean => mean;

    internal override Rational SecondFactorialMoment => mean * mean;

    internal override WideDouble TailRatio(int k) => WideDouble.Min(1, mean.ToWideDouble() * 1.001 / (k + 1.0));

    internal override CountTable<T> Table<T>(int count, Work work) => new PoissonTerms<T>(mean).Table(count, work);
}
