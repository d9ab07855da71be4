using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A variable, and the bits that hold its offset from the bottom of its range.</summary>
internal sealed record Variable(string Name, bool IsBoolean, int Low, int High, int Word, int Shift, ulong Mask);

/// <summary>
/// Packs a state into 64-bit words with the first variable on top, so that the order of the words is PRISM's order of states.
/// </summary>
internal sealed class StateLayout
{
    private readonly Variable[] variables;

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
            placed.Add(new(name, isBoolean, low, high, Width - 1, free, (1UL << bits) - 1));
        }

        variables = [.. placed];
        Names = [.. placed.Select(variable => (variable.Name, variable.IsBoolean))];
    }

    public int Width { get; } = 1;

    public IReadOnlyList<Variable> Variables => variables;

    public IReadOnlyList<(string Name, bool IsBoolean)> Names { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<ulong> key, Variable variable, long value)
    {
        ulong others = key[variable.Word] & ~(variable.Mask << variable.Shift);
        key[variable.Word] = others | ((ulong)(value - variable.Low) << variable.Shift);
    }

    public void Pack(int[] values, Span<ulong> key)
    {
        for (int k = 0; k < variables.Length; k++)
            Set(key, variables[k], values[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(ReadOnlySpan<ulong> key, int[] values)
    {
        for (int k = 0; k < variables.Length; k++)
            values[k] = (int)((key[variables[k].Word] >> variables[k].Shift) & variables[k].Mask) + variables[k].Low;
    }

    public string Describe(int[] values) => Valuations.Describe(Names, values, withNames: true);
}
