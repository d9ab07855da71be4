namespace MarkovSolver.Models;

/// <summary>Reads the files that the spelling of a law names. Immutable.</summary>
/// <param name="readObservations">Gives the observed values in the file with this path, for <c>file:PATH</c>.</param>
/// <param name="readRows">Gives its rows of numbers, for <c>map:file:PATH</c> and the like.</param>
public sealed class LawFiles(
    Func<string, IEnumerable<Rational>> readObservations, Func<string, IEnumerable<IEnumerable<Rational>>> readRows)
{
    internal IEnumerable<Rational> ReadObservations(string path) => readObservations(path);

    internal IEnumerable<IEnumerable<Rational>> ReadRows(string path) => readRows(path);
}
