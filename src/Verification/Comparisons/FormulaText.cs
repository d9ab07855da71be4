using System.Text.RegularExpressions;

namespace MarkovSolver.Verification;

/// <summary>A user's formula, parsed and checked.</summary>
internal sealed partial class FormulaText
{
    private const int MaxLength = 20_000;

    private static readonly string[] Constants = ["pi", "e"];

    private readonly Expression tree;

    /// <exception cref="ModelParameterException">It has a mistake.</exception>
    public FormulaText(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Length > MaxLength)
            throw new ModelParameterException(
                Invariant($"{{formula}} has more than {MaxLength:N0} characters, which is the limit."));
        Match named = Named().Match(text);
        Expression = (named.Success ? text[named.Length..] : text).ReplaceLineEndings(" ").Trim();
        Name = named.Success ? named.Groups[1].Value : Expression;

        // Other spellings give way to ones of the same length, so that columns stay true. Two slashes would start a comment.
        string plain = Expression.Replace("**", "^ ").Replace("==", "= ").Replace("//", "/,")
            .Replace('−', '-').Replace('×', '*').Replace('·', '*');
        try
        {
            tree = new FormulaParser(plain).ParseAll();
        }
        catch (ChainFormatException fault)
        {
            throw Mistake(fault.Column ?? 1, fault.Cause.Replace("the PRISM language", "a formula", StringComparison.Ordinal));
        }

        foreach (Formats.Operation call in Parts(tree).OfType<Formats.Operation>())
        {
            if (call.Operator is not ("?" or FormulaParser.Exact)
                && FormulaFunctions.Fault(call.Operator, call.Arguments.Length) is { } fault)
                throw Mistake(call.Place.Column, fault);
        }
    }

    public string Name { get; }

    public string Expression { get; }

    public void RequireNames(IReadOnlyList<string> names)
    {
        foreach (Identifier unknown in Parts(tree).OfType<Identifier>()
            .Where(name => !names.Concat(Constants).Contains(name.Name)))
            throw Mistake(unknown.Place.Column,
                $"There is no '{unknown.Name}' here. The names are {string.Join(", ", names.Union(Constants))}.");
    }

    public Real At(ComparisonPoint point) => Value(tree, point);

    private static IEnumerable<Expression> Parts(Expression whole) => whole.Parts.SelectMany(Parts).Prepend(whole);

    private static Real Value(Expression part, ComparisonPoint point) => part switch
    {
        Literal number => number.Value,
        Identifier { Name: "pi" } when !point.Names.Contains("pi") => RealMath.Pi,
        Identifier { Name: "e" } when !point.Names.Contains("e") => RealMath.Exp(1),
        Identifier name => point[name.Name],
        Formats.Operation { Arguments: [Reference queue] } => point.Exact(queue.Name),
        Formats.Operation { Operator: "?", Arguments: [var test, var yes, var no] } =>
            Value(RealMath.Sign(Value(test, point)) != 0 ? yes : no, point),
        Formats.Operation call =>
            FormulaFunctions.Apply(call.Operator, Array.ConvertAll(call.Arguments, argument => Value(argument, point))),
        _ => throw new ArgumentOutOfRangeException(nameof(part)),
    };

    private ModelParameterException Mistake(int column, string cause) =>
        new(Invariant($"{{formula}}: column {column} of {Source.Quote(Expression.Replace("{", "{\u200B"))}: {cause}"));

    [GeneratedRegex(@"^\s*([^=<>!()?*/^]*[^=<>!()?*/^\s])\s*=(?!=)")]
    private static partial Regex Named();
}
