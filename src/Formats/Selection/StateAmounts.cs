namespace MarkovSolver.Formats;

/// <summary>
/// Adds up numbers by state. States that hold the same sum share it, so a few values over millions of states take
/// little room.
/// </summary>
internal sealed class StateAmounts(int stateCount)
{
    private readonly List<Rational> values = [Rational.Zero];
    private readonly int[] places = new int[stateCount];

    /// <summary>The sum over all the states.</summary>
    public Rational Total { get; private set; }

    public bool HasNegative => places.Any(place => values[place].Sign < 0);

    /// <summary>Adds the value to each of the states.</summary>
    public void Add(ReadOnlySpan<int> states, Rational value)
    {
        int before = -1;
        foreach (int state in states)
        {
            if (places[state] != before)
            {
                before = places[state];
                values.Add(values[before] + value);
            }

            places[state] = values.Count - 1;
        }

        Total += value * states.Length;
    }

    public ExactVector ToVector() => new(values, places);

    public ExactVector ToShares() => new([.. values.Select(value => value / Total)], places);
}
