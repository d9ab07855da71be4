namespace MarkovSolver.Formats;

/// <summary>The grammar of properties: expressions, with labels, filters, and the operators P, S, R, T, E and A.</summary>
internal sealed partial class PropertyParser(string text, string source, Work? work = null)
    : ExpressionParser(text, source, work)
{
    private static readonly string[] Filters =
    [
        "min", "max", "sum", "avg", "count", "first", "range", "forall", "exists", "state", "argmin", "argmax",
        "print", "printall", "store",
    ];

    /// <summary>Whether a threshold or a time is being read, where no query or temporal operator can stand.</summary>
    private bool isInConstant;

    public override Expression ParseAll() => WithoutPath(base.ParseAll());

    public PropertiesSyntax Parse()
    {
        PropertiesSyntax list = PropertiesSyntax.Empty;
        while (Current.Kind != TokenKind.End)
        {
            if (Accept("const"))
                list.Constants.Add(ParseConstant());
            else if (Accept("label"))
                list.Labels.Add(ParseLabel());
            else if (Accept("formula"))
                list.Formulas.Add(ParseDefinition(TokenKind.Name));
            else if (!Accept(";"))
                list.Properties.Add(ParseProperty());
            list.Notes.AddRange(TakeNotes());
        }

        return list;
    }

    protected override Expression ParsePrimary()
    {
        Token token = Current;
        if (token.Kind == TokenKind.Quoted)
            return new Reference(token.Place, Advance().Text);
        if (token.Is("filter"))
            return ParseFilter();
        if (token.Is("<") && Peek(1).Is("<"))
            throw token.Place.Error("Strategies, as in <<1>>, belong to games and decision processes, which are not supported.");
        if (token.Kind != TokenKind.Name || isInConstant)
            return base.ParsePrimary();
        if (token.Is("multi") && Peek(1).Is("("))
            throw token.Place.Error("Multi-objective properties belong to decision processes, which are not supported.");
        if (StartsQuery())
            return ParseQuery();
        return StartsUnaryPath() ? ParseUnaryPath() : base.ParsePrimary();
    }

    private string[] TakeNotes()
    {
        string[] taken = [.. Notes];
        Notes.Clear();
        return taken;
    }

    private Definition ParseLabel()
    {
        Definition label = ParseDefinition(TokenKind.Quoted);
        return label with { Value = WithoutPath(label.Value) };
    }

    private PropertySyntax ParseProperty()
    {
        Place place = Current.Place;
        string? name = null;
        if (Current.Kind == TokenKind.Quoted && Peek(1).Is(":"))
        {
            name = Advance().Text;
            Advance();
        }

        Token first = Current;
        Expression value = WithoutPath(ParseExpression());

        // Older files end a property with its line.
        if (!Current.Is(";") && Current.Kind != TokenKind.End && Current.Place.Line == Previous.Place.Line)
            throw IsBinaryOperator(Current) ? Outside(Current.Place, Current.Text) : Unexpected("';' or the end of the property");
        return new(place, name, TextBetween(first, Previous), value, TakeNotes());
    }

    private Filter ParseFilter()
    {
        Place place = Advance().Place;
        Expect("(");
        Token word = Advance();
        string kind = word.Text switch { "+" => "sum", "&" => "forall", "|" => "exists", var other => other };
        if (!Filters.Contains(kind))
            throw word.Place.Error($"There is no filter {word}. The filters are {string.Join(", ", Filters)}.");
        Expect(",");
        Expression property = ParseExpression();
        Expression? states = Accept(",") ? ParseExpression() : null;
        Expect(")");
        return new(place, kind, property, states);
    }

    /// <summary>The letters are not reserved, so that T, E and A can be constants.</summary>
    private bool StartsQuery()
    {
        string word = Current.Word;
        if (word is "E" or "A")
            return Peek(1).Is("[");
        if (word is not ("P" or "S" or "R" or "T" or "Pmin" or "Pmax" or "Rmin" or "Rmax" or "Tmin" or "Tmax"))
            return false;
        Token after = Peek(1);
        if (word == "T" && after.IsRelation)
            return LookAhead(() => SkipsComparison() && Current.Is("["));
        return after.IsRelation
            || (after.Is("=") && Peek(2).Is("?"))
            || (after.Word is "min" or "max" && Peek(2).Is("="))
            || (after.Is("{") && word[0] == 'R');
    }

    /// <summary>Passes a letter, a relation and a value.</summary>
    private bool SkipsComparison()
    {
        Advance();
        Advance();
        if (Current.Is("!"))
            return false;
        ParseBoundValue();
        return true;
    }

    private Expression ParseQuery()
    {
        Token word = Advance();
        char letter = word.Text[0];
        Expression? structure = null;
        if (Accept("{"))
        {
            structure = ParseExpression();
            Expect("}");
        }

        // A chain has no choices, so its minimum and maximum are its value.
        if (Current.Word is "min" or "max")
            Advance();
        string? relation = Current.IsRelation ? Advance().Text : null;
        Expression? threshold = relation is null ? null : ParseBoundValue();
        if (relation is null && letter is not ('E' or 'A') && !(Accept("=") && Accept("?")))
            throw Unexpected("'=?', or a threshold such as '>=0.9'");
        Expect("[");
        var query = new Query(word.Place, letter, structure, relation, threshold, ParseBrackets(letter));
        Expression whole = Current.Is("{") ? ParseOldFilter(query) : query;
        Expect("]");
        return whole;
    }

    /// <summary>{states}, perhaps with {min} or {max}, as PRISM 3 wrote filters.</summary>
    private Filter ParseOldFilter(Query query)
    {
        Place place = Advance().Place;
        Expression states = ParseExpression();
        Expect("}");
        HashSet<string> ends = [];
        while (Accept("{"))
        {
            ends.Add(Current.Word is "min" or "max" ? Advance().Text : throw Unexpected("min or max"));
            Expect("}");
        }

        string kind = ends.Count switch { 0 => "state", 1 => ends.Single(), _ => "range" };
        return new(place, query.IsNumeric ? kind : "forall", query, states);
    }

    private Expression ParseBoundValue()
    {
        IsInBound = true;
        isInConstant = true;
        Expression value = ParseExpression(Arithmetic);
        IsInBound = false;
        isInConstant = false;
        return value;
    }
}
