using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Storm's direct encoding, for chains: a header, and then each state with its one action and that action's transitions.
/// </summary>
internal sealed class DrnReader<T> where T : struct, IScalar<T>
{
    /// <summary>How far an exit rate may be from the sum of its rates, which may have been printed to few digits.</summary>
    private const double Rounding = 0.005;

    private readonly LineReader reader;
    private readonly NumberReader numbers;
    private readonly DrnHeader header;
    private readonly ExplicitParts parts;
    private readonly DrnAnnotations annotations;
    private readonly EntrySink<T> sink;
    private readonly string file;
    private int state = -1;
    private int stateLine;
    private bool hasAction;
    private WideDouble? exitRate;
    private WideDouble rowSum;

    private DrnReader(Source source, ReadOptions options, Work work)
    {
        file = source.Name;
        reader = new(source, work);
        numbers = new(reader);
        header = DrnHeader.Read(reader);
        if (options.Transpose)
        {
            throw source.Error(
                0, "A DRN file says for itself which state each transition leaves. Leave out ReadOptions.Transpose.");
        }

        parts = new(file, work);
        parts.StateCount = EntrySink<T>.Admit(header.StateCount, header.StateCount, parts.Memory, reader.Error);
        if (7 * header.StateCount > source.Length)
        {
            throw reader.Error(Invariant(
                $"The header promises {header.StateCount:N0} states, but the file is far too short for them. ")
                + "It may have been cut off.");
        }

        parts.KeepTransitions();
        annotations = new(header, parts, reader, file);
        sink = parts.NewSink<T>(header.Kind, isTransposed: false);
    }

    public static LabeledChain<T> Read(Source source, ReadOptions options, Work work) =>
        new DrnReader<T>(source, options, work).Read(options);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LabeledChain<T> Read(ReadOptions options)
    {
        while (reader.TryRead(out ReadOnlySpan<byte> line))
        {
            if (line.StartsWith("//"u8))
                annotations.ReadComment(state, line[2..]);
            else if (line.StartsWith("state"u8))
                ReadState(Words.SkipBlanks(line["state".Length..]));
            else if (state < 0)
                throw reader.Error("Expected 'state 0' here.");
            else if (line.StartsWith("action"u8))
                ReadAction(line);
            else
                ReadTransition(line);
        }

        EndState();
        if (state + 1 < parts.StateCount)
        {
            throw reader.Error(Invariant(
                $"The file ends after {state + 1:N0} of the {parts.StateCount:N0} states that its header promises. ")
                + "It may have been cut off.");
        }

        annotations.Finish();
        return parts.ToChain(sink.ToChain(options, parts.Notes), options);
    }

    private void ReadState(ReadOnlySpan<byte> rest)
    {
        EndState();
        state++;
        if (state == parts.StateCount)
            throw reader.Error(Invariant($"The header promises {state:N0} states, but there are more. Mend @nr_states."));
        if (Words.TakeCount(ref rest) != state)
            throw reader.Error(Invariant($"Expected state {state} here. The states come in order, from 0."));
        stateLine = reader.Number;
        hasAction = false;
        rowSum = 0;
        exitRate = null;
        if (rest is [(byte)'!', ..])
        {
            rest = Words.SkipBlanks(rest[1..]);
            exitRate = numbers.Take<WideDouble>(ref rest);
        }

        annotations.ReadState(state, rest);
    }

    private void ReadAction(ReadOnlySpan<byte> line)
    {
        if (hasAction)
        {
            throw reader.Error(
                Invariant($"State {state} has a second action, as in a decision process, which is not supported."));
        }

        hasAction = true;
        annotations.ReadAction(state, line);
    }

    private void ReadTransition(ReadOnlySpan<byte> line)
    {
        int colon = line.IndexOf((byte)':');
        ReadOnlySpan<byte> target = line[..Math.Max(0, colon)];
        long to = Words.TakeCount(ref target);
        if ((ulong)to >= (ulong)parts.StateCount || !target.IsEmpty)
        {
            throw reader.Error(
                Invariant($"Expected 'state', 'action', or 'target : value' with a target from 0 to {parts.StateCount - 1:N0}."));
        }

        ReadOnlySpan<byte> rest = Words.SkipBlanks(line[(colon + 1)..]);
        ReadOnlySpan<byte> word = Words.Take(ref rest);
        ReadOnlySpan<byte> spelling = word;
        T value = numbers.Take<T>(ref word, sink.WantsShares, out double share);
        if (!rest.IsEmpty && !rest.StartsWith("//"u8))
            throw reader.Error($"{Words.Quote(rest)} follows the value. Each line holds one transition.");
        if (value.Sign < 0)
        {
            throw reader.Error(
                $"The value {Words.Quote(spelling)} is negative. A DRN file lists rates or probabilities, and no diagonal.");
        }

        hasAction = true;
        rowSum += value.ToWideDouble();
        sink.Add(state, (int)to, value, share, reader.Number);
        annotations.AddTransition(state, (int)to, spelling);
    }

    /// <summary>The exit rate repeats what the rates say, and so shows a row that was cut off or holds probabilities.</summary>
    private void EndState()
    {
        if (exitRate is not { } stated || WideDouble.Abs(stated - rowSum) <= Rounding * rowSum)
            return;
        throw new ChainFormatException(file, stateLine,
            Invariant($"State {state} has the exit rate {stated.ToString(10)}, but its rates sum to {rowSum.ToString(10)}. ")
            + "The transitions of a CTMC are rates: mend them, or leave the exit rate out.");
    }
}
