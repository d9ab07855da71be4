namespace MarkovSolver.Formats;

/// <summary>Spells a chain's rewards so that, with the rates as they are spelt, each state earns what it did.</summary>
internal sealed class RewardTexts<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
{
    /// <summary>For a fraction with no short decimal: more than a double holds, as rewards of both signs may cancel.</summary>
    private const int Digits = 30;

    /// <summary>For a number that is known only as well as a double.</summary>
    private const int RoundedDigits = 17;

    private const int MostRemembered = 1 << 14;

    private readonly ExportRows<T> rows = new(matrix, isGenerator: false, work);
    private readonly Dictionary<T, Rational> spelt = [];
    private readonly Dictionary<(Rational Amount, Rational Divisor, bool IsRounded), string> texts = [];

    public ExportReward Of(string? name, RewardStructure reward)
    {
        (ExactVector inStates, ExactVector rates) = reward.Vectors(work);
        bool isRounded = !rates.Slack.IsZero || !inStates.Slack.IsZero;

        // A state with no transition to carry its share keeps it.
        Rational Own(int state) => rows.Length(state) == 0 ? rates[state] : inStates[state];
        bool IsShared(int state) => Own(state) != rates[state];
        return new(
            name,
            state => Text(Own(state), 1, isRounded),
            state => IsShared(state) ? Text(rates[state] - inStates[state], Total(state), isRounded) : null,
            state => (!Own(state).IsZero, IsShared(state)));
    }

    /// <summary>What a visit to each state earns, as a state reward. A state that is never left keeps its rate.</summary>
    public ExportReward PerVisit(string? name, RewardStructure reward)
    {
        ExactVector rates = reward.Vectors(work).Rates;
        bool isRounded = !rates.Slack.IsZero || !Scalar.IsExact<T>();
        Rational Leaving(int state) => matrix.RowValues(state).IsEmpty ? 1 : Sum(matrix.RowValues(state));
        return new(
            name,
            state => Text(rates[state], Leaving(state), isRounded),
            _ => null,
            state => (!rates[state].IsZero, false));
    }

    /// <summary>A DTMC's row is scaled to 1 when it is read.</summary>
    private Rational Total(int state) =>
        kind == ChainKind.Dtmc ? 1 : Sum(matrix.RowValues(state)) + AsSpelt(matrix.SelfLoop(state));

    private Rational Sum(EntryValues<T> values)
    {
        Rational sum = 0;
        foreach (T value in values)
            sum += AsSpelt(value);
        return sum;
    }

    private Rational AsSpelt(T value)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        if (value is Rational exact)
            return exact;
        if (spelt.TryGetValue(value, out Rational known))
            return known;
        if (spelt.Count == MostRemembered)
            spelt.Clear();
        spelt[value] = Rational.TryParse(rows.Text(value), out Rational parsed) ? parsed : value.ToRational();
        return spelt[value];
    }

    private string? Text(Rational amount, Rational divisor, bool isRounded)
    {
        if (amount.IsZero)
            return null;
        if (texts.TryGetValue((amount, divisor, isRounded), out string? known))
            return known;
        work.Cancellation.ThrowIfCancellationRequested();
        if (texts.Count == MostRemembered)
            texts.Clear();
        Rational value = amount / divisor;
        int digits = isRounded ? RoundedDigits : Digits;
        string text = Scalar.IsExact<T>() && !isRounded ? value.ToShortString() : value.ToString(digits);
        texts[(amount, divisor, isRounded)] = text;
        return text;
    }
}
