namespace MarkovSolver.Formats;

/// <summary>A file, a model or a property cannot be read. The message names the place, the cause and the cure.</summary>
public sealed class ChainFormatException : MarkovException
{
    internal ChainFormatException(string source, int line, string cause, int column = 0)
        : base(Invariant($"{source}{(line > 0 ? Invariant($", line {line}") : "")}{(column > 0 ? Invariant($", column {column}") : "")}: {cause}")) =>
        (Line, Column) = (line > 0 ? line : null, column > 0 ? column : null);

    private ChainFormatException(string message, int? line, int? column) : base(message) => (Line, Column) = (line, column);

    /// <summary>The line, from 1, if the fault lies in one.</summary>
    public int? Line { get; }

    /// <summary>The column, from 1, if it is known.</summary>
    public int? Column { get; }

    internal ChainFormatException With(string more) => new(Message + more, Line, Column);
}
