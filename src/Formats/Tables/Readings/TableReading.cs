namespace MarkovSolver.Formats;

/// <summary>One way to understand a table: which cells are names and values, and what becomes of the rest.</summary>
internal abstract class TableReading(FoundTable table, ReadOptions options)
{
    private int? support;

    public FoundTable Table => table;

    /// <summary>Why the table cannot be read this way; null if it may be.</summary>
    public ChainFormatException? Fault { get; private set; }

    /// <summary>What was assumed, and what was left out and why.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The lines that are used, or that one of the notes speaks of. The others are noted as left out.</summary>
    public HashSet<int> LinesBesideBody { get; } = [];

    /// <summary>The rows of values, in order.</summary>
    public Row[] Body { get; protected set; } = [];

    /// <summary>The sum of the evidence.</summary>
    public int Support => support ??= Weigh() + (Fault is null ? 0 : Evidence.Contradiction);

    /// <summary>Whether its names alone show the table to be a chain, whatever its numbers.</summary>
    public abstract bool HasChainNames { get; }

    /// <summary>Whether the values out of each state sum to 1, to 100 or to 0.</summary>
    public abstract bool SumsFit { get; }

    /// <summary>Whether this is how such a table is read when the evidence leaves it open.</summary>
    public abstract bool IsCustomary { get; }

    /// <summary>Such as "a matrix of 3 states".</summary>
    public abstract string Description { get; }

    protected ReadOptions Options => options;

    /// <summary>The option that chooses this reading and not the other.</summary>
    public abstract string OptionAgainst(TableReading other);

    /// <exception cref="ChainFormatException">A value is faulty.</exception>
    public abstract MatrixEntries<T> Entries<T>() where T : struct, IScalar<T>;

    protected abstract int Weigh();

    /// <summary>
    /// Runs the steps that settle the reading. One that fails is evidence against it, and an error only if it is
    /// chosen.
    /// </summary>
    protected void Settle(Action steps)
    {
        try
        {
            steps();
        }
        catch (ChainFormatException fault)
        {
            Fault = fault;
        }
    }

    /// <summary>The reader of the value cells, once their decimal mark is clear.</summary>
    protected CellNumbers Numbers(IEnumerable<(int Line, string Text)> cells)
    {
        var numbers = new CellNumbers(table.Sheet, cells, options);
        if (numbers.Fault is not null)
            throw numbers.Fault;
        if (numbers.Note is not null)
            Notes.Add(numbers.Note);
        return numbers;
    }
}
