namespace MarkovSolver.Formats;

/// <summary>The value of a formula in one state, as <c>filter(print, ...)</c> lists it. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed record PrintedValue<T> where T : struct, IScalar<T>
{
    internal PrintedValue(int state, bool? holds, Bounded<T>? number)
    {
        State = state;
        Holds = holds;
        Number = number;
    }

    /// <summary>The state's index.</summary>
    public int State { get; }

    /// <summary>For a truth value: whether it holds there. Null for a number.</summary>
    public bool? Holds { get; }

    /// <summary>For a number: its value there, with its bound. Null for a truth value.</summary>
    public Bounded<T>? Number { get; }
}
