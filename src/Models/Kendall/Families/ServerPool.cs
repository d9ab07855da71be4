namespace MarkovSolver.Models;

/// <summary>Identical servers with phase-type service. A state counts the busy ones in each phase.</summary>
internal sealed class ServerPool
{
    private readonly List<Level> levels = [];

    public ServerPool(Phases service, int servers, Work work)
    {
        ILookup<int, Transition<Rational>> moves = service.Moves.ToLookup(move => move.From);
        levels.Add(new());
        levels[0].Find([]);
        for (int busy = 1; busy <= servers; busy++)
        {
            (Level fewer, Level level) = (levels[^1], new());
            levels.Add(level);
            foreach ((int from, Group[] state) in fewer.States.Index())
            {
                foreach (int phase in service.Starts)
                    fewer.Starts.Add(new(from, level.Find(Changed(state, phase, +1)), service.Initial[phase]));
            }

            for (int from = 0; from < level.States.Count; from++)
            {
                work.Check();
                foreach ((int phase, int count) in level.States[from])
                {
                    Group[] others = Changed(level.States[from], phase, -1);
                    foreach ((_, int to, Rational rate) in moves[phase])
                        level.Moves.Add(new(from, level.Find(Changed(others, to, +1)), rate * count));
                    if (!service.Exits[phase].IsZero)
                        level.Ends.Add(new(from, fewer.Find(others), service.Exits[phase] * count));
                }
            }
        }

        ILookup<int, Transition<Rational>> starts = levels[^2].Starts.ToLookup(start => start.From);
        Restarts =
        [
            .. from end in levels[^1].Ends
               from start in starts[end.To]
               select new Transition<Rational>(end.From, start.To, end.Value * start.Value),
        ];
    }

    /// <summary>With all servers busy, the rates at which one ends and starts again.</summary>
    public IReadOnlyList<Transition<Rational>> Restarts { get; }

    public Level this[int busy] => levels[busy];

    /// <summary>The number of states with so many busy, which is a binomial coefficient.</summary>
    public static double CountStates(double phases, double busy)
    {
        double count = 1;
        for (int factor = 1; factor <= Math.Min(phases - 1, busy) && double.IsFinite(count); factor++)
            count = count * (phases + busy - factor) / factor;
        return Math.Round(count);
    }

    private static Group[] Changed(Group[] state, int phase, int change)
    {
        int count = Array.Find(state, group => group.Phase == phase).Count + change;
        IEnumerable<Group> others = state.Where(group => group.Phase != phase);
        return [.. count == 0 ? others : others.Append(new(phase, count)).OrderBy(group => group.Phase)];
    }

    internal readonly record struct Group(int Phase, int Count);

    /// <summary>The states with one number of busy servers.</summary>
    internal sealed class Level
    {
        private readonly Dictionary<Group[], int> indices = new(StateSpace.DefaultComparer<Group[]>());

        public List<Group[]> States { get; } = [];

        /// <summary>The rates among them.</summary>
        public List<Transition<Rational>> Moves { get; } = [];

        /// <summary>The probabilities of the next level's states, when one more server starts.</summary>
        public List<Transition<Rational>> Starts { get; } = [];

        /// <summary>The rates to the level below.</summary>
        public List<Transition<Rational>> Ends { get; } = [];

        public int Find(Group[] state)
        {
            if (indices.TryAdd(state, States.Count))
                States.Add(state);
            return indices[state];
        }
    }
}
