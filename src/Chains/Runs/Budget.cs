namespace MarkovSolver.Chains;

/// <summary>
/// What a computation that nobody asked for, such as a repeat in more bits, may cost. It is counted in predicted seconds,
/// never in measured ones, so that the same question always gets the same answer. Safe for several threads.
/// </summary>
internal sealed class Budget(double seconds)
{
    private readonly Lock gate = new();

    public double Spent { get; private set; }

    public double Left => Math.Max(0, seconds - Spent);

    /// <summary>Is called before the work is done.</summary>
    /// <exception cref="NotRefinableException">That is more than is left.</exception>
    public void Spend(double predictedSeconds)
    {
        lock (gate)
        {
            if (!(predictedSeconds <= Left))
                throw new NotRefinableException();
            Spent += predictedSeconds;
        }
    }

    /// <summary>Allows anything from now on, for a result that goes on working when it is read.</summary>
    public void Lift() => Record(double.NegativeInfinity);

    /// <summary>Is called after the work is done.</summary>
    public void Record(double predictedSeconds)
    {
        lock (gate)
            Spent += predictedSeconds;
    }
}

/// <summary>Ends a repeat in more bits that costs too much, or whose exact input is gone. It never reaches a caller.</summary>
internal sealed class NotRefinableException : Exception;
