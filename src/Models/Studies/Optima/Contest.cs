namespace MarkovSolver.Models;

/// <summary>The best of the points that a search has solved so far. One thread at a time works on it.</summary>
/// <param name="referee">Settles what is open.</param>
/// <param name="share">
/// Its part of what all repeats in more bits may cost. Fixed parts keep the threads out of the outcome.
/// </param>
internal sealed class Contest(Referee referee, double share)
{
    /// <summary>
    /// In predicted seconds. A missed target matters more than the order of points that agree to fifteen digits.
    /// </summary>
    private const double TargetSeconds = 10, TieSeconds = 1;

    private readonly Work forTargets = referee.Allowance(share * TargetSeconds);
    private readonly Work forTies = referee.Allowance(share * TieSeconds);

    /// <summary>The feasible points that are not provably worse than another, lowest values first.</summary>
    public IReadOnlyList<Candidate> Leaders { get; private set; } = [];

    public Candidate? Best => Leaders.Count > 0 ? Leaders[0] : null;

    public void Enter(IEnumerable<Candidate?> solved)
    {
        Candidate[] fresh = [.. solved.OfType<Candidate>()];
        SettleOpen(fresh);
        List<Candidate> entrants = [.. fresh.Where(candidate => candidate.IsFeasible == true)];
        if (entrants.Count == 0)
            return;

        // Earlier leaders could not be told apart, so the first of them stands for all.
        Candidate? holder = Best;
        if (holder is not null)
            entrants.Add(holder);
        List<Candidate> leaders = [.. referee.Best(entrants, forTies)];
        if (holder is not null && leaders.Contains(holder))
            leaders.AddRange(Leaders.Skip(1));
        leaders.Sort((left, right) => Referee.Order(left.Values, right.Values));
        Leaders = leaders;
    }

    /// <summary>Whether a point is feasible, in as many bits as that takes.</summary>
    public bool Admits(Candidate candidate)
    {
        if (candidate.IsFeasible is null)
            referee.Settle(candidate, forTargets);
        return candidate.IsFeasible == true;
    }

    private static WideDouble Estimate(Candidate candidate) => candidate.Objective.Value.Value;

    /// <summary>The most promising first, and only those that could beat what is known to be feasible.</summary>
    private void SettleOpen(Candidate[] fresh)
    {
        Candidate[] open = [.. fresh.Where(candidate => candidate.IsFeasible is null)];
        if (open.Length == 0)
            return;
        Candidate? bar = fresh.Where(candidate => candidate.IsFeasible == true).Concat(Leaders.Take(1)).MinBy(Estimate);
        foreach (Candidate candidate in open.OrderBy(Estimate))
        {
            if ((bar is null || candidate.MayMatch(bar)) && Admits(candidate))
                bar = candidate;
        }
    }
}
