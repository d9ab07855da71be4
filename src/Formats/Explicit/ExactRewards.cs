using System.Runtime.InteropServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Works out a file's reward structure in fractions: each state's own reward, plus each transition's times its rate.
/// A DTMC's row is divided by its exact sum, as the chain's is. States whose lines read alike share one computation.
/// </summary>
internal sealed class ExactRewards(WordPool pool, string source, Work work)
{
    /// <summary>A file whose rows all differ gains nothing from remembering them.</summary>
    private const int MostRemembered = 1 << 15;

    private const string Stage = "Evaluating rewards";

    private readonly Dictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> known = SpanComparer<int>.NewTable();
    private readonly Dictionary<int, Rational> parsed = [];
    private readonly List<Rational> inStates = [];
    private readonly List<Rational> rates = [];
    private readonly ReadingMemory memory = new(work);

    /// <summary>All the lines are sorted.</summary>
    public (ExactVector InStates, ExactVector Rates) Compute(
        FileReward reward, ValueLines transitions, ChainKind kind, int stateCount)
    {
        memory.Take((double)sizeof(int) * stateCount);
        int[] places = LargeArray.Uninitialized<int>(stateCount);
        Span<ValueLine> stays = reward.InStates is null ? [] : reward.InStates.All;
        Span<ValueLine> earnings = reward.OnTransitions is null ? [] : reward.OnTransitions.All;
        Span<ValueLine> moves = earnings.IsEmpty ? [] : transitions.All;
        List<int> buffer = [];
        for (int state = 0; state < stateCount; state++)
        {
            work.Step(Stage, state, stateCount);
            ReadOnlySpan<ValueLine> own = ValueLines.TakeRow(ref stays, state);
            ReadOnlySpan<ValueLine> earned = ValueLines.TakeRow(ref earnings, state);
            ReadOnlySpan<ValueLine> row = ValueLines.TakeRow(ref moves, state);
            if (earned.IsEmpty)
                row = [];

            // The key: how many rewards the state has, their words, the rates' words, and the words of what each earns.
            CollectionsMarshal.SetCount(buffer, 1 + own.Length + (2 * row.Length));
            Span<int> key = CollectionsMarshal.AsSpan(buffer);
            key[0] = own.Length;
            CopyValues(own, key[1..]);
            CopyValues(row, key[(1 + own.Length)..]);
            if (!earned.IsEmpty)
                RewardPairing.Pair(row, earned, key[^row.Length..], reward.OnTransitions!);
            places[state] = known.TryGetValue(key, out int place) ? place : Add(key, kind);
        }

        return (new(inStates, places), new(rates, places));
    }

    private static void CopyValues(ReadOnlySpan<ValueLine> lines, Span<int> words)
    {
        for (int k = 0; k < lines.Length; k++)
            words[k] = lines[k].Value;
    }

    private int Add(ReadOnlySpan<int> key, ChainKind kind)
    {
        ReadOnlySpan<int> transitions = key[(1 + key[0])..];
        ReadOnlySpan<int> weights = transitions[..(transitions.Length / 2)];
        ReadOnlySpan<int> earned = transitions[weights.Length..];
        Rational own = Sum(key.Slice(1, key[0]));
        Rational share = SumOfProducts(weights, earned);
        if (kind == ChainKind.Dtmc && !share.IsZero)
            share /= Sum(weights);
        inStates.Add(own);
        rates.Add(own + share);
        memory.Take(Bytes(own) + Bytes(rates[^1]));
        if (rates.Count <= MostRemembered)
        {
            memory.Take(60 + (sizeof(int) * key.Length));
            known[key] = rates.Count - 1;
        }

        return rates.Count - 1;
    }

    private static double Bytes(Rational value) => 100 + (ExactWork.Bits(value) / 4);

    private Rational Sum(ReadOnlySpan<int> words)
    {
        ExactDecimal decimals = default;
        Rational others = 0;
        foreach (int word in words)
        {
            if (ExactDecimal.TryParse(pool.Word(word), out ExactDecimal value))
                decimals += value;
            else
                others += Value(word);
        }

        return others + decimals.ToRational();
    }

    private Rational SumOfProducts(ReadOnlySpan<int> weights, ReadOnlySpan<int> earned)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        ExactDecimal decimals = default;
        Rational others = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            if (earned[k] == WordPool.None)
                continue;
            if (ExactDecimal.TryParse(pool.Word(weights[k]), out ExactDecimal weight)
                && ExactDecimal.TryParse(pool.Word(earned[k]), out ExactDecimal reward))
            {
                decimals += weight * reward;
            }
            else
            {
                others += Value(weights[k]) * Value(earned[k]);
            }
        }

        return others + decimals.ToRational();
    }

    private Rational Value(int word)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        if (parsed.TryGetValue(word, out Rational value))
            return value;
        string text = pool[word];
        if (!Rational.TryParse(text, out value) && !Rational.TryParse(NumberReader.Standard(text), out value))
        {
            throw new ChainFormatException(source, 0, $"Rewards are held as fractions, and {Source.Quote(text)} "
                + Invariant($"has an exponent beyond their limit of {Rational.MaxDecimalExponent:N0}."));
        }

        if (parsed.Count < MostRemembered)
        {
            memory.Take(Bytes(value));
            parsed[word] = value;
        }

        return value;
    }
}
