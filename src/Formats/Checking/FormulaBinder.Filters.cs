namespace MarkovSolver.Formats;

/// <summary>Filters, which sum up a formula over a set of states.</summary>
internal sealed partial class FormulaBinder<T>
{
    private readonly List<Func<IEnumerable<PrintedValue<T>>>> listings = [];

    /// <summary>What the formula's print filters list; null if it has none.</summary>
    public PrintedValue<T>[]? Printed() => listings.Count == 0 ? null : [.. listings.SelectMany(listing => listing())];

    public (Quantity<T> Least, Quantity<T> Most) Extremes(Func<int, Quantity<T>> at, IReadOnlyList<int> states)
    {
        Quantity<T> least = at(states[0]);
        Quantity<T> most = least;
        for (int index = 1; index < states.Count; index++)
        {
            context.Work.Check();
            Quantity<T> next = at(states[index]);
            least = Arithmetic<T>.Extreme(least, next, isMaximum: false);
            most = Arithmetic<T>.Extreme(most, next, isMaximum: true);
        }

        return (least, most);
    }

    private static Truths Uniform(Func<bool> compute)
    {
        Func<bool> value = Once(compute);
        return new(_ => value()) { IsUniform = true };
    }

    private static Numbers<T> Uniform(DataType type, Func<Quantity<T>> compute)
    {
        Func<Quantity<T>> value = Once(compute);
        return new(type, _ => value()) { IsUniform = true };
    }

    private StateFunction OfFilter(Filter filter)
    {
        Func<int[]> states = BindFilterStates(filter);
        return filter.Kind switch
        {
            "forall" or "exists" or "count" => Count(filter.Kind, BindTruths(filter.Property), states),
            "first" or "state" => Pick(Bind(filter.Property), states),
            "print" or "printall" => Print(filter, Bind(filter.Property), states),
            "store" => Bind(filter.Property),
            _ => Summarise(filter, BindNumbers(filter.Property), states),
        };
    }

    private Func<int[]> BindFilterStates(Filter filter)
    {
        Func<bool[]>? marked = filter.States is null ? null : BindStates(filter.States);
        bool mayBeEmpty = filter.Kind is "forall" or "exists" or "count" or "sum" or "print" or "printall";
        return Once(() =>
        {
            int[] states = marked is null ? Indices.Identity(context.StateCount) : ChainAnnotations.IndicesOf(marked());
            if (filter.Kind == "state" ? states.Length == 1 : states.Length > 0 || mayBeEmpty)
                return states;
            string needed = filter.Kind == "state" ? "exactly" : "at least";
            throw filter.Place.Error(
                Invariant($"filter({filter.Kind}, ...) needs {needed} one state, but {states.Length:N0} satisfy its condition."));
        });
    }

    private StateFunction Count(string kind, Truths truths, Func<int[]> states)
    {
        bool Holds(int state)
        {
            context.Work.Check();
            return truths.At(state);
        }

        return kind switch
        {
            "forall" => Uniform(() => states().All(Holds)),
            "exists" => Uniform(() => states().Any(Holds)),
            _ => Uniform(DataType.Int, () => (Rational)states().Count(Holds)),
        };
    }

    private static StateFunction Pick(StateFunction function, Func<int[]> states) => function switch
    {
        Truths truths => Uniform(() => truths.At(states()[0])),
        Numbers<T> numbers => Uniform(numbers.Type, () => numbers.At(states()[0])),
        _ => function,
    };

    /// <summary>As in PRISM, the value is that of the formula itself, and print leaves out what is zero or false.</summary>
    private StateFunction Print(Filter filter, StateFunction function, Func<int[]> states)
    {
        if (function is Extent<T>)
            throw filter.Place.Error("A range has no value in each state to print. Leave out the print filter.");
        PrintedValue<T> At(int state)
        {
            context.Work.Check();
            return function is Truths truths
                ? new(state, truths.At(state), null)
                : new(state, null, Defined(((Numbers<T>)function).At(state), filter.Place));
        }

        bool IsListed(PrintedValue<T> value) =>
            filter.Kind == "printall" || (value.Holds ?? value.Number!.Value.Compare(default) is not 0);

        listings.Add(() =>
        {
            context.Work.CheckMemory(states().Length * (100 + (2 * Scalar.Bytes<T>())), "Listing the values");
            return states().Select(At).Where(IsListed);
        });
        return function;
    }

    private StateFunction Summarise(Filter filter, Numbers<T> numbers, Func<int[]> states)
    {
        Quantity<T> Total() => Sum(numbers.At, states(), filter.Place);
        return filter.Kind switch
        {
            "sum" => Uniform(numbers.Type, Total),
            "avg" => Uniform(DataType.Real, () => arithmetic.Apply("/", Total(), (Rational)states().Length, filter.Place)),
            "min" => Uniform(numbers.Type, () => Extremes(numbers.At, states()).Least),
            "max" => Uniform(numbers.Type, () => Extremes(numbers.At, states()).Most),
            "range" => new Extent<T>(Once(() => Extremes(numbers.At, states()))) { IsUniform = true },
            _ => OfStates(() => Best(numbers.At, states(), filter.Kind == "argmax", filter.Place)),
        };
    }

    /// <summary>Pairwise, so that the bound grows only with the logarithm of the count.</summary>
    private Quantity<T> Sum(Func<int, Quantity<T>> at, ReadOnlySpan<int> states, Place place)
    {
        context.Work.Check();
        if (states.Length < 2)
            return states.IsEmpty ? Rational.Zero : at(states[0]);
        int half = states.Length / 2;
        return arithmetic.Apply("+", Sum(at, states[..half], place), Sum(at, states[half..], place), place);
    }

    /// <summary>
    /// The states with the least or the greatest value. One that no other comes near is it, whatever its own error.
    /// </summary>
    private bool[] Best(Func<int, Quantity<T>> at, int[] states, bool isMaximum, Place place)
    {
        (Quantity<T> least, Quantity<T> most) = Extremes(at, states);
        Quantity<T> extreme = isMaximum ? most : least;
        _ = Defined(extreme, place);
        bool IsNear(int state)
        {
            context.Work.Check();
            return at(state).Compare(extreme) is null or 0;
        }

        int[] near = Array.FindAll(states, IsNear);
        bool[] isBest = new bool[context.StateCount];
        foreach (int state in near)
            isBest[state] = near.Length == 1 || arithmetic.Holds(at(state), "=", extreme);
        return isBest;
    }
}
