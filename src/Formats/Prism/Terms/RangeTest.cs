using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Whether a variable lies from a start to so much above it, or outside that.</summary>
internal readonly record struct RangeTest(int Variable, long Start, ulong Width, bool IsInside)
{
    /// <summary>Every comparison of a difference with zero is such a test.</summary>
    public static RangeTest Of(int variable, string symbol, long constant)
    {
        const long Far = long.MaxValue;
        (long low, long high) = symbol switch
        {
            "<" => (-Far, -1),
            "<=" => (-Far, 0),
            ">=" => (0, Far),
            ">" => (1, Far),
            _ => (0L, 0L),
        };
        return new(variable, constant + low, (ulong)(high - low), IsInside: symbol != "!=");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int[] values) => HoldsOf(values[Variable]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HoldsOf(long value) => (ulong)(value - Start) <= Width == IsInside;
}
