namespace MarkovSolver.Formats;

/// <summary>What the value of a formula rests on. It grows as states' values are asked for.</summary>
internal sealed class Trail
{
    public Findings Findings { get; } = new();

    /// <summary>The method of the latest solve.</summary>
    public SolverMethod? Method { get; set; }

    /// <summary>The relative error of the solves, and so what the value would have if nothing cancelled.</summary>
    public WideDouble Accuracy { get; set; }

    /// <summary>Whether a probability above 1/2 was used, whose complement would tell more.</summary>
    public bool HasLargeProbability { get; set; }

    /// <summary>The trails of the named properties and labels that it uses.</summary>
    public HashSet<Trail> Sources { get; } = [];

    /// <summary>This and all that it uses, taken together.</summary>
    public Trail Whole()
    {
        var whole = new Trail();
        HashSet<Trail> seen = [this];
        Queue<Trail> waiting = new([this]);
        while (waiting.TryDequeue(out Trail? part))
        {
            whole.Findings.Include(part.Findings);
            whole.Method ??= part.Method;
            whole.Accuracy = WideDouble.Max(whole.Accuracy, part.Accuracy);
            whole.HasLargeProbability |= part.HasLargeProbability;
            foreach (Trail source in part.Sources.Where(seen.Add))
                waiting.Enqueue(source);
        }

        return whole;
    }
}
