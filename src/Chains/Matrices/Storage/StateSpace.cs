using System.Collections;
using System.Globalization;

namespace MarkovSolver.Chains;

/// <summary>The states by index. They are made when asked for, so that ten million numbered states need no storage.</summary>
/// <param name="count">The number of states.</param>
/// <param name="stateAt">The state with an index.</param>
/// <param name="indexOf">Its inverse, with −1 for no state; by default a table is made when first needed.</param>
/// <param name="comparer">Says which states are the same; by default their own equality does, or an array's contents.</param>
internal sealed class StateSpace<TState>(
    int count, Func<int, TState> stateAt, Func<TState, int>? indexOf = null, IEqualityComparer<TState>? comparer = null)
    : IReadOnlyList<TState>
    where TState : notnull
{
    private Dictionary<TState, int>? indices;

    public int Count => count;

    public Func<int, TState> StateAt => stateAt;

    public IEqualityComparer<TState> Comparer => comparer ?? StateSpace.DefaultComparer<TState>();

    public TState this[int index] =>
        (uint)index < (uint)count ? stateAt(index) : throw new ArgumentOutOfRangeException(nameof(index));

    public int IndexOf(TState state) => indexOf?.Invoke(state) ?? Table(null).GetValueOrDefault(state, -1);

    public int Require(TState state)
    {
        int index = IndexOf(state);
        if (index < 0)
            throw new ArgumentException($"The chain has no state {StateSpace.Describe(state)}.", nameof(state));
        return index;
    }

    /// <summary>Some of these states, numbered anew and compared in the same way.</summary>
    public StateSpace<TState> Subset(int memberCount, Func<int, int> memberAt) =>
        new(memberCount, index => this[memberAt(index)], comparer: comparer);

    /// <summary>Two indices that have the same state, or null. It makes the table that <see cref="IndexOf"/> then uses.</summary>
    public (int First, int Second)? FindRepeat(Work? work = null)
    {
        Dictionary<TState, int> table = Table(work);
        for (int index = 0; table.Count < count && index < count; index++)
        {
            work?.Check();
            if (table.TryGetValue(stateAt(index), out int first) && first != index)
                return (first, index);
        }

        return null;
    }

    /// <summary>A function of the state as a vector.</summary>
    public TValue[] Tabulate<TValue>(Func<TState, TValue> function, Work? work = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        TValue[] values = LargeArray.Uninitialized<TValue>(count);
        for (int index = 0; index < count; index++)
        {
            work?.Check();
            values[index] = function(stateAt(index));
        }

        return values;
    }

    /// <summary>An initial distribution as a vector that sums to 1.</summary>
    public T[] Distribution<T>(IEnumerable<KeyValuePair<TState, T>> initial) where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(initial);
        T[] vector = LargeArray.Zeroed<T>(count);
        foreach ((TState state, T probability) in initial)
        {
            if (!EntryCheck.IsValid(probability))
            {
                throw new ArgumentException(
                    $"The initial probability of state {StateSpace.Describe(state)} is {probability}.", nameof(initial));
            }

            vector[Require(state)] += probability;
        }

        T total = Summation<T>.Of(vector);
        if (WideDouble.Abs(total.ToWideDouble() - 1) > EntryCheck.RowTolerance)
            throw new ArgumentException($"The initial probabilities sum to {total.ToString(12)}, not 1.", nameof(initial));
        return total == T.One ? vector : [.. vector.Select(probability => probability / total)];
    }

    public T[] Distribution<T>(TState initial) where T : struct, IScalar<T> => Distribution<T>([new(initial, T.One)]);

    public IEnumerator<TState> GetEnumerator()
    {
        for (int index = 0; index < count; index++)
            yield return stateAt(index);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Dictionary<TState, int> Table(Work? work)
    {
        if (indices is { } known)
            return known;
        var table = new Dictionary<TState, int>(count, Comparer);
        for (int index = 0; index < count; index++)
        {
            work?.Check();
            table.TryAdd(stateAt(index), index);
        }

        indices = table;
        return table;
    }
}

internal static class StateSpace
{
    /// <summary>The most items of a collection that a message shows.</summary>
    private const int ShownItems = 20;

    /// <summary>The states 0 to count − 1.</summary>
    public static StateSpace<int> Numbered(int count) =>
        new(count, index => index, state => (uint)state < (uint)count ? state : -1);

    /// <summary>The same, named by their numbers.</summary>
    public static StateSpace<string> NumberedAsText(int count) => new(
        count,
        index => index.ToString(CultureInfo.InvariantCulture),
        name => int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < count
            ? index
            : -1);

    /// <summary>The type's own equality, except that arrays are compared by their contents.</summary>
    public static IEqualityComparer<TState> DefaultComparer<TState>() =>
        typeof(TState).IsArray
            ? (IEqualityComparer<TState>)(object)ArrayContents.Comparer
            : EqualityComparer<TState>.Default;

    /// <summary>A state for a message. An array or a list shows its items, where it would show the name of its type.</summary>
    public static string Describe(object? state)
    {
        string text = string.Create(CultureInfo.InvariantCulture, $"{state}");
        if (state is not ICollection items || text != state.GetType().ToString())
            return text;
        IEnumerable<string> shown = items.Cast<object?>().Take(ShownItems)
            .Select(item => item is Array ? Describe(item) : string.Create(CultureInfo.InvariantCulture, $"{item}"));
        return $"[{string.Join(", ", shown)}{(items.Count > ShownItems ? ", …" : "")}]";
    }
}
