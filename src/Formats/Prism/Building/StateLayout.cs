using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A variable, and the bits that hold its offset from the bottom of its range.</summary>
internal sealed record Variable(int Index, string Name, bool IsBoolean, int Low, int High, int Word, int Shift, ulong Mask);

/// <summary>
/// Packs a state into 64-bit words with the first variable on top, so that the order of the words is PRISM's order of states.
/// </summary>
internal sealed class StateLayout
{
    private readonly Variable[] variables;
    private readonly (int Word, int Shift, uint Mask, int Low)[] fields;

    public StateLayout(IEnumerable<(string Name, bool IsBoolean, int Low, int High)> ranges)
    {
        List<Variable> placed = [];
        int free = 64;
        foreach ((string name, bool isBoolean, int low, int high) in ranges)
        {
            int bits = BitOperations.Log2((ulong)((long)high - low)) + 1;
            if (bits > free)
            {
                Width++;
                free = 64;
            }

            free -= bits;
            placed.Add(new(placed.Count, name, isBoolean, low, high, Width - 1, free, (1UL << bits) - 1));
        }

        variables = [.. placed];
        fields = [.. placed.Select(variable => (variable.Word, variable.Shift, (uint)variable.Mask, variable.Low))];
        LowestBit = Math.Min(free, 63);
        Names = [.. placed.Select(variable => (variable.Name, variable.IsBoolean))];
    }

    public int Width { get; } = 1;

    /// <summary>The lowest that is used in the last word.</summary>
    public int LowestBit { get; }

    public IReadOnlyList<Variable> Variables => variables;

    public IReadOnlyList<(string Name, bool IsBoolean)> Names { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<ulong> key, Variable variable, long value)
    {
        ulong others = key[variable.Word] & ~(variable.Mask << variable.Shift);
        key[variable.Word] = others | ((ulong)(value - variable.Low) << variable.Shift);
    }

    /// <summary>The bits that some variables take.</summary>
    public ulong[] BitsOf(IEnumerable<int> indices)
    {
        ulong[] bits = new ulong[Width];
        foreach (Variable variable in indices.Select(index => variables[index]))
            bits[variable.Word] |= variable.Mask << variable.Shift;
        return bits;
    }

    public void Pack(int[] values, Span<ulong> key)
    {
        for (int k = 0; k < variables.Length; k++)
            Set(key, variables[k], values[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(ReadOnlySpan<ulong> key, int[] values)
    {
        (int Word, int Shift, uint Mask, int Low)[] all = fields;
        for (int k = 0; k < all.Length; k++)
        {
            (int word, int shift, uint mask, int low) = all[k];
            values[k] = (int)((uint)(key[word] >> shift) & mask) + low;
        }
    }

    public string Describe(int[] values) => Valuations.Describe(Names, values, withNames: true);
}
