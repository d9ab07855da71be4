using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>How much of an explicit model is wanted.</summary>
internal enum Extent
{
    /// <summary>Only the transitions.</summary>
    Matrix,

    /// <summary>All that the input itself holds.</summary>
    Content,

    /// <summary>Also the files beside it.</summary>
    Companions,
}

/// <summary>
/// The .tra file of PRISM, whose header counts states and transitions, and of Storm, whose header names the kind;
/// and PRISM's .pexp file, which is a .tra file followed by the other parts.
/// </summary>
internal sealed class ExplicitReader<T> where T : struct, IScalar<T>
{
    /// <summary>Keeping the spelling of so short a file costs nothing worth saving.</summary>
    private const int SmallFile = 1 << 18;

    private readonly Source source;
    private readonly ReadOptions options;
    private readonly SectionReader reader;
    private readonly NumberReader numbers;
    private readonly ExplicitParts parts;
    private readonly bool wantsShares;
    private bool[] isLeft = [];

    private ExplicitReader(Source source, ReadOptions options, Work work)
    {
        this.source = source;
        this.options = options;
        reader = new(new LineReader(source, work));
        numbers = new(reader.Lines);
        parts = new(source.Name, work);
        wantsShares = EntryShares.AreWanted<T>(work.Options);
    }

    public static LabeledChain<T> Read(Source source, Extent extent, ReadOptions options, Work work) =>
        new ExplicitReader<T>(source, options, work).Read(extent);

    private LabeledChain<T> Read(Extent extent)
    {
        reader.TryRead(out ReadOnlySpan<byte> header);
        reader.HasSections = true;
        reader.RewardName = null;
        bool isStorm = !header.IsEmpty && char.IsAsciiLetter((char)header[0]);
        string extension = Path.GetExtension(source.NameWithoutGzip).ToLowerInvariant();
        var others = new PartReader(parts, isStorm, options.Transpose);
        Companions? beside = extent == Extent.Companions && extension != ".pexp"
            ? new(source.NameWithoutGzip, options.Encoding, others)
            : null;
        bool mayBeBundle = extension == ".pexp" || source.Length < SmallFile || (extension != ".tra" && reader.Kind is not null);
        if (extent != Extent.Matrix && (mayBeBundle || beside?.HasTransitionRewards() == true))
            parts.KeepTransitions();

        EntrySink<T> sink = isStorm ? ReadUncounted(header) : ReadCounted(header);
        MarkovChain<string, T> chain = sink.ToChain(options, parts.Notes);
        if (extent == Extent.Matrix)
            return new(chain, parts.Notes, options);
        if (!others.ReadSections(reader, source.Name))
            beside?.Read();
        MarkDeadEnds();
        return parts.ToChain(chain, options);
    }

    /// <summary>As in PRISM, a state with no transition is a deadlock, whether the labels say so or not.</summary>
    private void MarkDeadEnds()
    {
        if (!isLeft.AsSpan().Contains(false))
            return;
        bool[] isDeadlock = parts.Label("deadlock");
        for (int state = 0; state < isLeft.Length; state++)
            isDeadlock[state] |= !isLeft[state];
    }

    private EntrySink<T> Open(long states, long count, ChainKind? kind)
    {
        parts.StateCount = EntrySink<T>.Admit(states, count, parts.Memory, reader.Error);
        isLeft = new bool[parts.StateCount];
        return parts.NewSink<T>(kind, options.Transpose);
    }

