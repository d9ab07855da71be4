using System.Collections.ObjectModel;

namespace MarkovSolver.Models;

/// <summary>The measures of a <see cref="ParametricModel"/> at one point, each with its bound. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ModelResult<T> where T : struct, IScalar<T>
{
    internal ModelResult(ModelEvaluation<T> evaluation)
    {
        Measures = new ReadOnlyDictionary<string, Bounded<T>>(evaluation.Values);
        Notes = evaluation.Notes;
        Method = evaluation.Method;
    }

    /// <summary>The measures by name, in the order in which the model gave them.</summary>
    public IReadOnlyDictionary<string, Bounded<T>> Measures { get; }

    /// <summary>Which measures were left out, and why.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The method that solved a built-in model; null for any other.</summary>
    public SolverMethod? Method { get; }

    /// <summary>A proven bound on the relative error of every measure; infinite if one cannot be told from zero.</summary>
    public WideDouble RelativeErrorBound =>
        Measures.Values.Select(value => value.RelativeErrorBound).DefaultIfEmpty().Max();

    /// <summary>A measure.</summary>
    /// <exception cref="KeyNotFoundException">The result has no such measure.</exception>
    public Bounded<T> this[string measure]
    {
        get
        {
            if (Measures.TryGetValue(measure, out Bounded<T> value))
                return value;
            string known = string.Join(", ", Measures.Keys);
            throw new KeyNotFoundException(
                $"There is no measure '{measure}'. This result has {known}. {string.Join(' ', Notes)}".TrimEnd());
        }
    }
}
