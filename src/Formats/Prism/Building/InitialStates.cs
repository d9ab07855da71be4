namespace MarkovSolver.Formats;

/// <summary>
/// The initial states of a model: the variables' own initial values, or every state that satisfies an init block.
/// </summary>
internal static class InitialStates
{
    private const long MaxTrials = 500_000_000;

    /// <summary>The values of the variables in each, in an array that is used again for the next.</summary>
    public static IEnumerable<int[]> Of(CompiledModel model, Work work)
    {
        if (model.Syntax.Initial is not { } block)
            return [[.. model.Declared.Select((_, index) => ValueOf(index, model))]];
        if (Array.Find(model.Declared, declared => !SuitsBlock(declared.Variable)) is { } unsuited)
        {
            throw unsuited.Variable.Place.Error(
                $"The model has an init block, so {unsuited.Name} needs a range and cannot have an initial value of its own.");
        }

        return Satisfying(model.Scope.Bind(block, DataType.Bool, "The init block"), model, work);
    }

    private static bool SuitsBlock(VariableSyntax variable) =>
        variable.Initial is null && (variable.Type == DataType.Bool || variable.Low is not null);

    private static int ValueOf(int index, CompiledModel model)
    {
        CompiledModel.Declaration declared = model.Declared[index];
        Variable variable = model.Layout.Variables[index];
        VariableSyntax syntax = declared.Variable;
        if (syntax.Initial is null)
            return syntax.Low is null ? 0 : variable.Low;
        Rational value =
            model.Scope.Constant(syntax.Initial, syntax.Type, "An initial value", declared.Owner?.Renaming).Value;
        if (value < variable.Low || value > variable.High)
        {
            throw syntax.Initial.Place.Error(
                Invariant($"The initial value of {variable.Name} is {value}, ")
                + Invariant($"outside its range [{variable.Low}..{variable.High}]."));
        }

        return (int)value.Numerator;
    }

    private static IEnumerable<Term> Conjuncts(Term term) =>
        term is OperationTerm { Operator: "&" } all ? all.Arguments.SelectMany(Conjuncts) : [term];

    private static int LastVariable(Term term) => term switch
    {
        VariableTerm variable => variable.Index,
        OperationTerm operation => operation.Arguments.Max(LastVariable),
        _ => 0,
    };

    private static bool CanFail(Term term) => term is ConstantTerm
        || (term is OperationTerm operation
            && (operation.Operator is "mod" or "pow" or "floor" or "ceil" or "round"
                || operation.Arguments.Any(CanFail)));

    /// <summary>
    /// Each conjunct is tested as soon as its last variable is set, unless it can fail and an earlier one guards it.
    /// </summary>
    private static List<Func<int[], bool>>[] TestsByVariable(Term condition, CompiledModel model)
    {
        List<Func<int[], bool>>[] tests = [.. model.Layout.Variables.Select(_ => new List<Func<int[], bool>>())];
        int latest = 0;
        foreach (Term conjunct in Conjuncts(condition))
        {
            int last = LastVariable(conjunct);
            latest = Math.Max(latest, last);
            tests[CanFail(conjunct) ? latest : last].Add(model.Compiler.Boolean(conjunct));
        }

        return tests;
    }

    /// <summary>Tries the variables in turn, backtracking.</summary>
    private static IEnumerable<int[]> Satisfying(Term condition, CompiledModel model, Work work)
    {
        IReadOnlyList<Variable> variables = model.Layout.Variables;
        if (variables.Count == 0)
            throw condition.Place.Error("The model has an init block, but no variables.");
        List<Func<int[], bool>>[] tests = TestsByVariable(condition, model);
        int[] values = [.. variables.Select(variable => variable.Low)];
        Predicate<Func<int[], bool>> passes = test => test(values);
        bool isEmpty = true;
        int depth = 0;
        for (long trials = 0; depth >= 0; trials++)
        {
            work.Check();
            work.Step("Finding the initial states", trials, MaxTrials);
            if (trials == MaxTrials)
            {
                throw condition.Place.Error(
                    Invariant($"The init block leaves more than {MaxTrials:N0} combinations to try, which is the limit. ")
                    + "Fix more variables with conjuncts such as x=0.");
            }

            if (tests[depth].TrueForAll(passes))
            {
                if (depth + 1 < variables.Count)
                {
                    depth++;
                    continue;
                }

                isEmpty = false;
                yield return values;
            }

            for (; depth >= 0 && values[depth] == variables[depth].High; depth--)
                values[depth] = variables[depth].Low;
            if (depth >= 0)
                values[depth]++;
        }

        if (isEmpty)
            throw condition.Place.Error("No state satisfies the init block.");
    }
}
