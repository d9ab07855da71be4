namespace MarkovSolver.Chains;

/// <summary>A law given by a list of exact probabilities.</summary>
internal sealed class FiniteCount(Rational[] exact) : CountDistribution
{
    public override Rational Mean => Summation<Rational>.Of([.. exact.Select((p, k) => p * k)]);

    internal override Rational SecondFactorialMoment =>
        Summation<Rational>.Of([.. exact.Select((p, k) => p * k * (k - 1))]);

    internal override WideDouble TailRatio(int k) => k + 1 >= exact.Length ? 0 : 1;

    internal override CountTable<T> Table<T>(int count, Work work)
    {
        var probabilities = new T[count];
        var tails = new T[count];
        Rational tail = 1;
        for (int k = 0; k < Math.Min(count, exact.Length); k++)
        {
            work.Check();
            probabilities[k] = T.FromRational(exact[k]);
            tails[k] = T.FromRational(tail);
            tail -= exact[k];
        }

        return new(probabilities, tails, _ => 1);
    }
}
