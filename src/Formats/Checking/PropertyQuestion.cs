namespace MarkovSolver.Formats;

/// <summary>The value of a property in the initial states, given in the scalar <typeparamref name="TOut"/>.</summary>
internal sealed class PropertyQuestion<TOut>(PropertySyntax property) : IQuestion<PropertyResult<TOut>>
    where TOut : struct, IScalar<TOut>
{
    public string? Name => property.Name;

    public (PropertyResult<TOut> Answer, WideDouble Bound) Ask<T>(FormulaBinder<T> binder, CheckContext<T> context)
        where T : struct, IScalar<T>
    {
        PropertyResult<TOut> result = ValueOf(binder.Bind(property.Value), binder, context);
        WideDouble bound = result.RelativeErrorBound;
        if (binder.Printed() is not { } printed)
            return (result, bound);
        PrintedValue<TOut>[] listed = Array.ConvertAll(
            printed, value => new PrintedValue<TOut>(value.State, value.Holds, value.Number?.In<TOut>()));
        foreach (PrintedValue<TOut> value in listed)
            bound = WideDouble.Max(bound, value.Number?.RelativeErrorBound ?? 0);
        return (result with { Printed = Array.AsReadOnly(listed) }, bound);
    }

    private static IReadOnlyList<int> StatesFor(StateFunction function, CheckSetting setting)
    {
        if (function.IsUniform)
            return [0];
        return setting.InitialStates.Count > 0 ? setting.InitialStates : Indices.Identity(setting.States.Count);
    }

    /// <summary>A number whose bound covers two that cannot be told apart, and all between them.</summary>
    private static Bounded<TOut> Covering(Bounded<TOut> least, Bounded<TOut> most)
    {
        if (!least.Value.IsFinite || !most.Value.IsFinite)
            return least == most ? most : Bounded<TOut>.Unknown;
        WideDouble gap = Bounds.Times(1, (most.Value - least.Value).ToWideDouble());
        return new(most.Value, WideDouble.Max(most.AbsoluteErrorBound, Bounds.Add(gap, least.AbsoluteErrorBound)));
    }

    private PropertyResult<TOut> ValueOf<T>(StateFunction function, FormulaBinder<T> binder, CheckContext<T> context)
        where T : struct, IScalar<T>
    {
        var result = new PropertyResult<TOut>(property.Name, property.Text);
        IReadOnlyList<int> states = StatesFor(function, context.Setting);
        if (function is Truths truths)
        {
            return result with
            {
                Holds = states.All(state =>
                {
                    context.Work.Check();
                    return truths.At(state);
                }),
            };
        }

        (Quantity<T> least, Quantity<T> most) =
            function is Extent<T> extent ? extent.Ends() : binder.Extremes(((Numbers<T>)function).At, states);
        Bounded<TOut> minimum = binder.Defined(least, property.Value.Place).In<TOut>();
        Bounded<TOut> maximum = binder.Defined(most, property.Value.Place).In<TOut>();
        if (function is Extent<T>)
            return result with { Minimum = minimum, Maximum = maximum };
        if (least.Compare(most) is null or 0)
            return result with { Number = Covering(minimum, maximum) };

        string among = context.Setting.InitialStates.Count > 0 ? "the initial states" : "the states, and none is initial";
        return result with
        {
            Minimum = minimum,
            Maximum = maximum,
            Note = $"The value differs among {among}, so its range is given. Choose one state to start in, or use a filter.",
        };
    }
}
