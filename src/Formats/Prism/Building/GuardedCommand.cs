using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>A guarded command, ready to run. Rates are indices into the model's table of numbers.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Tests">The guard's first conditions, as far as each holds a variable against a constant.</param>
/// <param name="Rest">Its other conditions; null if there are none.</param>
/// <param name="Updates">What it can do.</param>
/// <param name="Variables">Those that it reads or sets.</param>
internal sealed record GuardedCommand(Place Place, RangeTest[] Tests, Func<int[], bool>? Rest, Update[] Updates, int[] Variables)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsEnabled(int[] values)
    {
        foreach (ref readonly RangeTest test in Tests.AsSpan())
        {
            if (!test.Holds(values))
                return false;
        }

        return Rest is null || Rest(values);
    }
}

/// <summary>One outcome of a command. Most assignments set a constant or add one, and those act on the packed state.</summary>
internal sealed class Update
{
    private readonly Func<int[], long> rate;
    private readonly int constantRate;

    // A packed word becomes (word & kept) + added.
    private readonly (int Word, ulong Kept, ulong Added)[] edits;

    // The values from which the additions stay in range.
    private readonly RangeTest[] limits;
    private readonly Assignment[] others;

    /// <param name="place">That of the rate.</param>
    /// <param name="rate">Gives its index.</param>
    /// <param name="isConstant">Whether it reads no variable, and cannot fail.</param>
    /// <param name="assignments">To different variables.</param>
    public Update(Place place, Func<int[], long> rate, bool isConstant, Assignment[] assignments)
    {
        (Place, this.rate, Assignments) = (place, rate, assignments);
        constantRate = isConstant ? (int)rate([]) : -1;
        others = Array.FindAll(assignments, assignment => assignment is { Step: null, Constant: null });
        limits = [.. assignments.Where(assignment => assignment.Step is not null).Select(Limit)];
        edits = [.. assignments.Except(others).GroupBy(assignment => assignment.Target.Word).Select(Edit)];
    }

    public Place Place { get; }

    public Assignment[] Assignments { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Rate(int[] values) => constantRate >= 0 ? constantRate : (int)rate(values);

    /// <summary>Makes the assignments in a packed state, in which their variables still have the given values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(Span<ulong> target, int[] values)
    {
        foreach (ref readonly RangeTest limit in limits.AsSpan())
        {
            if (!limit.Holds(values))
                Assign(Assignments, target, values);
        }

        foreach ((int word, ulong kept, ulong added) in edits)
            target[word] = (target[word] & kept) + added;
        if (others.Length > 0)
            Assign(others, target, values);
    }

    /// <exception cref="ChainFormatException">A value is out of range.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Assign(Assignment[] assignments, Span<ulong> target, int[] values)
    {
        foreach (Assignment assignment in assignments)
        {
            long value = assignment.Value(values);
            if (value < assignment.Target.Low || value > assignment.Target.High)
                throw OutOfRange(assignment, value);
            StateLayout.Set(target, assignment.Target, value);
        }
    }

    private static ChainFormatException OutOfRange(Assignment assignment, long value) => assignment.Place.Error(
        Invariant($"The update sets {assignment.Target.Name} to {value}, ")
        + Invariant($"outside its range [{assignment.Target.Low}..{assignment.Target.High}]. ")
        + "Widen the range, or tighten the guard.");

    private static RangeTest Limit(Assignment assignment)
    {
        Variable target = assignment.Target;
        return new(target.Index, target.Low - assignment.Step!.Value, (ulong)((long)target.High - target.Low), IsInside: true);
    }

    private static (int, ulong, ulong) Edit(IGrouping<int, Assignment> inWord)
    {
        (ulong kept, ulong added) = (ulong.MaxValue, 0);
        foreach (Assignment assignment in inWord)
        {
            Variable target = assignment.Target;
            if (assignment.Step is null)
                kept &= ~(target.Mask << target.Shift);
            added += (ulong)(assignment.Step ?? (assignment.Constant!.Value - target.Low)) << target.Shift;
        }

        return (inWord.Key, kept, added);
    }
}

internal sealed record Assignment(Place Place, Variable Target, Func<int[], long> Value)
{
    /// <summary>What it adds to its variable, if that is all it does.</summary>
    public long? Step { get; init; }

    /// <summary>Its value, if that is fixed and in range.</summary>
    public long? Constant { get; init; }
}

/// <summary>One way for an action to happen: a move takes one enabled command from each party.</summary>
/// <param name="Action">The action's index among the model's.</param>
/// <param name="Parties">The commands of each module, or of several modules that do not wait for each other.</param>
internal sealed record Synchronisation(int Action, GuardedCommand[][] Parties);
