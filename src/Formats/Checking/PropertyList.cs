using System.Globalization;

namespace MarkovSolver.Formats;

/// <summary>Properties in PRISM's syntax, with the constants, formulas and labels that they share. Immutable.</summary>
/// <example>
/// <code>
/// PropertyList chosen = PropertyList.Read("mm1k.props").Choose(["blocking", "T=? [ F n=8 ]"]);
/// foreach (PropertyResult&lt;WideDouble&gt; result in queue.Check(chosen))
///     Console.WriteLine($"{result.Property}: {result.Value}");
/// </code>
/// </example>
public sealed class PropertyList
{
    private PropertyList(PropertiesSyntax syntax, IEnumerable<PropertySyntax> chosen)
    {
        Syntax = syntax;
        Properties = [.. chosen.Select(property => new ChainProperty(property))];
    }

    /// <summary>The list with nothing in it.</summary>
    public static PropertyList Empty { get; } = new(PropertiesSyntax.Empty, []);

    /// <summary>The properties to be checked, in order.</summary>
    public IReadOnlyList<ChainProperty> Properties { get; }

    /// <summary>All the definitions and properties, chosen or not.</summary>
    internal PropertiesSyntax Syntax { get; }

    /// <summary>Parses one property, or the text of a whole properties file.</summary>
    /// <param name="text">The text.</param>
    /// <param name="source">What messages call it.</param>
    /// <exception cref="ChainFormatException">The text is faulty, or has a property of a kind that is not supported.</exception>
    public static PropertyList Parse(string text, string source = "property") => Parse(text, source, null);

    /// <summary>Reads a properties file.</summary>
    /// <exception cref="ChainFormatException">It cannot be read, is faulty, or has a property that is not supported.</exception>
    public static PropertyList Read(string path)
    {
        using FileStream stream = Source.OpenFile(path);
        return Parse(PrismText.Read(stream, path), path);
    }

    /// <summary>
    /// The list that checks just these. They can still use the definitions and the named properties of this one.
    /// </summary>
    /// <param name="requests">
    /// Each is the name of one of <see cref="Properties"/>, its number from 1, or the text of a new one.
    /// </param>
    /// <param name="source">What messages call the text of a new one.</param>
    /// <exception cref="ChainFormatException">A request is none of those.</exception>
    public PropertyList Choose(IEnumerable<string> requests, string source = "property")
    {
        ArgumentNullException.ThrowIfNull(requests);
        PropertiesSyntax all = Syntax;
        List<PropertySyntax> chosen = [];
        foreach (string request in requests)
        {
            if (Find(request, source) is { } listed)
            {
                chosen.Add(listed.Syntax);
                continue;
            }

            PropertiesSyntax typed = new PropertyParser(request, source).Parse();
            chosen.AddRange(typed.Properties);
            all = all.Concat(typed);
        }

        all.RequireDistinctNames();
        return new(all, chosen);
    }

    /// <summary>Whether the list declares a constant of this name, or mentions the name anywhere.</summary>
    public bool UsesConstant(string name) =>
        Syntax.Constants.Exists(constant => constant.Name == name)
        || Syntax.Expressions.Any(part => part.Mentions(name));

    /// <summary>Whether the list declares a constant of this name to be an integer.</summary>
    public bool IsInteger(string constant) =>
        Syntax.Constants.Exists(declared => declared.Name == constant && declared.Type == DataType.Int);

    internal static PropertyList Parse(string text, string source, Work? work)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(source);
        PropertiesSyntax syntax = new PropertyParser(text, source, work).Parse();
        syntax.RequireDistinctNames();
        return new(syntax, syntax.Properties);
    }

    private ChainProperty? Find(string request, string source)
    {
        ArgumentNullException.ThrowIfNull(request);
        if (Properties.FirstOrDefault(property => property.Name == request.Trim('"')) is { } named)
            return named;
        bool isNumber = long.TryParse(request, NumberStyles.None, CultureInfo.InvariantCulture, out long number);
        if (Properties.Count == 0 || !isNumber)
            return null;
        if (number < 1 || number > Properties.Count)
        {
            throw new ChainFormatException(
                source, 0, Invariant($"There is no property {number}. They run from 1 to {Properties.Count}."));
        }

        return Properties[(int)number - 1];
    }
}
