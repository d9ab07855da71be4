namespace MarkovSolver.Tests;

/// <summary>Queues from text such as <c>M/D/c --servers 4 --rho 0.8</c>.</summary>
internal static class Kendall
{
    public static KendallQueue Queue(string text)
    {
        string[] words = text.Split(' ');
        ModelDeclaration model = BuiltInModels.Get(words[0]);
        var given = new ModelArguments();
        foreach (string[] option in words[1..].Chunk(2))
        {
            ModelParameter parameter = model.Parameters.Single(known => "--" + known.Name == option[0]);
            given = parameter.Domain == ParameterDomain.Law
                ? given.WithLaw(parameter, option[1])
                : given.With(parameter.Name, Rational.Parse(option[1]));
        }

        return (KendallQueue)model.Create(given);
    }

    public static ModelSolution<WideDouble> Solved(string text) => Queue(text).Solve();
}
