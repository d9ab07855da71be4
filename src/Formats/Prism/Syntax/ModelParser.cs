namespace MarkovSolver.Formats;

/// <summary>The grammar of a model.</summary>
internal sealed partial class ModelParser(string text, string source, Work? work) : ExpressionParser(text, source, work)
{
    public ModelSyntax Parse()
    {
        var model = new ModelSyntax(Current.Place, Notes);
        while (Current.Kind != TokenKind.End)
            ParseDeclaration(model);
        if (model.Modules.Count == 0)
            throw Current.Place.Error("The model has no module.");
        RequireDistinctNames(model);
        return model;
    }

    private static void RequireDistinctNames(ModelSyntax model)
    {
        if (Repeats.First(model.Modules, module => module.Name) is { } module)
            throw module.Place.Error($"Two modules are named {module.Name}. Rename one.");
        if (Repeats.First(model.Rewards, rewards => rewards.Name) is { } rewards)
            throw rewards.Place.Error($"Two reward structures are named \"{rewards.Name}\". Rename one, or join them.");
        if (Repeats.First(model.Systems, system => system.Name ?? "") is { } system)
            throw system.Place.Error("Two system blocks have the same name, or none. Keep one, or name them.");
        Definition? label = model.Labels.Find(label => label.Name is "init" or "deadlock");
        label ??= Repeats.First(model.Labels, label => label.Name);
        if (label is not null)
            throw label.Place.Error($"The label \"{label.Name}\" is already defined. Give this one another name.");
    }

    private void ParseDeclaration(ModelSyntax model)
    {
        Token word = Advance();
        switch (word.Word)
        {
            case "dtmc" or "probabilistic" or "ctmc" or "stochastic":
                if (model.Kind is not null)
                    throw word.Place.Error("The kind of the model is given twice.");
                model.Kind = word.Text is "dtmc" or "probabilistic" ? ChainKind.Dtmc : ChainKind.Ctmc;
                break;
            case "mdp" or "nondeterministic" or "pta" or "pomdp" or "popta" or "ctmdp" or "smg" or "csg" or "tptg"
                or "tsg" or "lts" or "ma" or "imdp" or "idtmc" or "ipomdp":
                throw word.Place.Error(
                    $"Models of the kind {word} are not supported: they are decision processes, whose choices need a strategy. "
                    + "Only dtmc and ctmc are.");
            case "const" or "rate" or "prob":
                model.Constants.Add(ParseConstant(word.Is("const") ? null : DataType.Real));
                break;
            case "formula":
                model.Formulas.Add(ParseDefinition(TokenKind.Name));
                break;
            case "label":
                model.Labels.Add(ParseDefinition(TokenKind.Quoted));
                break;
            case "global":
                model.Globals.Add(ParseVariable());
                break;
            case "module":
                model.Modules.Add(ParseModule());
                break;
            case "rewards":
                model.Rewards.Add(ParseRewards(word.Place));
                break;
            case "init":
                if (model.Initial is not null)
                    throw word.Place.Error("There are two init blocks. Join them with &.");
                model.Initial = ParseExpression();
                Expect("endinit");
                break;
            case "system":
                model.Systems.Add(ParseSystem(word.Place));
                break;
            default:
                throw word.Place.Error(
                    $"Expected dtmc, ctmc, const, formula, label, global, module, init, rewards or system, but found {word}.");
        }
    }

    private VariableSyntax ParseVariable()
    {
        Token name = Expect(TokenKind.Name, "a variable, a command in [ ], or 'endmodule'");
        Expect(":", "and the variable's range");
        if (Current.Is("clock"))
            throw Current.Place.Error("Clocks belong to timed automata, which are not supported.");
        DataType type = Accept("bool") ? DataType.Bool : DataType.Int;
        Expression? low = null;
        Expression? high = null;
        if (type == DataType.Int && !Accept("int"))
        {
            Expect("[", "to start a range such as [0..5], or 'bool'");
            low = ParseExpression();
            Expect("..");
            high = ParseExpression();
            Expect("]");
        }

        Expression? initial = Accept("init") ? ParseExpression() : null;
        Expect(";", "after the variable");
        return new(name.Place, name.Text, type, low, high, initial);
    }

