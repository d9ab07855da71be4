namespace MarkovSolver.Formats;

/// <summary>Something to ask about a formula, which can be asked again in any scalar.</summary>
internal interface IQuestion<TAnswer>
{
    /// <summary>The formula's name, if it has one.</summary>
    string? Name { get; }

    /// <summary>The answer, and the largest relative error of the numbers in it.</summary>
    (TAnswer Answer, WideDouble Bound) Ask<T>(FormulaBinder<T> binder, CheckContext<T> context)
        where T : struct, IScalar<T>;
}

/// <summary>In which states a formula holds.</summary>
internal sealed class SetQuestion(Expression formula) : IQuestion<bool[]>
{
    public string? Name => null;

    public (bool[] Answer, WideDouble Bound) Ask<T>(FormulaBinder<T> binder, CheckContext<T> context)
        where T : struct, IScalar<T> =>
        (context.Tabulate(binder.BindTruths(formula).At), 0);
}

/// <summary>The value of a formula in each state, which must be finite; true counts as 1.</summary>
internal sealed class VectorQuestion(Expression formula) : IQuestion<ExactVector>
{
    public string? Name => null;

    public (ExactVector Answer, WideDouble Bound) Ask<T>(FormulaBinder<T> binder, CheckContext<T> context)
        where T : struct, IScalar<T>
    {
        int[] indices = formula.IsPlain && context.Scope.Bind(formula) is { Type: not DataType.Bool } term
            ? OfTerm(term, context)
            : OfFunction(binder, context);
        ExactVector vector = context.Numbers.ToVector(indices, zeroesCancelled: false).Vector;
        return (vector, vector.Slack);
    }

    private static int[] OfTerm<T>(Term term, CheckContext<T> context) where T : struct, IScalar<T>
    {
        Func<int[], long> index = context.Compiler.Real(term);
        return context.Variables.Tabulate(values => (int)index(values), context.Work);
    }

    private int[] OfFunction<T>(FormulaBinder<T> binder, CheckContext<T> context) where T : struct, IScalar<T>
    {
        int IndexOf(Quantity<T> number, int state)
        {
            if (!binder.Defined(number, formula.Place).Value.IsFinite)
            {
                throw formula.Place.Error(
                    $"This is infinite in the state {context.Setting.States[state]}, but it must be finite.");
            }

            Rational value = number.Rest.Value.IsZero ? number.Exact : number.Exact + number.Rest.Value.ToRational();
            return context.Numbers.Intern(new Bounded<Rational>(value, number.Rest.AbsoluteErrorBound));
        }

        return binder.Bind(formula) switch
        {
            Truths truths => context.Tabulate(state => truths.At(state) ? NumberTable.One : NumberTable.Zero),
            Numbers<T> numbers => context.Tabulate(state => IndexOf(numbers.At(state), state)),
            _ => throw formula.Place.Error("This must be a number, but it is a range."),
        };
    }
}
