namespace MarkovSolver.Formats;

/// <summary>system "name" … endsystem.</summary>
internal sealed record SystemBlock(Place Place, string? Name, ProcessSyntax Body);

/// <summary>A way of joining modules, in the operators of a process algebra.</summary>
internal abstract record ProcessSyntax(Place Place);

/// <summary>A module, or in quotes another system block.</summary>
internal sealed record NamedProcess(Place Place, string Name, bool IsBlock) : ProcessSyntax(Place);

/// <summary>Processes side by side. They move together on these actions; if those are null, on all that they share.</summary>
internal sealed record ParallelProcess(Place Place, List<ProcessSyntax> Parts, HashSet<string>? Synchronised)
    : ProcessSyntax(Place);

/// <summary>A process with some of its actions renamed. An action that is hidden gets the empty name.</summary>
internal sealed record RenamedProcess(Place Place, ProcessSyntax Inner, Dictionary<string, string> Renaming)
    : ProcessSyntax(Place);