    private EntrySink<T> ReadCounted(ReadOnlySpan<byte> header)
    {
        if (header is [(byte)'(', ..] || header.Contains((byte)'='))
        {
            throw reader.Error(
                "Expected the transitions here. They come first in a .pexp file, before the states and the labels.");
        }

        long states = Words.TakeCount(ref header);
        long count = Words.TakeCount(ref header);
        if (states < 0 || count < 0 || header is not ([] or [(byte)'#', ..]))
        {
            throw reader.Error("Expected the header here: the numbers of states and of transitions. "
                + "A header of three numbers belongs to an MDP, a decision process, which is not supported.");
        }

        EntrySink<T> sink = Open(states, count, reader.Kind);
        sink.Expect(count, isCredible: 4 * count <= source.Length);
        parts.Transitions?.Promised = count;
        long read = ReadAtMost(count, sink);
        if (read < count)
        {
            throw reader.Error(Invariant(
                $"The file ends after {read:N0} of the {count:N0} transitions that its header promises. ")
                + "It may have been cut off.");
        }

        return sink;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long ReadAtMost(long count, EntrySink<T> sink)
    {
        long read = 0;
        while (reader.TryRead(out ReadOnlySpan<byte> text))
        {
            if (read < count && TryAddPlain(text, sink))
            {
                read++;
                continue;
            }

            for (var line = new TransitionLine(text, sink.StateCount, reader.Lines); line.MoveNext(); read++)
            {
                if (read == count)
                    throw TooMany(count);
                Add(sink, EntryOf(line));
            }
        }

        return read;
    }

    /// <summary>The quick way through the usual line, "from to value" and perhaps an action.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAddPlain(ReadOnlySpan<byte> line, EntrySink<T> sink)
    {
        long from = Words.TakeCount(ref line);
        long to = Words.TakeCount(ref line);
        if ((ulong)from >= (ulong)sink.StateCount || (ulong)to >= (ulong)sink.StateCount)
            return false;
        ReadOnlySpan<byte> rest = line;
        T value = numbers.Take<T>(ref rest, wantsShares, out double share);
        if (!rest.IsEmpty && !char.IsAsciiLetter((char)rest[0]))
            return false;
        if (parts.Transitions is not null)
            Keep((int)from, (int)to, value, Words.Take(ref line), Words.Take(ref rest));
        Add(sink, new((int)from, (int)to, reader.Lines.Number, value, share));
        return true;
    }

    private ChainFormatException TooMany(long count) =>
        reader.Error(Invariant($"The header promises {count:N0} transitions, but there are more. Mend the header."));

    /// <summary>The number of states is known only at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private EntrySink<T> ReadUncounted(ReadOnlySpan<byte> header)
    {
        ChainKind kind = ModelTypes.KindOf(Source.Text.GetString(header), reader.Lines);
        Entry[] entries = [];
        int count = 0;
        int last = -1;
        while (reader.TryRead(out ReadOnlySpan<byte> text))
        {
            int before = count;
            for (var line = new TransitionLine(text, Limits.MaxStates, reader.Lines); line.MoveNext(); count++)
            {
                if (count == entries.Length)
                    parts.Memory.Grow(ref entries);
                entries[count] = EntryOf(line);
                last = Math.Max(last, Math.Max(line.From, line.To));
            }

            if (count == before)
                throw reader.Error("Expected 'from to value' here. The file may have been cut off.");
        }

        RequireNoGaps(last, count);
        EntrySink<T> sink = Open(last + 1, count, kind);
        sink.Expect(count, isCredible: true);
        for (int entry = 0; entry < count; entry++)
        {
            parts.Work.Step("Reading", entry, count);
            Add(sink, entries[entry]);
        }

        parts.Memory.Release((double)entries.Length * Unsafe.SizeOf<Entry>());
        return sink;
    }

    private void RequireNoGaps(int last, int count)
    {
        if (count == 0)
            throw reader.Error("There are no transitions.");
        if (last >= (2L * count) + 1_000_000)
        {
            throw reader.Error(Invariant(
                $"A state is numbered {last:N0}, but there are only {count:N0} transitions. ")
                + "Number the states from 0 without gaps.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Entry EntryOf(in TransitionLine line)
    {
        ReadOnlySpan<byte> word = line.Value;
        T value = numbers.Take<T>(ref word, wantsShares, out double share);
        Keep(line.From, line.To, value, line.Value, line.Action);
        return new(line.From, line.To, reader.Lines.Number, value, share);
    }

    /// <summary>Keeps a transition's spelling if rewards need it. A generator's diagonal is no transition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(int row, int column, T value, ReadOnlySpan<byte> word, ReadOnlySpan<byte> action)
    {
        if (value.Sign >= 0)
        {
            parts.Transitions?.Add(
                options.Transpose ? column : row, options.Transpose ? row : column, word, action, reader.Lines.Number);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(EntrySink<T> sink, Entry entry)
    {
        sink.Add(entry.From, entry.To, entry.Value, entry.Share, entry.Line);
        isLeft[options.Transpose ? entry.To : entry.From] = true;
    }

    private readonly record struct Entry(int From, int To, int Line, T Value, double Share);
}
