namespace MarkovSolver.Models;

/// <summary>A law as the command line spells it: a kind, a colon, and rows of numbers or the file that holds them.</summary>
internal sealed class LawText
{
    private const string FilePrefix = "file:";

    private readonly string parameter;
    private readonly LawFiles? files;

    /// <param name="text">The spelling.</param>
    /// <param name="parameter">What it is the law of, for messages.</param>
    /// <param name="files">Null if no file may be named.</param>
    public LawText(string text, string parameter, LawFiles? files)
    {
        ArgumentNullException.ThrowIfNull(text);
        (this.parameter, this.files) = (parameter, files);
        int colon = text.IndexOf(':', StringComparison.Ordinal);
        Kind = colon < 0 ? "" : text[..colon].Trim().ToLowerInvariant();
        Rest = text[(colon + 1)..];
    }

    public string Kind { get; }

    public string Rest { get; }

    public Rational[][] Rows()
    {
        if (Kind is "" or "file")
            return [];
        if (files is not null && Rest.StartsWith(FilePrefix, StringComparison.OrdinalIgnoreCase))
            return [.. files.ReadRows(Rest[FilePrefix.Length..]).Select(row => row.ToArray())];
        return [.. Rest.Split(';', '|').Select(row => row.Split(',').Select(Number).ToArray())];
    }

    /// <summary>Runs a factory of service times for a time that is something else, and names that in its refusals.</summary>
    public static TResult For<TResult>(string parameter, Func<TResult> make)
    {
        try
        {
            return make();
        }
        catch (ModelParameterException fault) when (parameter != "service")
        {
            string template = fault.MessageWith(name => $"{{{(name == "service" ? parameter : name)}}}");
            throw new ModelParameterException(template.Replace("a service time", "the law of a time", StringComparison.Ordinal));
        }
    }

    private Rational Number(string text) => Rational.TryParse(text, out Rational value)
        ? value
        : throw new ModelParameterException($"{{{parameter}}}: '{text}' is not a number such as 0.9, 9e-1 or 9/10.");
}
