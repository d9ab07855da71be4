using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>The expressions that models and properties share, parsed by precedence climbing.</summary>
internal class ExpressionParser(string text, string source, Work? work = null) : TokenReader(text, source, work)
{
    protected const int Arithmetic = 9;

    private const int Negation = 6;
    private const int Sign = 12;

    private int nesting;

    /// <summary>Remarks on what was read in one of two ways that a reader might expect.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Inside a time bound a name before a parenthesis is not a call, as in F&lt;=T (x=1).</summary>
    protected bool IsInBound { get; set; }

    /// <summary>Whether −a^b is −(a^b), which in PRISM it is not.</summary>
    protected virtual bool IsPowerAboveSign => false;

    /// <summary>The whole text, which is one expression.</summary>
    public virtual Expression ParseAll()
    {
        Expression expression = ParseExpression();
        return Current.Kind == TokenKind.End ? expression : throw Unexpected("the end");
    }

    /// <summary>An expression whose operators bind at least this tightly.</summary>
    protected Expression ParseExpression(int least = 0)
    {
        Descend();
        bool hasSign = Current.Is("-");
        Expression left = ParseUnary();
        if (hasSign && Current.Is("^") && Precedence(Current) >= least)
            Remark("-a^b is read as (-a)^b, as in PRISM. Add parentheses to say which is meant.");
        while (Precedence(Current) >= Math.Max(least, 1))
            left = ParseBinary(left);
        Ascend();
        return left;
    }

    protected void Descend()
    {
        nesting++;
        if (nesting > Expression.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Expression.TooDeep(Current.Place);
    }

    protected void Ascend() => nesting--;

    /// <summary>Adds a note, unless an earlier place has the same.</summary>
    protected void Remark(string remark)
    {
        if (!Notes.Exists(note => note.EndsWith(remark, StringComparison.Ordinal)))
            Notes.Add(Current.Place.Note(remark));
    }

    /// <summary>After 'const': an optional type, a name, and an optional value.</summary>
    protected ConstantSyntax ParseConstant(DataType? known = null)
    {
        DataType type = known ?? ParseType();
        Token name = Expect(TokenKind.Name, "the constant's name");
        Expression? value = Accept("=") ? ParseExpression() : null;
        Expect(";", "after the constant");
        return new(name.Place, name.Text, type, value);
    }

    /// <summary>After 'formula' or 'label'.</summary>
    protected Definition ParseDefinition(TokenKind kind)
    {
        Token name = Expect(kind, kind == TokenKind.Quoted ? "the label's name in double quotes" : "the formula's name");
        Expect("=");
        Expression value = ParseExpression();
        Expect(";", "after the definition");
        return new(name.Place, name.Text, value);
    }

    protected virtual Expression ParsePrimary()
    {
        Token token = Current;
        if (token.Kind == TokenKind.Number)
            return ParseNumber();
        if (Accept("true") || Accept("false"))
            return new Literal(token.Place, DataType.Bool, token.Text == "true" ? 1 : 0);
        if (Accept("("))
        {
            bool wasInBound = IsInBound;
            IsInBound = false;
            Expression inner = ParseEnclosed();
            IsInBound = wasInBound;
            Expect(")");
            return inner;
        }

        if (token.Is("func"))
            return ParseOldCall();
        Expect(TokenKind.Name, "a value, a name or '('");
        bool isCall = (!IsInBound || Functions.Has(token.Text)) && Accept("(");
        return isCall ? ParseArguments(token) : new Identifier(token.Place, token.Text);
    }

    /// <summary>What stands in parentheses.</summary>
    protected virtual Expression ParseEnclosed() => ParseExpression();

    private static int Precedence(Token token) => token.Word switch
    {
        "?" => 1,
        "=>" => 2,
        "<=>" => 3,
        "|" => 4,
        "&" => 5,
        "=" or "!=" => 7,
        "<" or "<=" or ">=" or ">" => 8,
        "+" or "-" => Arithmetic,
        "*" or "/" => 10,
        "^" => 11,
        _ => 0,
    };

    private DataType ParseType()
    {
        if (Accept("double") || Accept("rate") || Accept("prob"))
            return DataType.Real;
        if (Accept("bool"))
            return DataType.Bool;
        Accept("int");
        return DataType.Int;
    }

    private Expression ParseUnary()
    {
        Place place = Current.Place;
        if (Accept("!"))
            return new Operation(place, "!", [ParseExpression(Negation)]);
        if (Accept("-"))
            return new Operation(place, "-", [ParseExpression(IsPowerAboveSign ? Sign - 1 : Sign)]);
        return ParsePrimary();
    }

    /// <summary>?, => and ^ group to the right, and the others to the left.</summary>
    private Operation ParseBinary(Expression left)
    {
        Token symbol = Advance();
        int level = Precedence(symbol);
        if (symbol.Is("?"))
        {
            Expression whenTrue = ParseExpression();
            Expect(":", "and the value for when the condition fails");
            return new(symbol.Place, "?", [left, whenTrue, ParseExpression(level)]);
        }

        if (symbol.Is("=>"))
            return new(symbol.Place, "=>", [left, ParseExpression(level)]);
        if (symbol.Is("^"))
            return new(symbol.Place, "^", [left, ParseExponent()]);

        List<Expression> arguments = [left, ParseExpression(level + 1)];
        while (symbol.Text is "&" or "|" or "+" or "*" && Accept(symbol.Text))
            arguments.Add(ParseExpression(level + 1));
        return new(symbol.Place, symbol.Text, [.. arguments]);
    }

    private Expression ParseExponent()
    {
        Expression exponent = ParseExpression(Sign);
        if (!Current.Is("^"))
            return exponent;
        Remark(
            "a^b^c is read as a^(b^c), as PRISM parses it, though its manual says otherwise. "
            + "Add parentheses to say which is meant.");
        Descend();
        Operation power = ParseBinary(exponent);
        Ascend();
        return power;
    }

    private Literal ParseNumber()
    {
        Token token = Advance();
        if (token.Text.Length > Rational.MaxDecimalExponent || !Rational.TryParse(token.Text, out Rational value))
            throw token.Place.Error($"The number {token} is out of range.");
        return new(token.Place, token.Text.All(char.IsAsciiDigit) ? DataType.Int : DataType.Real, value);
    }

    /// <summary>func(name, arguments), as PRISM 3 wrote it.</summary>
    private Operation ParseOldCall()
    {
        Advance();
        Expect("(");
        Token name = Advance();
        Expect(",");
        return ParseArguments(name);
    }

    private Operation ParseArguments(Token name)
    {
        Functions.RequireKnown(name.Text, name.Place);
        List<Expression> arguments = [];
        do
        {
            arguments.Add(ParseExpression());
        }
        while (Accept(","));
        Expect(")");
        Functions.RequireArguments(name.Text, arguments.Count, name.Place);
        return new(name.Place, name.Text, [.. arguments]);
    }
}
