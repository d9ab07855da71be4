namespace MarkovSolver.Formats;

/// <summary>The grammar of properties: expressions, with labels, filters, and the operators P, S, R and T.</summary>
internal sealed class PropertyParser(string text, string source) : ExpressionParser(text, source)
{
    private static readonly string[] Filters = ["min", "max", "sum", "avg", "count", "first", "range", "forall", "exists", "state", "argmin", "argmax"];

    /// <summary>A text that is one expression.</summary>
    public static Expression ParseOne(string text, string source)
    {
        var parser = new PropertyParser(text, source);
        Expression expression = parser.ParseExpression();
        return parser.Current.Kind == TokenKind.End ? expression : throw parser.Unexpected("the end");
    }

    public PropertiesSyntax Parse()
    {
        PropertiesSyntax list = PropertiesSyntax.Empty;
        while (Current.Kind != TokenKind.End)
        {
            if (Accept("const"))
                list.Constants.Add(ParseConstant());
            else if (Accept("label"))
                list.Labels.Add(ParseDefinition(TokenKind.Quoted));
            else if (Accept("formula"))
                list.Formulas.Add(ParseDefinition(TokenKind.Name));
            else if (!Accept(";"))
                list.Properties.Add(ParseProperty());
        }

        return list;
    }

    protected override Expression ParsePrimary()
    {
        Token token = Current, after = Peek(1);
        if (token.Kind == TokenKind.Quoted)
            return new Reference(token.Place, Advance().Text);
        if (token.Is("filter"))
            return ParseFilter();
        if (token.Kind != TokenKind.Name || IsInBound)
            return base.ParsePrimary();
        if ((token.Text is "E" or "A" && after.Is("[")) || (token.Text is "multi" && after.Is("(")))
            throw token.Place.Error($"{(token.Is("multi") ? "Multi-objective properties" : "The path quantifiers E and A")} are not supported. For E and A, use P>0 and P>=1.");
        bool isQuery = token.Text is "P" or "S" or "R" or "T" or "Pmin" or "Pmax" or "Rmin" or "Rmax" or "Tmin" or "Tmax"
            && ((after.Is("=") && Peek(2).Is("?")) || (after.Is("{") && token.Text[0] == 'R') || (IsRelation(after) && (!token.Is("T") || Peek(3).Is("["))));
        if (!isQuery && token.Text is "X" or "F" or "G" && (after.Kind is TokenKind.Name or TokenKind.Quoted || after.Is("(") || after.Is("!")) && after.Text is not ("U" or "W" or "R"))
            throw Nested(token);
        return isQuery ? ParseQuery() : base.ParsePrimary();
    }

    private static bool IsRelation(Token token) => token.Kind == TokenKind.Symbol && token.Text is "<" or "<=" or ">=" or ">";

    private static ChainFormatException Nested(Token token) =>
        token.Place.Error($"The temporal operator {token} stands inside or beside another. That is LTL, which is not supported; put each directly in the brackets of its own P.");

    private PropertySyntax ParseProperty()
    {
        Place place = Current.Place;
        string? name = Current.Kind == TokenKind.Quoted && Peek(1).Is(":") ? Advance().Text : null;
        if (name is not null)
            Advance();
        Token first = Current;
        Expression value = ParseExpression();

        // Older files end a property with its line.
        return Current.Is(";") || Current.Kind == TokenKind.End || Current.Place.Line > Previous.Place.Line
            ? new(place, name, TextBetween(first, Previous), value)
            : throw Unexpected("';' or the end of the property");
    }

    private Filter ParseFilter()
    {
        Place place = Advance().Place;
        Expect("(");
        Token word = Advance();
        string kind = word.Text switch { "+" => "sum", "&" => "forall", "|" => "exists", var other => other };
        if (!Filters.Contains(kind))
            throw word.Place.Error($"The filter {word} is not supported. The filters are {string.Join(", ", Filters)}.");
        Expect(",");
        var filter = new Filter(place, kind, ParseExpression(), Accept(",") ? ParseExpression() : null);
        Expect(")");
        return filter;
    }

