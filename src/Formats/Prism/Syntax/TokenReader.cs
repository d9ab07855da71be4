namespace MarkovSolver.Formats;

/// <summary>A parser's position in a text. It counts the memory of what is being built, and notices cancellation.</summary>
internal abstract class TokenReader
{
    /// <summary>About what a token adds to a syntax tree.</summary>
    private const int BytesPerToken = 72;

    private readonly string text;
    private readonly Lexer lexer;
    private readonly MemoryAccount memory;

    protected TokenReader(string text, string source, Work? work)
    {
        this.text = text;
        lexer = new(text, source);
        memory = new(work, "Reading the PRISM text");
        Current = lexer.First();
    }

    protected Token Current { get; private set; }

    protected Token Previous { get; private set; }

    protected Token Peek(int ahead)
    {
        Token token = Current;
        for (int step = 0; step < ahead; step++)
            token = lexer.After(token);
        return token;
    }

    protected Token Advance()
    {
        memory.Work.Check();
        memory.Take(BytesPerToken);
        Previous = Current;
        Current = lexer.After(Current);
        return Previous;
    }

    protected bool Accept(string symbol)
    {
        if (!Current.Is(symbol))
            return false;
        Advance();
        return true;
    }

    protected void Expect(string symbol, string? context = null)
    {
        if (!Accept(symbol))
            throw Unexpected(context is null ? $"'{symbol}'" : $"'{symbol}' {context}");
    }

    protected Token Expect(TokenKind kind, string what) =>
        Current.Kind == kind && !IsKeyword(Current.Word) ? Advance() : throw Unexpected(what);

    protected ChainFormatException Unexpected(string expected) =>
        Current.Place.Error($"Expected {expected}, but found {Current}.");

    protected string TextBetween(Token first, Token last) => text[first.Start..last.End];

    /// <summary>Reads ahead to tell which of two things comes, and then goes back.</summary>
    protected bool LookAhead(Func<bool> test)
    {
        Token previous = Previous;
        Token current = Current;
        try
        {
            return test();
        }
        finally
        {
            Previous = previous;
            Current = current;
        }
    }

    private static bool IsKeyword(string name) => name
        is "bool" or "clock" or "const" or "ctmc" or "double" or "dtmc" or "endinit" or "endmodule" or "endrewards"
        or "endsystem" or "false" or "formula" or "filter" or "func" or "global" or "init" or "int" or "label" or "mdp"
        or "module" or "rewards" or "system" or "true";
}
