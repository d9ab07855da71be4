namespace MarkovSolver.Cli;

/// <summary>The library's <see cref="StateText{T}"/>, with its answers rounded to the chain's scalar.</summary>
internal sealed class OldStateText<T>(LabeledChain<T> model, Work work) where T : struct, IScalar<T>
{
    private readonly StateText<T> reader = new(model, work.Options, work.Cancellation);

    public bool[] Set(string option, string text)
    {
        bool[] marked = new bool[model.Chain.StateCount];
        foreach (int state in reader.States(text, option))
            marked[state] = true;
        return marked;
    }

    public T[] Distribution(string option, string text)
    {
        IReadOnlyList<Rational> weights = reader.Start(text, option);
        Rational total = weights.Aggregate((sum, weight) => sum + weight);
        return [.. weights.Select(weight => T.FromRational(weight / total))];
    }

    public (T[] Rates, double Roundings) Reward(string option, string text) => ([.. reader.Rewards(text, option)[^1].Rates.Select(T.FromRational)], 1);
}
