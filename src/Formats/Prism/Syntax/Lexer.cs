namespace MarkovSolver.Formats;

/// <summary>Splits the PRISM language into tokens, one at a time, so that a long text is never held twice.</summary>
internal sealed class Lexer(string text, string source)
{
    private static readonly string[] Symbols =
    [
        "(", ")", "'", "&", ";", ":", "+", "[", "]", "=>", "=", "->", "-", "<=>", "<=", "<", ">=", ">", "!=", "!",
        "..", "{", "}", "*", "/", "^", "|", "?", ",",
    ];

    public Token First() => After(new(TokenKind.Symbol, "", new(source, 1, 1), 0, 0));

    public Token After(Token previous)
    {
        (int start, Place place) = SkipBlanks(previous);
        if (start == text.Length)
            return new(TokenKind.End, "", place, start, start);

        char first = text[start];
        if (char.IsAsciiLetter(first) || first == '_')
            return Cut(TokenKind.Name, place, start, Skip(start, IsNameLetter));
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(start + 1))))
            return Cut(TokenKind.Number, place, start, EndOfNumber(start));
        if (first == '"')
            return Quoted(place, start);
        foreach (string symbol in Symbols)
        {
            if (symbol[0] == first && text.AsSpan(start).StartsWith(symbol, StringComparison.Ordinal))
                return new(TokenKind.Symbol, symbol, place, start, start + symbol.Length);
        }

        string shown = Source.Quote(first.ToString());
        throw place.Error(Invariant($"The character {shown} (U+{(int)first:X4}) has no meaning in the PRISM language."));
    }

    private static bool IsNameLetter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_';

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private Token Cut(TokenKind kind, Place place, int start, int end) =>
        new(kind, text[start..end], place, start, end);

    private int Skip(int at, Func<char, bool> holds)
    {
        while (at < text.Length && holds(text[at]))
            at++;
        return at;
    }

    /// <summary>Passes the white space and the comments after a token.</summary>
    private (int Start, Place Place) SkipBlanks(Token previous)
    {
        int at = previous.End;
        int line = previous.Place.Line;
        int lineStart = previous.Start - previous.Place.Column + 1;
        while (at < text.Length)
        {
            char letter = text[at];
            if (letter == '/' && At(at + 1) == '/')
            {
                at = Skip(at, next => next is not ('\n' or '\r'));
                continue;
            }

            if (!char.IsWhiteSpace(letter) && letter is not ('\uFEFF' or '\u001A'))
                break;
            at++;
            if (letter == '\n' || (letter == '\r' && At(at) != '\n'))
            {
                line++;
                lineStart = at;
            }
        }

        return (at, new(source, line, at - lineStart + 1));
    }

    private int EndOfNumber(int start)
    {
        int end = Skip(start, char.IsAsciiDigit);
        if (At(end) == '.' && At(end + 1) != '.')
            end = Skip(end + 1, char.IsAsciiDigit);
        if (At(end) is not ('e' or 'E'))
            return end;
        int exponent = At(end + 1) is '+' or '-' ? end + 2 : end + 1;
        return char.IsAsciiDigit(At(exponent)) ? Skip(exponent, char.IsAsciiDigit) : end;
    }

    private Token Quoted(Place place, int start)
    {
        int close = Skip(start + 1, letter => letter is not ('"' or '\n' or '\r'));
        if (At(close) != '"')
            throw place.Error("The quotation mark is not closed on this line.");
        return new(TokenKind.Quoted, text[(start + 1)..close], place, start, close + 1);
    }
}
