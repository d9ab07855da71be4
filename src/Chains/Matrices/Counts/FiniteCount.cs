namespace MarkovSolver.Chains;

/// <summary>A law given by a list of exact probabilities.</summary>
internal sealed class FiniteCount(Rational[] exact) : CountDistribution
{
    public override Rational Mean => Summation<Rational>.Of([.. exact.Select((p, k) => p * k)]);

    internal override Rational SecondFactorialMoment => Summation<Rational>.Of([.. exact.Select((p, k) => p * k * (k - 1))]);

    internal override CountTable<T> Table<T>(int count, Work work)
    {
        T[] probabilities = new T[count], tails = new T[count];
        Rational tail = 1;
        for (int k = 0; k < Math.Min(count, exact.Length); tail -= exact[k++])
            (probabilities[k], tails[k]) = (T.FromRational(exact[k]), T.FromRational(tail));
        return new(probabilities, tails, _ => 1);
    }
}