    private ModuleSyntax ParseModule()
    {
        Token name = Expect(TokenKind.Name, "the module's name");
        if (Accept("="))
        {
            Token original = Expect(TokenKind.Name, "the name of the module to copy");
            Expect("[");
            Dictionary<string, string> renaming = ParseRenaming(["="], "]");
            Expect("endmodule");
            return new(name.Place, name.Text, [], [], original.Text, renaming);
        }

        var module = new ModuleSyntax(name.Place, name.Text, [], [], null, []);
        while (!Accept("endmodule"))
        {
            if (Current.Is("["))
                module.Commands.Add(ParseCommand());
            else
                module.Variables.Add(ParseVariable());
        }

        return module;
    }

    /// <summary>Pairs of an old name and a new one, with these symbols between them.</summary>
    private Dictionary<string, string> ParseRenaming(string[] joiner, string closing)
    {
        Dictionary<string, string> renaming = [];
        do
        {
            Token old = Expect(TokenKind.Name, "a name to replace");
            if (!Array.TrueForAll(joiner, Accept))
                throw Unexpected($"'{string.Concat(joiner)}' and its new name");
            if (!renaming.TryAdd(old.Text, Expect(TokenKind.Name, "its new name").Text))
                throw old.Place.Error($"{old} is renamed twice.");
        }
        while (Accept(","));
        Expect(closing);
        return renaming;
    }

    private string ParseAction()
    {
        Expect("[");
        string action = Current.Is("]") ? "" : Expect(TokenKind.Name, "an action's name, or ']'").Text;
        Expect("]");
        return action;
    }

    private CommandSyntax ParseCommand()
    {
        var command = new CommandSyntax(Current.Place, ParseAction(), ParseExpression(), []);
        Expect("->", "after the guard");
        do
        {
            command.Updates.Add(ParseUpdate());
        }
        while (Accept("+"));
        Expect(";", "after the command");
        return command;
    }

    private UpdateSyntax ParseUpdate()
    {
        var update = new UpdateSyntax(ParseRate(), []);
        if (Accept("true"))
            return update;
        do
        {
            Expect("(", "to start an update such as (x'=x+1), or 'true'");
            Token variable = Expect(TokenKind.Name, "a variable");
            Expect("'", "after the variable, as in (x'=x+1)");
            Expect("=");
            update.Assignments.Add(new(variable.Place, variable.Text, ParseExpression()));
            Expect(")");
        }
        while (Accept("&"));
        return update;
    }

    /// <summary>It is 1 if the update starts at once.</summary>
    private Expression ParseRate()
    {
        bool startsAssignment = Current.Is("(") && Peek(2).Is("'");
        bool changesNothing = Current.Is("true") && Peek(1).Word is ";" or "+";
        if (startsAssignment || changesNothing)
            return new Literal(Current.Place, DataType.Int, 1);
        if (Current.Is("["))
            throw Current.Place.Error("Intervals of probabilities belong to decision processes, which are not supported.");
        Expression rate = ParseExpression();
        Expect(":", "between the rate or probability and its update");
        return rate;
    }

    private RewardsSyntax ParseRewards(Place start)
    {
        var rewards = new RewardsSyntax(start, Current.Kind == TokenKind.Quoted ? Advance().Text : null, []);
        while (!Accept("endrewards"))
        {
            Place place = Current.Place;
            string? action = Current.Is("[") ? ParseAction() : null;
            Expression guard = ParseExpression();
            Expect(":", "between the guard and the reward");
            rewards.Items.Add(new(place, action, guard, ParseExpression()));
            Expect(";", "after the reward");
        }

        return rewards;
    }
}
