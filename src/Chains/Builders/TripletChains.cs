using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Builds a chain on numbered states from a caller's entries.</summary>
internal static class TripletChains
{
    public static IEnumerable<Transition<WideDouble>> Widen(IEnumerable<(int From, int To, double Value)> entries) =>
        entries.Select(entry => double.IsNaN(entry.Value)
            ? throw new InvalidChainException(
                Invariant($"The transition from {entry.From} to {entry.To} is NaN. Check the formula that gave it."))
            : new Transition<WideDouble>(entry.From, entry.To, entry.Value));

    public static MarkovChain<int, T> Build<T>(ChainKind kind, int stateCount, IEnumerable<Transition<T>> entries)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(entries);
        Limits.CheckStates(stateCount);
        var memory = new MemoryAccount(null, "Storing the transitions");
        var triplets = new Triplets<T>(memory);
        if (entries.TryGetNonEnumeratedCount(out int count))
            triplets.Reserve(count);
        foreach ((int from, int to, T value) in entries)
        {
            if ((uint)from >= (uint)stateCount || (uint)to >= (uint)stateCount)
            {
                throw new InvalidChainException(
                    Invariant($"The transition from {from} to {to} names a state outside 0 to {stateCount - 1}. ")
                    + "States are numbered from 0.");
            }

            if (kind == ChainKind.Ctmc && from == to && value.Sign < 0)
                continue;
            EntryCheck.Require(value, from, to);
            triplets.Add(from, to, value);
        }

        StateSpace<int> states = StateSpace.Numbered(stateCount);
        RawEntries<T>? raw = CallerOrigin.NewRawEntries<T>(memory);
        SparseMatrix<T> merged = triplets.ToMatrix(stateCount, EntryCheck.CallerRoundings, raw);
        SparseMatrix<T> matrix = EntryCheck.RequireRows(merged, kind, states, raw);
        return new(kind, states, matrix) { Origin = CallerOrigin.OfEntries(kind, matrix, raw) };
    }
}
