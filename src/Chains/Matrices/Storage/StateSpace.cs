using System.Collections;
using System.Globalization;

namespace MarkovSolver.Chains;

/// <summary>The states by index. They are made when asked for, so that ten million numbered states need no storage.</summary>
internal sealed class StateSpace<TState>(int count, Func<int, TState> stateAt, Func<TState, int>? indexOf = null) : IReadOnlyList<TState>
    where TState : notnull
{
    private Dictionary<TState, int>? indices;

    public int Count => count;

    public Func<int, TState> StateAt => stateAt;

    public TState this[int index] => (uint)index < (uint)count ? stateAt(index) : throw new ArgumentOutOfRangeException(nameof(index));

    public int IndexOf(TState state) => indexOf?.Invoke(state) ?? (indices ??= Index()).GetValueOrDefault(state, -1);

    public int Require(TState state) =>
        IndexOf(state) is >= 0 and int index ? index : throw new ArgumentException($"The chain has no state {state}.", nameof(state));

    /// <summary>A function of the state as a vector.</summary>
    public TValue[] Tabulate<TValue>(Func<TState, TValue> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        TValue[] values = LargeArray.Uninitialized<TValue>(count);
        for (int index = 0; index < count; index++)
            values[index] = function(stateAt(index));
        return values;
    }

    /// <summary>An initial distribution as a vector that sums to 1.</summary>
    public T[] Distribution<T>(IEnumerable<KeyValuePair<TState, T>> initial) where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(initial);
        T[] vector = LargeArray.Zeroed<T>(count);
        foreach ((TState state, T probability) in initial)
        {
            if (probability.Sign < 0 || !probability.IsFinite)
                throw new ArgumentException($"The initial probability of state {state} is {probability}.", nameof(initial));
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

    private Dictionary<TState, int> Index()
    {
        var found = new Dictionary<TState, int>(count);
        for (int index = 0; index < count; index++)
            found.TryAdd(stateAt(index), index);
        return found;
    }
}

internal static class StateSpace
{
    /// <summary>The states 0 to count − 1.</summary>
    public static StateSpace<int> Numbered(int count) => new(count, index => index, state => (uint)state < (uint)count ? state : -1);

    /// <summary>The same, named by their numbers.</summary>
    public static StateSpace<string> NumberedAsText(int count) => new(
        count, index => index.ToString(CultureInfo.InvariantCulture), name => int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < count ? index : -1);
}
