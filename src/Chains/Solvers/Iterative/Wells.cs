namespace MarkovSolver.Chains;

/// <summary>
/// The busiest state of each region in which an absorbing chain stays for very many jumps. They are found by seeded walks.
/// No bound rests on them: any states would do in a <see cref="DrainedSystem"/>, but these make it well conditioned.
/// </summary>
internal sealed class Wells
{
    /// <summary>Each costs two more solves, and triples the error.</summary>
    private const int MostWells = 3;

    private const int Starts = 16;

    /// <summary>Draining a state that a whole walk visits less often than this may gain nothing.</summary>
    private const int FewestVisits = 32;

    private readonly SparseMatrix<WideDouble> matrix;
    private readonly Work work;
    private readonly List<int> states = [];
    private readonly Random random = new(1);

    // In transitions looked at: the cost of some tens of sweeps, within limits.
    private readonly long walkLength;

    /// <param name="matrix">Its last state is the sink.</param>
    /// <param name="work">For cancellation.</param>
    public Wells(SparseMatrix<WideDouble> matrix, Work work)
    {
        this.matrix = matrix;
        this.work = work;
        walkLength = Math.Clamp(20L * matrix.Pattern.EntryCount, 1_000_000, 30_000_000);

        // Walks that end share one allowance, so that an ordinary chain pays little for the search.
        long allowance = walkLength / 4;
        for (int start = 0; start < Starts && allowance > 0 && states.Count < MostWells; start++)
        {
            Walk walk = WalkFrom((int)((long)start * Sink / Starts));
            if (walk.Visits >= FewestVisits)
                states.Add(walk.Busiest);
            else
                allowance -= walk.Length;
        }
    }

    public IReadOnlyList<int> States => states;

    private int Sink => matrix.StateCount - 1;

    /// <summary>Adds the well that a walk from this state stays in, if there is one.</summary>
    public bool TryAddFrom(int start)
    {
        if (states.Count == MostWells || WalkFrom(start) is not { Visits: > 0 } walk)
            return false;
        states.Add(walk.Busiest);
        return true;
    }

    /// <summary>A walk that ends in the sink or in a known well has no visits.</summary>
    private Walk WalkFrom(int state)
    {
        int[] visits = LargeArray.Zeroed<int>(matrix.StateCount);
        int busiest = state;
        long length = 0;
        while (length < walkLength)
        {
            work.Check();
            if (state == Sink || states.Contains(state))
                return new(length, busiest, Visits: 0);
            visits[state]++;
            if (visits[state] > visits[busiest])
                busiest = state;
            length += matrix.Pattern.Row(state).Length;
            state = Jump(state);
        }

        return new(length, busiest, visits[busiest]);
    }

    private int Jump(int state)
    {
        EntryValues<WideDouble> rates = matrix.RowValues(state);
        WideDouble drawn = matrix.ExitRate(state) * random.NextDouble();
        WideDouble passed = rates[0];
        int chosen = 0;
        while (passed <= drawn && chosen < rates.Length - 1)
        {
            chosen++;
            passed += rates[chosen];
        }

        return matrix.Pattern.Row(state)[chosen];
    }

    private readonly record struct Walk(long Length, int Busiest, int Visits);
}
