namespace MarkovSolver.Formats;

/// <summary>
/// A model with its constants set, its renamed modules written out, and its commands compiled and grouped by action.
/// The compiled terms remember their results, so it serves one thread at a time.
/// </summary>
internal sealed class CompiledModel
{
    private readonly Lock gate = new();
    private readonly Definitions definitions;

    public CompiledModel(
        ModelSyntax syntax, ChainKind kind, Definitions definitions, ExactEvaluator evaluator, Work work)
    {
        Syntax = syntax;
        Kind = kind;
        this.definitions = definitions;
        Numbers = new(new(work, "Building the model"));
        Scope = new(definitions, evaluator, Memory);
        Compiler = new(evaluator, Numbers);

        Dictionary<string, ModuleSyntax> byName = syntax.Modules.ToDictionary(module => module.Name);
        ModuleInstance[] modules = [.. syntax.Modules.Select(module => Instantiate(module, byName))];
        Declared =
        [
            .. syntax.Globals.Select(global => new Declaration(global.Name, global, null)),
            .. modules.SelectMany(module => module.Body.Variables, Declare),
        ];
        foreach ((string name, VariableSyntax variable, ModuleInstance? owner) in Declared)
            Scope.Declare(name, variable.Type, owner?.Renaming is null ? variable.Place : owner.Place);
        Layout = new(Declared.Select(Range));

        Dictionary<string, ILookup<string, GuardedCommand>> commands =
            modules.ToDictionary(module => module.Name, Compile);
        var composition = new Composition(syntax, commands, Memory);
        Actions = composition.Actions;
        Synchronisations = composition.Synchronisations;
        WrittenActions = [.. commands.Values.SelectMany(module => module.Select(action => action.Key))];
    }

    public ModelSyntax Syntax { get; }

    public ChainKind Kind { get; }

    public Scope Scope { get; }

    public NumberTable Numbers { get; }

    public MemoryAccount Memory => Numbers.Memory;

    public TermCompiler Compiler { get; }

    public StateLayout Layout { get; }

    /// <summary>The actions that moves can have, the empty one included.</summary>
    public List<string> Actions { get; }

    /// <summary>The actions that the commands have, before a system block hides or renames any.</summary>
    public HashSet<string> WrittenActions { get; }

    public Synchronisation[] Synchronisations { get; }

    /// <summary>The variables, in the order of the layout.</summary>
    public Declaration[] Declared { get; }

    /// <summary>The same model, compiled for another thread.</summary>
    public CompiledModel Copy() => new(Syntax, Kind, definitions, Scope.Evaluator.Fresh(), Memory.Work);

    /// <summary>
    /// Uses the compiled terms after the chain is built, under the limits of whoever asks, who gets any new notes.
    /// </summary>
    public TResult Use<TResult>(Work work, Func<TResult> compute)
    {
        lock (gate)
        {
            List<string> notes = Scope.Evaluator.Notes;
            int known = notes.Count;
            Numbers.Memory = new(work, "Evaluating the model's labels and rewards");
            TResult result = compute();
            foreach (string note in notes.Skip(known))
                work.Options.OnNote?.Invoke(note);
            return result;
        }
    }

    private ModuleInstance Instantiate(ModuleSyntax module, Dictionary<string, ModuleSyntax> byName)
    {
        Memory.Work.Check();
        ModuleInstance instance = ModuleInstance.Of(module, byName, Scope);
        Memory.Take(500 + (50.0 * (instance.Renaming?.Count ?? 0)));
        return instance;
    }

    private Declaration Declare(ModuleInstance module, VariableSyntax variable)
    {
        Memory.Work.Check();
        Memory.Take(300);
        return new(module.Rename(variable.Name), variable, module);
    }

    private (string, bool, int, int) Range(Declaration declaration)
    {
        (string name, VariableSyntax variable, ModuleInstance? owner) = declaration;
        if (variable.Type == DataType.Bool)
            return (name, true, 0, 1);
        int low = variable.Low is null ? int.MinValue : End(variable.Low, owner);
        int high = variable.High is null ? int.MaxValue : End(variable.High, owner);
        if (low > high)
            throw variable.Place.Error(Invariant($"The range of {name}, [{low}..{high}], is empty."));
        return (name, false, low, high);
    }

    private int End(Expression end, ModuleInstance? owner)
    {
        Rational value = Scope.Constant(end, DataType.Int, "The end of a range", owner?.Renaming).Value;
        if (value < int.MinValue || value > int.MaxValue)
            throw end.Place.Error("The end of the range does not fit in 32 bits.");
        return (int)value.Numerator;
    }

    private ILookup<string, GuardedCommand> Compile(ModuleInstance module) =>
        module.Body.Commands.ToLookup(command => module.Rename(command.Action), command => Compile(command, module));

    private GuardedCommand Compile(CommandSyntax command, ModuleInstance module)
    {
        Term guard = Scope.Bind(command.Guard, DataType.Bool, "A guard", module.Renaming);
        HashSet<int> used = [];
        guard.FindVariables(used);
        (RangeTest[] tests, Func<int[], bool>? rest) = Compiler.Guard(guard);
        Update[] updates = [.. command.Updates.Select(update => Compile(update, module, used))];
        return new(command.Place, tests, rest, updates, [.. used]);
    }

    private Update Compile(UpdateSyntax update, ModuleInstance module, HashSet<int> used)
    {
        if (Repeats.First(update.Assignments, assignment => module.Rename(assignment.Name)) is { } second)
            throw second.Place.Error($"{module.Rename(second.Name)} is updated twice at once.");
        string role = Kind == ChainKind.Ctmc ? "A rate" : "A probability";
        Term rate = Scope.Bind(update.Rate, DataType.Real, role, module.Renaming);
        rate.FindVariables(used);
        Assignment[] assignments = [.. update.Assignments.Select(assignment => Compile(assignment, module, used))];
        return new(update.Rate.Place, Compiler.Real(rate), isConstant: rate is ValueTerm, assignments);
    }

    private Assignment Compile(Definition assignment, ModuleInstance module, HashSet<int> used)
    {
        string name = module.Rename(assignment.Name);
        if (Scope.FindVariable(name) is not (int index, DataType type))
            throw assignment.Place.Error($"{name} is not a variable, so it cannot be updated.");
        if (Declared[index].Owner is { } owner && owner != module)
        {
            throw assignment.Place.Error(
                $"{name} belongs to another module. A module updates only its own variables and the global ones.");
        }

        Term value = Scope.Bind(assignment.Value, type, $"The new value of {name}", module.Renaming);
        used.Add(index);
        value.FindVariables(used);
        Variable target = Layout.Variables[index];
        return new(assignment.Place, target, Compiler.Integer(value))
        {
            Step = TermCompiler.AsStep(value, index),
            Constant = TermCompiler.AsConstant(value) is { } constant && constant >= target.Low && constant <= target.High
                ? constant
                : null,
        };
    }

    /// <summary>A variable under the name that it has in its module; a global one has no owner.</summary>
    public sealed record Declaration(string Name, VariableSyntax Variable, ModuleInstance? Owner);
}
