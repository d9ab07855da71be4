using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Works out which commands move together, by the rules of CSP. A process is described by its alphabet, and for each action
/// the ways in which it can happen; a way is a list of parties, each of which gives one command. The empty action is no
/// part of an alphabet, and never synchronises.
/// </summary>
internal sealed class Composition
{
    /// <summary>Synchronising sets of alternatives multiplies their numbers.</summary>
    private const int MaxParties = 1_000_000;

    private readonly ModelSyntax syntax;
    private readonly Dictionary<string, ILookup<string, GuardedCommand>> unused;
    private readonly HashSet<string> expanding = [];
    private readonly MemoryAccount memory;

    /// <param name="syntax">The model.</param>
    /// <param name="commands">The commands of each module, by action.</param>
    /// <param name="memory">For the ways, which can be many.</param>
    public Composition(
        ModelSyntax syntax, Dictionary<string, ILookup<string, GuardedCommand>> commands, MemoryAccount memory)
    {
        this.syntax = syntax;
        this.memory = memory;
        unused = new(commands);
        ProcessSyntax whole = syntax.Systems.FirstOrDefault()?.Body ?? new ParallelProcess(
            syntax.Place,
            [.. syntax.Modules.Select(module => new NamedProcess(module.Place, module.Name, false))],
            null);
        Behaviour behaviour = Of(whole, 0);
        if (unused.Keys.FirstOrDefault() is { } left)
            throw syntax.Systems[0].Place.Error($"The system block leaves out the module {left}. It must have each module once.");

        Actions = [.. behaviour.Keys];
        List<Synchronisation> all = [];
        foreach ((int index, string action) in Actions.Index())
        {
            foreach (List<List<GuardedCommand>> way in Merged(behaviour[action]))
            {
                RequireOneWriter(action, way);
                all.Add(new(index, [.. way.Select(party => party.ToArray())]));
            }
        }

        Synchronisations = [.. all];
    }

    /// <summary>The actions of the whole system, after hiding and renaming.</summary>
    public List<string> Actions { get; }

    public Synchronisation[] Synchronisations { get; }

    /// <summary>The ways with only one party are as good as one, whose party has all their commands.</summary>
    private static Ways Merged(Ways ways)
    {
        List<GuardedCommand> alone = [.. ways.Where(way => way.Count == 1).SelectMany(way => way[0])];
        Ways merged = [.. ways.Where(way => way.Count > 1)];
        if (alone.Count > 0)
            merged.Add([alone]);
        return merged;
    }

    private static void RequireOneWriter(string action, List<List<GuardedCommand>> parties)
    {
        if (parties.Count == 1)
            return;
        IEnumerable<Assignment> written = parties.SelectMany(party => party
            .SelectMany(command => command.Updates)
            .SelectMany(update => update.Assignments)
            .DistinctBy(assignment => assignment.Target.Name));
        if (Repeats.First(written, assignment => assignment.Target.Name) is { } clash)
        {
            throw clash.Place.Error(
                $"Two modules that synchronise on [{action}] both update the global variable {clash.Target.Name}.");
        }
    }

    private Behaviour Of(ProcessSyntax process, int depth)
    {
        if (depth > Expression.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(process.Place);
        return process switch
        {
            NamedProcess { IsBlock: true } block => OfBlock(block, depth),
            NamedProcess module => OfModule(module),
            RenamedProcess renamed => Rename(renamed, Of(renamed.Inner, depth + 1)),
            _ => Parallel((ParallelProcess)process, depth),
        };
    }

    private Behaviour OfBlock(NamedProcess reference, int depth)
    {
        SystemBlock block = syntax.Systems.Find(system => system.Name == reference.Name)
            ?? throw reference.Place.Error($"There is no system block \"{reference.Name}\".");
        if (!expanding.Add(reference.Name))
            throw reference.Place.Error($"The system block \"{reference.Name}\" is used twice, or in itself.");
        return Of(block.Body, depth + 1);
    }

    private Behaviour OfModule(NamedProcess module)
    {
        if (!unused.Remove(module.Name, out ILookup<string, GuardedCommand>? commands))
        {
            throw module.Place.Error(syntax.Modules.Exists(known => known.Name == module.Name)
                ? $"The system block has the module {module.Name} twice. It must have each module once."
                : $"There is no module {module.Name}.");
        }

        Behaviour behaviour = [];
        foreach (IGrouping<string, GuardedCommand> action in commands)
            behaviour[action.Key] = [[[.. action]]];
        return behaviour;
    }

    private static Behaviour Rename(RenamedProcess process, Behaviour inner)
    {
        Behaviour renamed = [];
        foreach ((string action, Ways ways) in inner)
            renamed.Offer(process.Renaming.GetValueOrDefault(action, action), ways);
        return renamed;
    }

    private Behaviour Parallel(ParallelProcess process, int depth)
    {
        Behaviour whole = Of(process.Parts[0], depth + 1);
        foreach (ProcessSyntax part in process.Parts.Skip(1))
        {
            Behaviour next = Of(part, depth + 1);
            HashSet<string> together = process.Synchronised
                ?? [.. next.Keys.Where(action => action != "" && whole.ContainsKey(action))];
            foreach (string action in together)
            {
                if (!whole.ContainsKey(action) && !next.ContainsKey(action))
                    throw process.Place.Error($"Neither side has the action [{action}], on which they are to synchronise.");
                whole[action] =
                    Product(whole.GetValueOrDefault(action) ?? [], next.GetValueOrDefault(action) ?? [], process.Place);
            }

            foreach ((string action, Ways ways) in next.Where(entry => !together.Contains(entry.Key)))
                whole.Offer(action, ways);
        }

        return whole;
    }

    /// <summary>Each way of the left with each of the right; none, if either side has none.</summary>
    private Ways Product(Ways left, Ways right, Place place)
    {
        memory.Work.Check();
        left = Merged(left);
        right = Merged(right);
        if (left is [var only] && right is [var other])
        {
            only.AddRange(other);
            return left;
        }

        double parties =
            ((double)left.Sum(way => way.Count) * right.Count) + ((double)right.Sum(way => way.Count) * left.Count);
        if (parties > MaxParties)
        {
            throw place.Error(
                Invariant($"The ways to synchronise here have more than {MaxParties:N0} parts, which is the limit."));
        }

        memory.Take(80 * parties);
        return [.. left.SelectMany(_ => right, (first, second) => first.Concat(second).ToList())];
    }

    private sealed class Ways : List<List<List<GuardedCommand>>>;

    private sealed class Behaviour : Dictionary<string, Ways>
    {
        public void Offer(string action, Ways ways)
        {
            if (!TryAdd(action, ways))
                this[action].AddRange(ways);
        }
    }
}