    private Expression ParseQuery()
    {
        Token letter = Advance();
        Expression? structure = null;
        if (Accept("{"))
        {
            structure = ParseExpression();
            Expect("}");
        }

        // A chain has no choices, so its minimum and maximum are its value.
        _ = Accept("min") || Accept("max");
        (string? relation, Expression? threshold) = IsRelation(Current) ? (Advance().Text, ParseBoundValue()) : (null, null);
        if (relation is null && !(Accept("=") && Accept("?")))
            throw Unexpected("'=?', or a threshold such as '>=0.9'");
        Expect("[");
        Expression query = new Query(letter.Place, letter.Text[0], structure, relation, threshold, letter.Text[0] switch
        {
            'S' => new(Current.Place, "", null, ParseExpression(), null),
            'P' => ParsePath(),
            _ => ParseRewardPath(),
        });
        if (Current.Is("{"))
            query = ParseOldFilter(query, isNumeric: relation is null);
        if (Current.Text is "U" or "W" or "R")
            throw Nested(Current);
        Expect("]");
        return query;
    }

    /// <summary>{states}, perhaps with {min} or {max}, as PRISM 3 wrote filters.</summary>
    private Filter ParseOldFilter(Expression query, bool isNumeric)
    {
        Place place = Advance().Place;
        Expression states = ParseExpression();
        Expect("}");
        List<string> ends = [];
        for (; Accept("{"); Expect("}"))
            ends.Add(Current.Text is "min" or "max" ? Advance().Text : throw Unexpected("min or max"));
        return new(place, !isNumeric ? "forall" : ends is [var only] ? only : ends.Count == 0 ? "state" : "range", query, states);
    }

    private PathFormula ParsePath()
    {
        Token symbol = Current;
        Expression? left = null;
        if (symbol.Kind != TokenKind.Name || symbol.Text is not ("X" or "F" or "G"))
        {
            left = ParseExpression();
            symbol = Current.Kind == TokenKind.Name && Current.Text is "U" or "W" or "R" ? Current : throw Unexpected("a temporal operator: X, F or G before the formula, or U between two");
        }

        Advance();
        TimeBound? bound = symbol.Is("X") ? null : ParseBound();
        if (Current.Kind == TokenKind.Name && Current.Text is "X" or "F" or "G" && !Peek(1).Is("=") && !Peek(1).Is("]"))
            throw Nested(Current);
        return new(symbol.Place, symbol.Text, left, ParseExpression(), bound);
    }

    private PathFormula ParseRewardPath()
    {
        Token symbol = Advance();
        if (symbol.Is("I"))
            Expect("=", "and a time");
        return symbol.Text switch
        {
            "S" => new(symbol.Place, "S", null, null, null),
            "I" => new(symbol.Place, "I", null, null, new(null, ParseExpression())),
            "C" => new(symbol.Place, "C", null, null, Accept("<=") ? new(null, ParseExpression()) : null),
            "F" when ParseBound() is null => new(symbol.Place, "F", null, ParseExpression(), null),
            _ => throw symbol.Place.Error($"A reward is asked for with S, F and a target, C<=t, C, or I=t. {symbol}{(symbol.Is("F") ? " with a time bound" : "")} is not supported here."),
        };
    }

    private TimeBound? ParseBound()
    {
        if (Accept("["))
        {
            Expression low = ParseExpression();
            Expect(",");
            var interval = new TimeBound(low, ParseExpression());
            Expect("]");
            return interval;
        }

        if (Current.Is("{") || Current.Is("^"))
            throw Current.Place.Error("Reward-bounded properties are not supported. Add the reward to the model as a variable.");
        if (!IsRelation(Current) && !Current.Is("="))
            return null;
        (string relation, Expression time) = (Advance().Text, ParseBoundValue());
        return new(relation[0] == '<' ? null : time, relation[0] == '>' ? null : time, relation == ">", relation == "<");
    }

    private Expression ParseBoundValue()
    {
        IsInBound = true;
        Expression value = ParseExpression(Arithmetic);
        IsInBound = false;
        return value;
    }
}
