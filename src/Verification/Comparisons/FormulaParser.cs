namespace MarkovSolver.Verification;

/// <summary>The expressions of the PRISM language, with more functions, and with −a^b as mathematics reads it.</summary>
internal sealed class FormulaParser(string text) : ExpressionParser(text, "formula")
{
    public const string Exact = "exact";

    protected override bool IsPowerAboveSign => true;

    protected override Expression ParsePrimary()
    {
        if (Current.Kind != TokenKind.Name)
            return base.ParsePrimary();
        Token name = Advance();
        if (!Accept("("))
            return new Identifier(name.Place, name.Text);
        Expression[] arguments = name.Text == Exact ? [ParseQueue()] : ParseList();
        Expect(")");
        return new Formats.Operation(name.Place, name.Text, arguments);
    }

    private Reference ParseQueue()
    {
        Token first = Current;
        while (Current.Kind != TokenKind.End && !Current.Is(")"))
            Advance();
        string queue = first.Is(")") || first.Kind == TokenKind.End ? "" : TextBetween(first, Previous).Trim('"');
        queue = queue.Replace(" ", "", StringComparison.Ordinal);
        return KendallName.Parse(queue) is null
            ? throw first.Place.Error("Expected a queue in Kendall's notation, as in exact(M/M/c).")
            : new(first.Place, queue);
    }

    private Expression[] ParseList()
    {
        List<Expression> arguments = [ParseExpression()];
        while (Accept(","))
            arguments.Add(ParseExpression());
        return [.. arguments];
    }
}
