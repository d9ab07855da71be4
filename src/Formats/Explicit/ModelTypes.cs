namespace MarkovSolver.Formats;

/// <summary>The kinds of model that PRISM's and Storm's files name.</summary>
internal static class ModelTypes
{
    public static string Name(ChainKind kind) => kind == ChainKind.Ctmc ? "CTMC" : "DTMC";

    /// <exception cref="ChainFormatException">It is no Markov chain.</exception>
    public static ChainKind KindOf(string name, LineReader reader)
    {
        string word = name.Trim();
        return word.ToUpperInvariant() switch
        {
            "DTMC" => ChainKind.Dtmc,
            "CTMC" => ChainKind.Ctmc,
            string other => throw reader.Error(
                $"The model is of the kind {Source.Quote(word)}{Meaning(other)}, which is not supported. "
                + "Only dtmc and ctmc are."),
        };
    }

    private static string Meaning(string name) => name switch
    {
        "MDP" or "POMDP" or "IMDP" or "IPOMDP" or "CTMDP" => ", a decision process",
        "MA" or "MARKOV AUTOMATON" => ", a decision process in continuous time",
        "IDTMC" => ", a chain with intervals for probabilities",
        "SMG" or "CSG" or "STPG" => ", a game",
        _ => "",
    };
}
