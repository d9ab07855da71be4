using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>What one run of the tool has: its terminal, its progress line, and the means to be cancelled.</summary>
internal sealed class Context(Terminal terminal, CancellationToken cancellation) : IDisposable
{
    private readonly List<string> noted = [];

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Null unless standard error is a terminal.</summary>
    public ProgressLine? Progress { get; } = terminal.IsErrorInteractive ? new(terminal) : null;

    /// <summary>The queue in Kendall's notation that the command line names, as it was typed.</summary>
    public (string Typed, ModelDeclaration Model)? Queue { get; private set; }

    /// <summary>The models that commands take.</summary>
    public IEnumerable<ModelDeclaration> Models => Queue is (_, var queue) ? [.. BuiltInModels.All, queue] : BuiltInModels.All;

    /// <summary>What each command adds below its help.</summary>
    public Dictionary<Command, Func<string>> Help { get; } = [];

    /// <summary>The notes so far, for the formats that keep them with the result.</summary>
    public string[] Notes
    {
        get
        {
            lock (noted)
                return [.. noted.Select(Flags.Spell)];
        }
    }

    /// <summary>
    /// Kendall's names are endless, so only the one that is typed becomes a subcommand. A file of that name wins.
    /// </summary>
    public void FindQueue(IEnumerable<string> arguments)
    {
        foreach (string typed in arguments.Where(typed => typed.Contains('/', StringComparison.Ordinal) && !File.Exists(typed)))
            Queue ??= BuiltInModels.Find(typed) is { } model ? (typed, model) : null;
    }

    public WorkOrder Work(SolverOptions? options = null) =>
        new((options ?? new()) with { Progress = Progress, OnNote = Note }, cancellation);

    /// <summary>Each note is given once, though a computation may be repeated in more digits.</summary>
    public void Note(string text)
    {
        lock (noted)
        {
            if (noted.Contains(text))
                return;
            noted.Add(text);
            Say("note: " + text);
        }
    }

    public void Say(string line)
    {
        Progress?.Clear();
        terminal.Error.WriteLine(Terminal.Printable(Flags.Spell(line)));
        terminal.Error.Flush();
    }

    public void Dispose() => Progress?.Dispose();
}
