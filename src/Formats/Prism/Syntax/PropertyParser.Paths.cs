namespace MarkovSolver.Formats;

/// <summary>
/// The grammar of path formulas. Any nesting of temporal operators is parsed, so that what is LTL can be refused by name.
/// One operator is supported, under any number of parentheses and negations.
/// </summary>
internal sealed partial class PropertyParser
{
    private static bool IsBinaryOperator(Token token) => token.Word is "U" or "W" or "R";

    private static bool StartsOperand(Token token) =>
        token.Kind is TokenKind.Name or TokenKind.Quoted or TokenKind.Number || token.Word is "(" or "!";

    /// <summary>The first temporal operator that has no query of its own around it.</summary>
    private static PathFormula? FindPath(Expression expression) => expression switch
    {
        PathFormula path => path,
        Query or { IsPlain: true } => null,
        _ => expression.Parts.Select(FindPath).FirstOrDefault(path => path is not null),
    };

    private static Expression WithoutPath(Expression expression) =>
        FindPath(expression) is { } path ? throw Outside(path.Place, path.Operator) : expression;

    private static ChainFormatException Outside(Place place, string symbol) =>
        place.Error($"The temporal operator '{symbol}' needs a question around it, such as P=? [ ... ], E [ ... ] or A [ ... ].");

    private static ChainFormatException Ltl(Place place, string symbol) => place.Error(
        $"The temporal operator '{symbol}' stands inside or beside another formula. That is LTL, which is not supported; "
        + "put each directly in the brackets of its own P, E or A.");

    /// <summary>
    /// The one temporal operator of a formula, with its negations counted; or else the formula as a state formula.
    /// </summary>
    private static PathFormula Simplify(Expression formula)
    {
        Expression inner = formula;
        bool isNegated = false;
        while (inner is Operation { Operator: "!", Arguments: [var operand] })
        {
            inner = operand;
            isNegated = !isNegated;
        }

        PathFormula path = inner is PathFormula temporal
            ? temporal with { IsNegated = isNegated }
            : new(formula.Place, "", null, formula, null);
        if (path.Parts.Select(FindPath).FirstOrDefault(found => found is not null) is { } nested)
            throw Ltl(nested.Place, nested.Operator);
        return path;
    }

    protected override Expression ParseEnclosed() =>
        isInConstant ? ParseExpression() : ParseBinaryPath(ParseExpression());

    private PathFormula ParseBrackets(char letter)
    {
        bool isReward = letter is 'R' or 'T';
        if (isReward && Current.Word is "S" or "C" or "I")
            return ParseRewardOperator();

        bool isTemporal = letter != 'S' && Current.Word is "X" or "F" or "G";
        PathFormula path = Simplify(ParseBinaryPath(isTemporal ? ParseUnaryPath() : ParseExpression()));
        if (letter == 'S' && path.Operator != "")
            throw Outside(path.Place, path.Operator);
        if (isReward && path is not { Operator: "F", Bound: null, IsNegated: false })
        {
            throw path.Place.Error(
                "A reward is asked for with S, F and a target, C<=t, C, or I=t. "
                + "Time bounds on F, other path formulas and LTL are not supported here.");
        }

        return path;
    }

    private PathFormula ParseRewardOperator()
    {
        Token symbol = Advance();
        if (symbol.Is("I"))
            Expect("=", "and a time");
        bool hasTime = symbol.Is("I") || (symbol.Is("C") && Accept("<="));
        return new(symbol.Place, symbol.Text, null, null, hasTime ? new(null, ParseExpression()) : null);
    }

    /// <summary>X, F and G are operators where an operand follows, and otherwise names.</summary>
    private bool StartsUnaryPath()
    {
        if (Current.Word is not ("X" or "F" or "G"))
            return false;
        Token after = Peek(1);
        if (after.Is("R"))
            return LookAhead(() => Advance().Kind == TokenKind.Name && StartsQuery());
        if (!after.IsRelation && !after.Is("="))
            return after.Is("[") || (StartsOperand(after) && !IsBinaryOperator(after));
        return !Current.Is("X") && LookAhead(() =>
            SkipsComparison()
            && StartsOperand(Current)
            && !IsBinaryOperator(Current)
            && Current.Place.Line == Previous.Place.Line);
    }

    private PathFormula ParseUnaryPath()
    {
        Token symbol = Advance();
        TimeBound? bound = symbol.Is("X") ? null : ParseBound();
        return new(symbol.Place, symbol.Text, null, ParseExpression(), bound);
    }

    private Expression ParseBinaryPath(Expression left)
    {
        if (!IsBinaryOperator(Current))
            return left;
        Token symbol = Advance();
        TimeBound? bound = ParseBound();
        var path = new PathFormula(symbol.Place, symbol.Text, left, ParseExpression(), bound);
        return IsBinaryOperator(Current) ? throw Ltl(Current.Place, Current.Text) : path;
    }

    private TimeBound? ParseBound()
    {
        if (Accept("["))
        {
            Expression low = ParseExpression();
            Expect(",");
            Expression high = ParseExpression();
            Expect("]");
            return new(low, high);
        }

        if (Current.Is("{") || Current.Is("^"))
            throw Current.Place.Error("Reward-bounded properties are not supported. Add the reward to the model as a variable.");
        if (!Current.IsRelation && !Current.Is("="))
            return null;
        string relation = Advance().Text;
        Expression time = ParseBoundValue();
        return relation switch
        {
            "=" => new(time, time),
            "<" or "<=" => new(null, time, IsHighStrict: relation == "<"),
            _ => new(time, null, IsLowStrict: relation == ">"),
        };
    }
}
