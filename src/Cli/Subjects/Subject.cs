using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>What a command is asked about: a model with its parameters, or a file.</summary>
internal sealed class Subject
{
    private readonly Context context;
    private readonly WorkOrder work;
    private readonly string path = "";
    private readonly ReadOptions? options;
    private readonly bool isReadAgain;
    private byte[]? input;

    public Subject(ModelOptions model, ParseResult parsed, Context context, WorkOrder work)
    {
        this.context = context;
        this.work = work;
        Declaration = model.Model;
        Model = model.Create(parsed, work);
        Title = model.Describe(parsed);
    }

    /// <param name="file">The options.</param>
    /// <param name="parsed">Their values.</param>
    /// <param name="context">For standard input and notes.</param>
    /// <param name="work">For limits and progress.</param>
    /// <param name="isReadAgain">Whether it may be read more than once, so that a pipe must be kept.</param>
    public Subject(FileOptions file, ParseResult parsed, Context context, WorkOrder work, bool isReadAgain)
    {
        this.context = context;
        this.work = work;
        this.isReadAgain = isReadAgain;
        path = file.Path(parsed);
        options = file.Read(parsed, work);
        string constants = string.Join(", ", options.Constants!.Select(constant => $"{constant.Key} = {constant.Value}"));
        Title = constants.Length > 0 ? $"{Name} ({constants})" : Name;
    }

    public ModelDeclaration? Declaration { get; }

    /// <summary>Null for a file.</summary>
    public QueueModel? Model { get; }

    public string Title { get; }

    /// <summary>Reads the states, starts and rewards that go with a chain, whose files are in the chain's encoding.</summary>
    public StateText<T> TextOf<T>(LabeledChain<T> chain) where T : struct, IScalar<T> =>
        new(chain, work.Options, work.Cancellation) { Encoding = options?.Encoding };

    private string Name => path == "-" ? "standard input" : path;

    public static string Size<TState, T>(MarkovChain<TState, T> chain)
        where TState : notnull
        where T : struct, IScalar<T> =>
        $"{(chain.Kind == ChainKind.Ctmc ? "CTMC" : "DTMC")} with {Printer.Count(chain.StateCount, "state")}";

    /// <summary>The first states of an endless queue, so that texts about its states can be read.</summary>
    public LabeledChain<T> LoadFirst<T>(EndlessModel endless, int stateCount) where T : struct, IScalar<T> =>
        Labeled<T>(endless.FirstStates(stateCount));

    /// <summary>The finite chain. A model starts empty, and has variables for formulas.</summary>
    /// <param name="usesConstant">Whether a constant that the file does not declare is used elsewhere.</param>
    public LabeledChain<T> Load<T>(Func<string, bool>? usesConstant = null) where T : struct, IScalar<T>
    {
        if (Model is not null)
            return Labeled<T>(Model);

        using Stream stream = Open();
        LabeledChain<T> read = ChainFile.Read<T>(stream, Name, options, context.Cancellation);
        foreach (string note in read.Notes)
            context.Note(note);
        foreach (string name in read.UnusedConstants.Where(name => usesConstant?.Invoke(name) != true))
            context.Note($"--const sets {name}, which nothing here uses.");
        return read;
    }

    public Stream Open()
    {
        if (input is not null)
            return new MemoryStream(input);
        Stream stream = path == "-"
            ? context.Terminal.OpenInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (!isReadAgain || stream.CanSeek)
            return stream;
        using (stream)
            input = Keep(stream);
        return new MemoryStream(input);
    }

    private LabeledChain<T> Labeled<T>(QueueModel model) where T : struct, IScalar<T> =>
        LabeledChain.Of(model.Chain<T>(work.Options, work.Cancellation), initialState: 0, model.Variables);

    /// <summary>A growing buffer takes up to three times what it holds.</summary>
    private byte[] Keep(Stream pipe)
    {
        long most = Math.Min(work.Options.MaxMemory / 3 ?? long.MaxValue, Array.MaxLength / 2);
        using var kept = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int length = pipe.Read(block); length > 0; length = pipe.Read(block))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (kept.Length + length > most)
            {
                throw new UsageException(
                    "--digits reads its input more than once, and this is too much to keep within the memory limit. "
                    + "Save it as a file.");
            }

            kept.Write(block, 0, length);
        }

        return kept.ToArray();
    }
}
