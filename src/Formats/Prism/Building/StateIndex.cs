using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Finds a state's number among the sorted keys. Neighbouring states have moves that make the same change and lead about as
/// far, so the search starts at the distance that this change last had. For one thread.
/// </summary>
internal sealed class StateIndex(ulong[] keys, int width)
{
    private const int HintBits = 12;

    private readonly int count = keys.Length / width;
    private readonly int[] distances = new int[1 << HintBits];

    public ReadOnlySpan<ulong> this[int state] => keys.AsSpan(state * width, width);

    /// <summary>The number of a state that exists, and is reached from another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<ulong> target, int source)
    {
        ulong change = 0;
        for (int word = 0; word < target.Length; word++)
        {
            change += target[word] - keys[(source * width) + word];
            change = (change ^ (change >> 32)) * 0x9E3779B97F4A7C15;
        }

        ref int distance = ref distances[change >> -HintBits];
        int guess = (int)Math.Min((uint)(source + distance), (uint)count - 1);
        if (Compare(guess, target) == 0)
            return guess;
        int found = Gallop(target, guess);
        distance = found - source;
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Compare(int state, ReadOnlySpan<ulong> key) =>
        width == 1 ? keys[state].CompareTo(key[0]) : this[state].SequenceCompareTo(key);

    /// <summary>Doubles the step until the state is passed, and then halves the range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gallop(ReadOnlySpan<ulong> target, int guess)
    {
        (int low, int high) = (guess, guess);
        for (int step = 1; Compare(low, target) > 0; step *= 2)
            (low, high) = (Math.Max(0, low - step), low - 1);
        for (int step = 1; Compare(high, target) < 0; step *= 2)
            (low, high) = (high + 1, Math.Min(count - 1, high + step));
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = Compare(middle, target) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
