using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Numbers the states that a rule reaches, breadth first, and collects their transitions.
/// </summary>
/// <remarks>
/// A state that is an array is copied when it is found. The rule is lent the array that it gave, since it may know its states
/// by identity. Once it is seen to change such an array, the exploration starts again and lends it only copies.
/// </remarks>
internal sealed class Exploration<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly Request request;
    private readonly CancellationToken cancellation;
    private readonly int maxStates;
    private readonly MemoryAccount memory;
    private readonly IEqualityComparer<TState>? comparer;
    private readonly FoundStates<TState> found;
    private readonly SparseMatrixBuilder<T> builder;
    private readonly bool copiesStates;

    // Both are null for states that hold no references.
    private readonly StateMemory<TState>? stateMemory;
    private readonly EqualityWatch<TState>? watch;

    private readonly Lookahead<TState, T>? lookahead;

    /// <summary>The arrays as the rule gave them, while they are lent.</summary>
    private TState[]? originals;

    private Phase phase;

    private Exploration(Request request, bool lendsOriginals)
    {
        this.request = request;
        cancellation = request.Work.Cancellation;
        maxStates = Math.Min(request.Work.Options.MaxStates, Limits.MaxStates);
        memory = new(request.Work, "Exploring the chain");

        // The rule's garbage and the runtime's own needs cannot be counted. The default limit already leaves room for them.
        memory.Take((request.Work.Options.MaxMemory ?? 0) / 5.0);
        comparer = request.Comparer ?? (typeof(TState).IsArray ? StateSpace.DefaultComparer<TState>() : null);
        found = new(comparer, memory);
        RawEntries<T>? raw = request.IsCallers ? CallerOrigin.NewRawEntries<T>(memory) : null;
        builder = new(request.EntryRoundings, memory) { Raw = raw };

        // A comparer that goes by identity would not know a copy.
        copiesStates = typeof(TState).IsArray && comparer!.Equals(request.Initial, Copy(request.Initial));
        originals = copiesStates && lendsOriginals ? [] : null;
        if (request.IsParallel && request.Work.Threads > 1)
            lookahead = new(request.Rule, found, copiesStates ? Copy : state => state, request.Work);
        if (RuntimeHelpers.IsReferenceOrContainsReferences<TState>())
        {
            stateMemory = new(found, memory);
            watch = new(found, request.Comparer is not null);
        }
    }

    private enum Phase
    {
        Collecting,

        /// <summary>The rule is being asked again, and must give only states that are known.</summary>
        Confirming,

        /// <summary>The rule has changed an array that it was lent.</summary>
        Spoiled,

        Finished,
    }

    public static MarkovChain<TState, T> Run(Request request)
    {
        var first = new Exploration<TState, T>(request, lendsOriginals: !request.IsParallel);
        if (first.TryExplore())
            return first.ToChain();
        var second = new Exploration<TState, T>(request with { Initial = first.found[0] }, lendsOriginals: false);
        second.TryExplore();
        return second.ToChain();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TState target, T value)
    {
        if (phase != Phase.Collecting || !EntryCheck.IsValid(value))
        {
            AddUnusual(target, value);
            return;
        }

        if (value.IsZero)
            return;
        cancellation.ThrowIfCancellationRequested();
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            memory.Take(Scalar.HeapBytes(value));
        builder.Add(Register(target), value);
    }

    private static TState Copy(TState state) => (TState)(object)ArrayContents.Copy((Array)(object)state);

    /// <summary>The array that the rule gave if that is unchanged, else a copy. The table's own is never handed out.</summary>
    private static TState Lend(FoundStates<TState> found, TState[]? originals, int index) =>
        originals is not null && ArrayContents.Comparer.Equals(originals[index], found[index])
            ? originals[index]
            : Copy(found[index]);

    /// <summary>False if it must start again.</summary>
    private bool TryExplore()
    {
        var successors = new Successors<TState, T>(this);
        try
        {
            Register(request.Initial);
            for (int index = 0; index < found.Count && phase != Phase.Spoiled; index++)
            {
                if ((index & 0x3FFF) == 0x3FFF)
                    request.Work.Report(Invariant($"Exploring: {found.Count:N0} states"));
                if (RuntimeHelpers.IsReferenceOrContainsReferences<TState>())
                    AskWatching(index, successors);
                else if (!TryReplay(index))
                    request.Rule(found[index], successors);
                builder.EndRow();
            }

            return phase != Phase.Spoiled;
        }
        finally
        {
            phase = Phase.Finished;
        }
    }

    /// <summary>Adds the transitions that another thread got from the rule, if one did.</summary>
    private bool TryReplay(int index)
    {
        if (lookahead is null || !lookahead.TryGet(index, out ReadOnlySpan<Lookahead<TState, T>.Answer> transitions))
            return false;
        foreach ((TState target, int known, T value) in transitions)
        {
            bool isPlain = !RuntimeHelpers.IsReferenceOrContainsReferences<(TState, T)>() && value.Sign > 0 && value.IsFinite;
            if (known >= 0 && isPlain)
                builder.Add(known, value);
            else
                Add(known >= 0 ? found[known] : target, value);
        }

        return true;
    }

    private void AskWatching(int index, Successors<TState, T> successors)
    {
        stateMemory!.LimitGarbage();
        watch!.RequireUnchanged(index);
        if (!TryReplay(index))
            request.Rule(copiesStates ? Lend(found, originals, index) : found[index], successors);
        watch.RequireUnchanged(index);
        if (HasChangedOriginal())
            phase = Phase.Spoiled;
        if (!watch.IsInDoubt || phase == Phase.Spoiled)
            return;
        phase = Phase.Confirming;
        request.Rule(copiesStates ? Lend(found, originals, index) : found[index], successors);
        phase = Phase.Collecting;
        watch.IsInDoubt = false;
    }

    /// <summary>Whether the array that stands for the current state no longer holds it.</summary>
    private bool HasChangedOriginal() =>
        originals is not null && found.Count > 0
        && !ArrayContents.Comparer.Equals(originals[builder.RowCount], found[builder.RowCount]);

    private void AddUnusual(TState target, T value)
    {
        if (phase == Phase.Finished)
            throw new InvalidOperationException(
                "The chain is already built. Add transitions only while the rule is being called.");
        if (HasChangedOriginal())
            phase = Phase.Spoiled;
        if (phase == Phase.Collecting)
            throw EntryCheck.Refusal(value, found[builder.RowCount], target);
        if (phase == Phase.Confirming && !value.IsZero && found.Find(target) < 0)
            throw EqualityWatch<TState>.NoValueEquality(target);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Register(TState state)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<TState>())
            return RegisterWatching(state);
        int hash = found.Hash(state);
        int index = found.Find(state, hash);
        if (index >= 0)
            return index;
        if (found.Count >= maxStates)
            throw TooManyStates(state);
        return found.Add(state, hash);
    }

    private int RegisterWatching(TState state)
    {
        if (state is null)
            throw new ArgumentNullException(nameof(state), "A state cannot be null.");
        if (HasChangedOriginal())
            phase = Phase.Spoiled;
        int hash = found.Hash(state);
        int index = found.Find(state, hash);
        bool isNew = index < 0;
        if (isNew)
        {
            if (found.Count >= maxStates)
                throw TooManyStates(state);
            index = found.Add(copiesStates ? Copy(state) : state, hash);
            KeepOriginal(state, index);
            stateMemory!.CountLatest(copies: originals is null ? 1 : 2);
        }

        watch!.Observe(index, isNew);
        return index;
    }

    private void KeepOriginal(TState state, int index)
    {
        if (originals is null)
            return;
        if (index == originals.Length)
            LargeArray.Resize(ref originals, index, memory.NextCapacity(index, IntPtr.Size, Limits.MaxStates), memory);
        originals[index] = state;
    }

    private LimitExceededException TooManyStates(TState latest) => new(
        Invariant($"The chain has more than {maxStates:N0} states; the latest found is {StateSpace.Describe(latest)}. ")
        + "Bound the state space, or raise SolverOptions.MaxStates.");

    private MarkovChain<TState, T> ToChain()
    {
        // The chain must not keep the rule alive.
        FoundStates<TState> states = found;
        TState[]? given = originals;
        Func<int, TState> stateAt = copiesStates ? index => Lend(states, given, index) : index => states[index];
        var space = new StateSpace<TState>(states.Count, stateAt, states.Find, comparer);
        SparseMatrix<T> matrix =
            EntryCheck.RequireRows(builder.Build(), request.Kind, space, builder.Raw, request.Work);
        return new(request.Kind, space, matrix) { Origin = CallerOrigin.OfEntries(request.Kind, matrix, builder.Raw) };
    }

    /// <summary>What to explore.</summary>
    public sealed record Request(ChainKind Kind, TState Initial, Action<TState, Successors<TState, T>> Rule, Work Work)
    {
        public IEqualityComparer<TState>? Comparer { get; init; }

        public double EntryRoundings { get; init; } = EntryCheck.CallerRoundings;

        /// <summary>Whether the entries are a caller's own, and not computed from the exact input of a model.</summary>
        public bool IsCallers { get; init; } = true;

        public bool IsParallel => IsCallers && Work.Options.ParallelRule;
    }
}
