using OxyPlot;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace MarkovSolver.Cli;

/// <summary>A choice for each row and column, as a colour and a letter. Null leaves a cell blank.</summary>
internal sealed record ChoiceMap(
    string Title, string XLabel, string YLabel, string[] Columns, string[] Rows,
    Func<int, int, (string? Choice, string Label)> At)
    : GridChart(Title, XLabel, YLabel, Columns, Rows)
{
    /// <summary>The choice of a cell where none stands out, which is grey.</summary>
    public const string Tie = "a tie";

    /// <summary>The light palette of Paul Tol, on which black text can be read.</summary>
    private static readonly OxyColor[] Colors =
        [.. "#77AADD #EE8866 #44BB99 #EEDD88 #FFAABB #99DDFF #BBCC33 #AAAA00".Split(' ').Select(OxyColor.Parse)];

    private static readonly OxyColor Grey = OxyColor.FromRgb(230, 230, 230);

    /// <summary>Three choices that are grades, from good to bad. They have fixed colours, and no letters.</summary>
    public string[]? Grades { get; init; }

    protected override void Draw(PlotModel model, bool? isLogarithmic)
    {
        AddAxes(model, isFirstRowOnTop: true);
        var choices = Cells(At)
            .Where(cell => cell.Content.Choice is not null)
            .GroupBy(cell => cell.Content.Choice!)
            .OrderBy(choice => Grades is not null ? Array.IndexOf(Grades, choice.Key) : choice.Key == Tie ? 0 : -choice.Count());
        foreach (var (rank, choice) in choices.Index())
        {
            string letter = choice.Key == Tie || Grades is not null ? "" : $"{(char)('A' + (rank % 26))} ";
            RectangleBarSeries series = AddSeries(model);
            series.Title = letter + Short(choice.Key);
            series.FillColor = ColorOf(choice.Key, rank);
            bool hasRoom = Columns.Length <= (Grades is null ? 6 : 14);
            foreach ((int row, int column, (_, string label)) in choice)
                Paint(model, series, row, column, series.FillColor, hasRoom ? letter + label : letter.Trim());
        }

        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendSymbolLength = 24,
            LegendLineSpacing = 5,
        });
    }

    private OxyColor ColorOf(string choice, int rank)
    {
        OxyColor[] graded = [Grey, Colors[3], Colors[1]];
        return Grades is not null ? graded[Array.IndexOf(Grades, choice)] : choice == Tie ? Grey : Colors[rank % Colors.Length];
    }
}
