using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>Every combination of the values of some ranges, numbered from 0. The last range varies fastest. Immutable.</summary>
/// <example>
/// <code>
/// var grid = new ParameterGrid(ParameterRange.Parse("rho", "0.1:0.1:1.2"), ParameterRange.Of("m", 2, 3, 4));
/// ModelArguments fifth = grid[4];    // rho = 0.2, m = 3
/// </code>
/// </example>
public sealed class ParameterGrid
{
    private readonly ParameterRange[] ranges;

    /// <summary>The grid of these ranges. With none it has a single point.</summary>
    /// <exception cref="ModelParameterException">Two have the same name.</exception>
    /// <exception cref="LimitExceededException">It has more points than a range may have values.</exception>
    public ParameterGrid(params IEnumerable<ParameterRange> ranges)
    {
        this.ranges = [.. ranges];
        Ranges = Array.AsReadOnly(this.ranges);
        HashSet<string> names = [];
        double count = 1;
        foreach (ParameterRange range in this.ranges)
        {
            if (!names.Add(range.Name))
                throw new ModelParameterException($"{{{range.Name}}} has two ranges. Give it one.");
            count *= range.Count;
        }

        Count = count <= ParameterRange.MaxCount ? (long)count : throw Sweep.TooLarge(Invariant($"{count:0.#e0}"));
    }

    /// <summary>The ranges.</summary>
    public IReadOnlyList<ParameterRange> Ranges { get; }

    /// <summary>The number of points.</summary>
    public long Count { get; }

    /// <summary>The parameters' values at a point.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is negative, or not below <see cref="Count"/>.</exception>
    public ModelArguments this[long point] => At(point, []);

    /// <summary>The same, followed by values that do not vary.</summary>
    internal ModelArguments At(long point, ReadOnlySpan<KeyValuePair<string, object>> given)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(point);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(point, Count);
        var values = new KeyValuePair<string, object>[ranges.Length + given.Length];
        given.CopyTo(values.AsSpan(ranges.Length));
        for (int k = ranges.Length - 1; k >= 0; k--)
        {
            values[k] = new(ranges[k].Name, ranges[k][point % ranges[k].Count]);
            point /= ranges[k].Count;
        }

        return new(values);
    }
}
