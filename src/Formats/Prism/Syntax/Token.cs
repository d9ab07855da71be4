namespace MarkovSolver.Formats;

internal enum TokenKind
{
    Name,
    Number,
    Quoted,
    Symbol,
    End,
}

/// <summary>A token, with the range of the text that it covers. A quoted name's text is without its quotes.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, Place Place, int Start, int End)
{
    /// <summary>The text of a name or a symbol; empty for any other token.</summary>
    public string Word => Kind is TokenKind.Name or TokenKind.Symbol ? Text : "";

    public bool IsRelation => Word is "<" or "<=" or ">=" or ">";

    public bool Is(string text) => Word == text;

    public override string ToString() => Kind switch
    {
        TokenKind.End => "the end",
        TokenKind.Quoted => $"\"{Text}\"",
        _ => Source.Quote(Text),
    };
}
