namespace MarkovSolver.Formats;

/// <summary>The grammar of a system block. Hiding and renaming bind most tightly, then |[a]|, then ||, then |||.</summary>
internal sealed partial class ModelParser
{
    private SystemBlock ParseSystem(Place place)
    {
        bool hasName = Current.Kind == TokenKind.Quoted && (Peek(1).Kind != TokenKind.Symbol || Peek(1).Is("("));
        string? name = hasName && !Peek(1).Is("endsystem") ? Advance().Text : null;
        ProcessSyntax body = ParseProcess();
        Expect("endsystem", "or one of ||, ||| and |[actions]|");
        return new(place, name, body);
    }

    private ProcessSyntax ParseProcess()
    {
        Descend();
        Place place = Current.Place;
        List<ProcessSyntax> parts = [ParseShared()];
        while (AcceptBars(3))
            parts.Add(ParseShared());
        Ascend();
        return parts is [var only] ? only : new ParallelProcess(place, parts, []);
    }

    private ProcessSyntax ParseShared()
    {
        Place place = Current.Place;
        bool followsInterleaving = Previous.Is("|");
        List<ProcessSyntax> parts = [ParseRestricted()];
        while (AcceptBars(2))
            parts.Add(ParseRestricted());
        if (parts is [var only])
            return only;
        if (followsInterleaving || Current.Is("|"))
            Remark("|| is taken to bind more tightly than |||. Add parentheses to say which is meant.");
        return new ParallelProcess(place, parts, null);
    }

    private ProcessSyntax ParseRestricted()
    {
        ProcessSyntax left = ParseRenamed();
        while (Current.Is("|") && Peek(1).Is("["))
        {
            Place place = Advance().Place;
            Advance();
            HashSet<string> actions = [.. ParseActions("]")];
            Expect("|", "after the actions");
            left = new ParallelProcess(place, [left, ParseRenamed()], actions);
        }

        return left;
    }

    private ProcessSyntax ParseRenamed()
    {
        ProcessSyntax process = ParseAtom();
        while (Current.Is("/") || Current.Is("{"))
        {
            Place place = Current.Place;
            bool hides = Accept("/");
            Expect("{");
            Dictionary<string, string> renaming = hides
                ? ParseActions("}").Distinct().ToDictionary(action => action, _ => "")
                : ParseRenaming(["<", "-"], "}");
            process = new RenamedProcess(place, process, renaming);
        }

        return process;
    }

    private ProcessSyntax ParseAtom()
    {
        if (Accept("("))
        {
            ProcessSyntax inner = ParseProcess();
            Expect(")");
            return inner;
        }

        Token name = Current.Kind == TokenKind.Quoted ? Advance() : Expect(TokenKind.Name, "a module's name, or '('");
        return new NamedProcess(name.Place, name.Text, name.Kind == TokenKind.Quoted);
    }

    private List<string> ParseActions(string closing)
    {
        List<string> actions = [];
        do
        {
            actions.Add(Expect(TokenKind.Name, "an action's name").Text);
        }
        while (Accept(","));
        Expect(closing);
        return actions;
    }

    /// <summary>Takes a run of exactly so many bars.</summary>
    private bool AcceptBars(int count)
    {
        if (Enumerable.Range(0, count + 1).TakeWhile(ahead => Peek(ahead).Is("|")).Count() != count)
            return false;
        for (int bar = 0; bar < count; bar++)
            Advance();
        return true;
    }
}
