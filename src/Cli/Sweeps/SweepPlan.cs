using System.Security.Cryptography;

namespace MarkovSolver.Cli;

/// <summary>A parameter's column in a sweep.</summary>
/// <param name="Name">Its heading.</param>
/// <param name="Count">How many values it takes.</param>
/// <param name="Spell">Its value at a point.</param>
internal sealed record Dimension(string Name, long Count, Func<ModelArguments, Cell> Spell)
{
    public static Dimension Of(ParameterRange range) =>
        range.Count == 1
            ? Fixed(range.Name, Cell.Of(range[0]))
            : new(range.Name, range.Count, at => Cell.Of(at[range.Name]));

    public static Dimension Fixed(string name, Cell value) => new(name, 1, _ => value);
}

/// <summary>What one point gives, in the order of the sweep's result columns.</summary>
internal sealed record Outcome(Cell[] Results, SolverMethod? Method, IEnumerable<string> Notes);

/// <summary>
/// What the tool sweeps: the grid, the columns, how a point becomes a row, and the fingerprint that names all that.
/// </summary>
internal abstract class SweepPlan(Printer printer, SolverOptions settings)
{
    /// <summary>The columns after the results.</summary>
    public static readonly string[] Trailer = ["method", "relativeErrorBound", "error"];

    public Printer Printer => printer;

    public abstract string Title { get; }

    public abstract ParameterGrid Grid { get; }

    /// <summary>The parameters, fixed ones included.</summary>
    public abstract IReadOnlyList<Dimension> Dimensions { get; }

    /// <summary>The names of what each point gives.</summary>
    public abstract string[] Results { get; }

    /// <summary>Whether the user named them.</summary>
    public abstract bool HasSelection { get; }

    /// <summary>The values that are not in the grid.</summary>
    public virtual ModelArguments? Given => null;

    public string[] Columns => ColumnsWith(Results);

    /// <summary>
    /// The same for two sweeps only if they give the same rows. Format 1 fixes how it is made, so it must never change.
    /// </summary>
    public string Fingerprint
    {
        get
        {
            string precision = Invariant($"{printer.IsExact} {printer.Digits} {printer.IsForPeople}");
            string method = Invariant($"{settings.Method.Name()} {settings.Tolerance}");
            string text = string.Join('\n', [$"{Identity} {precision} {method}", .. ColumnsWith(IdentifyingResults)]);
            return Convert.ToHexStringLower(SHA256.HashData(Terminal.Utf8.GetBytes(text)))[..16];
        }
    }

    /// <summary>Whatever the rows depend on, apart from the columns and the settings.</summary>
    protected abstract string Identity { get; }

    /// <summary>The results that go into the fingerprint.</summary>
    protected virtual string[] IdentifyingResults => Results;

    /// <summary>Goes on with the columns that an earlier run of this sweep began with, where those can differ.</summary>
    public virtual void Adopt(string[] columns) { }

    public Cell[] Parameters(ModelArguments at) => [.. Dimensions.Select(dimension => dimension.Spell(at))];

    /// <summary>The row of a point, in as many bits as the printer needs.</summary>
    public Cell[] Solve(ModelArguments at, SolverOptions options, CancellationToken cancellation)
    {
        Outcome outcome = Precision.Run(printer, new Point(this, at, options, cancellation), ComputedErrorBound);
        WideDouble bound = 0;
        IEnumerable<string> notes = outcome.Notes;
        for (int k = 0; k < outcome.Results.Length; k++)
        {
            Cell cell = outcome.Results[k];
            bound = WideDouble.Max(bound, cell.RelativeErrorBound);
            if (!cell.RelativeErrorBound.IsFinite)
                notes = notes.Append($"{Results[k]} is known only to ±{Printer.Bound(cell.AbsoluteErrorBound)}.");
        }

        // A number with no relative bound leaves the row with none.
        Cell boundCell = Printer.BoundCell(bound);
        Cell remark = Remark(string.Join(' ', notes));
        return [.. Parameters(at), .. outcome.Results, outcome.Method?.Name(), boundCell, remark];
    }

    /// <summary>The row of a point that could not be solved.</summary>
    public Cell[] Failed(ModelArguments at, MarkovException failure) =>
        [.. Parameters(at), .. new Cell[Results.Length + Trailer.Length - 1], Remark(failure.Message)];

    protected abstract Outcome Solve<T>(ModelArguments at, SolverOptions options, CancellationToken cancellation)
        where T : struct, IScalar<T>;

    private static WideDouble ComputedErrorBound(Outcome outcome) =>
        outcome.Results.Max(cell => cell.ComputedErrorBound);

    /// <summary>On one line, as a journal has a row to a line.</summary>
    private static Cell Remark(string text) =>
        text.Length == 0 ? default(Cell) : Terminal.Printable(Flags.Spell(text).ReplaceLineEndings(" "));

    private string[] ColumnsWith(string[] results) =>
        [.. Dimensions.Select(dimension => dimension.Name), .. results, .. Trailer];

    private sealed class Point(SweepPlan plan, ModelArguments at, SolverOptions options, CancellationToken cancellation)
        : IScalarComputation<Outcome>
    {
        public Outcome Run<T>() where T : struct, IScalar<T> => plan.Solve<T>(at, options, cancellation);
    }
}
