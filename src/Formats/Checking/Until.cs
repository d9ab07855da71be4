namespace MarkovSolver.Formats;

/// <summary>The times from Low to High, which is null for no end. It is empty if High is less than Low.</summary>
internal readonly record struct TimeWindow(Rational Low, Rational? High)
{
    public bool IsEmpty => High < Low;

    public bool IsUnbounded => Low.IsZero && High is null;
}

/// <summary>
/// The runs that meet the goal within the window, with every state before that safe; or, if it does not hold, all other runs.
/// F, G, U, W and R each come to this.
/// </summary>
internal sealed record Until(bool[] Safe, bool[] Goal, TimeWindow Window, bool Holds)
{
    public static bool[] Not(bool[] states) => Array.ConvertAll(states, value => !value);

    public static bool[] Either(bool[] first, bool[] second)
    {
        bool[] either = new bool[first.Length];
        for (int state = 0; state < either.Length; state++)
            either[state] = first[state] || second[state];
        return either;
    }

    /// <summary>This, or its negation.</summary>
    public Until Where(bool holds) => holds ? this : this with { Holds = !Holds };
}
