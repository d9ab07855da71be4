using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>A PRISM model with its properties, to be built for many values of its constants.</summary>
internal sealed class PrismFamily
{
    public PrismFamily(FileOptions file, PropertyOptions properties, ParseResult parsed, Context context, WorkOrder work)
    {
        Path = file.Path(parsed);
        using Stream stream = new Subject(file, parsed, context, work, isReadAgain: false).Open();
        Text = ChainFile.ReadModelText(stream, Path);
        Model = PrismModel.Parse(Text, Path);
        Properties = properties.Choose(parsed);
        Reading = file.Read(parsed, work);
        Constants = file.Constants(parsed);
        if (Constants.Keys.Except(Model.UndefinedConstants).FirstOrDefault(name => !Properties.UsesConstant(name)) is { } unused)
            throw new UsageException($"--const sets {unused}, which neither the model leaves undefined nor a property uses.");
    }

    public string Path { get; }

    public string Text { get; }

    public PrismModel Model { get; }

    public PropertyList Properties { get; }

    public ReadOptions Reading { get; }

    /// <summary>As they were typed.</summary>
    public OrderedDictionary<string, string> Constants { get; }

    public void RequireConstants()
    {
        if (Constants.Count == 0 && Model.UndefinedConstants is [var first, ..])
            throw new UsageException($"Give the constants their values, such as --const {first}=1:10.");
    }

    public ParameterRange Range(string name)
    {
        try
        {
            return ParameterRange.Parse(name, Constants[name], Model.IsInteger(name));
        }
        catch (ModelParameterException fault)
        {
            throw new UsageException(fault.MessageWith(constant => "--const " + constant));
        }
    }
}
