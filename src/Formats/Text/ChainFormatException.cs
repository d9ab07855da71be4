namespace MarkovSolver.Formats;

/// <summary>A file, a model or a property cannot be read. The message names the place, the cause and the cure.</summary>
public sealed class ChainFormatException : MarkovException
{
    internal ChainFormatException(string source, int line, string cause, int column = 0)
        : base($"{source}{Place("line", line)}{Place("column", column)}: {cause}")
    {
        Origin = source;
        Cause = cause;
        Line = line > 0 ? line : null;
        Column = column > 0 ? column : null;
    }

    /// <summary>The line, from 1, if the fault lies in one.</summary>
    public int? Line { get; }

    /// <summary>The column, from 1, if it is known.</summary>
    public int? Column { get; }

    /// <summary>
    /// What had been assumed about a table before the fault was found. <see cref="SolverOptions.OnNote"/> is told too.
    /// </summary>
    public IReadOnlyList<string> Notes { get; internal set; } = [];

    /// <summary>The name of the file or text.</summary>
    internal string Origin { get; }

    /// <summary>The message without its place.</summary>
    internal string Cause { get; }

    internal ChainFormatException With(string more) =>
        new(Origin, Line ?? 0, Cause + more, Column ?? 0) { Notes = Notes };

    /// <summary>The same fault, in a text that goes by another name.</summary>
    internal ChainFormatException From(string source) => new(source, Line ?? 0, Cause, Column ?? 0);

    private static string Place(string unit, int number) => number > 0 ? Invariant($", {unit} {number}") : "";
}
