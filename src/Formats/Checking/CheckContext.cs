namespace MarkovSolver.Formats;

/// <summary>What the formulas share that are checked in one scalar: names, compiled terms, and solves. For one thread.</summary>
internal sealed class CheckContext<T> where T : struct, IScalar<T>
{
    public CheckContext(CheckSetting setting, PathSolver<T> solver, Work work)
    {
        Setting = setting;
        Solver = solver;
        Work = work;
        Numbers = new(new(work, "Evaluating the formula"));
        Scope = new(setting.Definitions, ExactEvaluator.For<T>(), Numbers.Memory);
        Compiler = new(Scope.Evaluator, Numbers);
        Variables = setting.Annotations.Variables ?? Valuations.Of([], setting.States.Count);
        foreach ((string name, bool isBoolean) in Variables.Variables)
            Scope.Declare(name, isBoolean ? DataType.Bool : DataType.Int, new("the states", 0, 0));
    }

    /// <summary>Whether a probability above 1/2 is taken as 1 less its complement, at the cost of a second solve.</summary>
    public bool UsesComplements { get; init; }

    public CheckSetting Setting { get; }

    public PathSolver<T> Solver { get; }

    public Work Work { get; }

    public Scope Scope { get; }

    public NumberTable Numbers { get; }

    public TermCompiler Compiler { get; }

    public Valuations Variables { get; }

    public int StateCount => Setting.States.Count;

    /// <summary>The labels and properties of the list that were used so far; null for one that is being bound.</summary>
    public Dictionary<string, (StateFunction Function, Trail Trail)?> Named { get; } = [];

    /// <summary>A function of the state as a vector.</summary>
    public TValue[] Tabulate<TValue>(Func<int, TValue> function)
    {
        TValue[] values = LargeArray.Uninitialized<TValue>(StateCount);
        for (int state = 0; state < values.Length; state++)
        {
            Work.Check();
            Work.Step("Evaluating an expression", state, values.Length);
            values[state] = function(state);
        }

        return values;
    }

    /// <summary>The evaluator's notes since this was last called.</summary>
    public string[] TakeNotes()
    {
        string[] notes = [.. Scope.Evaluator.Notes];
        Scope.Evaluator.Notes.Clear();
        return notes;
    }
}
